// Chooses the solver, and refuses compact kernels that reach too many neighbours for either.
#include "fit/solvers/spline/system.h"

#include "base/failure.h"
#include "base/limits.h"

namespace rubbersheet {
namespace {

// From a sample, so that a refusal comes at once.
double mean_neighbours(std::span<const Point> places, double radius) {
  constexpr std::size_t kSampled = 64;
  const std::size_t stride = places.size() / kSampled + 1;
  double found = 0;
  double sampled = 0;
  for (std::size_t i = 0; i < places.size(); i += stride, ++sampled) {
    for (const Point other : places) {
      found += dot(other - places[i], other - places[i]) < radius * radius ? 1 : 0;
    }
  }
  return found / sampled;
}

}  // namespace

std::unique_ptr<SplineSolver> factorise(const SplineSystem& system, const Execution& execution) {
  const std::size_t count = system.places.size();
  if (!system.basis.is_compact()) return factorise_dense(system, execution);
  const double neighbours = mean_neighbours(system.places, system.basis.shape);
  const double entries = neighbours * static_cast<double>(count);
  // With a twentieth of the matrix filled, its factor is nearly full anyway.
  if (count <= limits::kDenseCentres &&
      neighbours > std::max(64.0, 0.05 * static_cast<double>(count))) {
    return factorise_dense(system, execution);
  }
  if (entries > limits::kSparseEntries) {
    fail(error_code::kTooLarge,
         message("With a shape of {0} pixels each point has about {1} neighbours, too many for {2} "
                 "pairs. Set shape to {3} or less.",
                 system.basis.shape, std::round(neighbours), count,
                 0.9 * system.basis.shape * std::sqrt(limits::kSparseEntries / entries)));
  }
  return factorise_sparse(system, execution);
}

}  // namespace rubbersheet
