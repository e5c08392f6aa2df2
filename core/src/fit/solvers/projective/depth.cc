#include "fit/solvers/projective/depth.h"

#include "geometry/autocorrelation.h"

namespace rubbersheet {
namespace {

// Depths always explain some noise, and on a plane a free epipole settles among the points and
// turns that into violent depths. So they must explain more than chance would.
bool passes_f_test(const SurfaceProblem& problem, double cost, double flat_cost) {
  // Half the logarithm of the ratio is nearly normal (Fisher's z). Noise goes this many deviations
  // out once in some hundred planes, although the fit picks the direction that suits it best.
  constexpr double kDeviations = 3.3;
  // What an epipole among the points gains, however many they are.
  constexpr double kLeastPerspectiveRatio = 3;
  const auto matches = static_cast<double>(problem.lifted.size());
  const bool perspective = problem.is_perspective();
  const double gained = static_cast<double>(problem.depths()) + (perspective ? 2 : 1);
  const double left = 2 * matches - (perspective ? kHomographyEntries : 6) - gained;
  if (left < 1) return true;
  const double chance = std::exp(kDeviations * std::sqrt(2 / gained + 2 / left));
  return (flat_cost - cost) / gained >
         std::max(chance, perspective ? kLeastPerspectiveRatio : 0) * cost / left;
}

// Neighbours miss a plane alike where the scene is curved, and not where it is noisy.
bool misses_are_smooth(std::span<const Lifted> matches, const Eigen::Matrix3d& affine) {
  constexpr double kDeviations = 3;
  std::vector<Point> places;
  std::vector<Point> misses;
  for (const Lifted& match : matches) {
    const Eigen::Vector3d miss = match.weight * (affine * match.from - match.to);
    places.push_back({match.from.x(), match.from.y()});
    misses.push_back({miss.x(), miss.y()});
  }
  return morans_z(places, misses, 3) > kDeviations;
}

}  // namespace

bool shows_depth(const SurfaceProblem& problem, double cost, const FittedHomography& flat) {
  // The mean square in the normalised frame below which all is rounding.
  constexpr double kExactlyFlat = 1e-18;
  if (problem.depths() == 0 || flat.cost < kExactlyFlat * problem.total_weight()) return false;
  // Perspective that an affine camera cannot follow would pass for noise in the first test.
  return passes_f_test(problem, cost, flat.cost) ||
         (!problem.is_perspective() && misses_are_smooth(problem.lifted, flat.matrix));
}

}  // namespace rubbersheet
