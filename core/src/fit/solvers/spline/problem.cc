#include "fit/solvers/spline/problem.h"

#include "fit/constraints/checks.h"
#include "fit/constraints/flat_fit.h"
#include "fit/constraints/samples.h"
#include "fit/constraints/scale.h"

namespace rubbersheet {
namespace {

struct Spacing {
  double mean = 0;
  double largest = 0;
};

Spacing spacing_of(std::span<const Match> matches) {
  // Smoothing lets matches share a place, and that says nothing about their spacing.
  std::vector<Point> places = side_of(matches, &Match::from);
  std::ranges::sort(places, {}, [](Point p) { return std::pair(p.x, p.y); });
  places.erase(std::unique(places.begin(), places.end()), places.end());
  if (places.size() == 1) {
    // A lone point's surroundings should be wide enough to take its move without folding.
    const double room = std::max(1.0, 2 * distance(matches[0].from, matches[0].to));
    return {room, room};
  }
  const Neighbours index(places);
  // Border pins are close together, and would make the kernel far too narrow for the user's pairs.
  std::vector<Point> free;
  for (const Match& match : matches) {
    if (!match.exact()) free.push_back(match.from);
  }
  if (free.empty()) free = places;
  Spacing spacing;
  for (const Point p : free) {
    const double apart = distance(p, places[index.nearest(p, 2).back()]);
    spacing.mean += apart / static_cast<double>(free.size());
    spacing.largest = std::max(spacing.largest, apart);
  }
  return spacing;
}

double default_shape(const KernelTraits& traits, const Spacing& spacing) {
  constexpr double kNeighbourWellInside = 1.25;
  const double shape = traits.pixels + traits.spacings * spacing.mean;
  if (traits.profile != Profile::compact) return shape;
  return std::max(shape, kNeighbourWellInside * spacing.largest);
}

// Checks the equations at some of the matches. Rounding that spoils the solution shows there as
// much as between them.
bool meets_its_equations(const SplineProblem& problem, const SplineSystem& system,
                         const SolvedSpline& solved) {
  // In pixels: a twentieth of the usual tolerance.
  constexpr double kLargestNoise = 5e-4;
  constexpr std::size_t kChecked = 64;
  const std::size_t count = problem.matches.size();
  for (std::size_t i = 0; i < count; i += count / kChecked + 1) {
    const Match& match = problem.matches[i];
    const Point reached = solved.sum->at(match.from) + system.ridge[i] * solved.solution.weights[i];
    if (!(distance(reached, match.to) <= kLargestNoise * problem.pixel)) return false;
  }
  return std::ranges::all_of(solved.solution.weights, is_finite);
}

// A wide kernel, or two close points that disagree, can give a spline that meets every match and
// oscillates wildly between them. This compares its distance from the best affine map with the
// matches' own.
bool oscillates(const SplineProblem& problem, const RadialSum& sum) {
  const Move affine_fit = problem.affine_part ? fit_affine(problem.matches) : Move{};
  Box box;
  double largest_residual = 0;
  for (const Match& match : problem.matches) {
    box.add(match.from);
    largest_residual = std::max(largest_residual, distance(affine_fit * match.from, match.to));
  }
  // A sound spline overshoots the matches by a few times, and an ill-conditioned one by hundreds. A
  // repaired spline no longer meets its pairs, so it is held to a much tighter bound.
  const double wild =
      std::clamp(length(box.size()) / 4, 25 * largest_residual, 100 * largest_residual);
  const double allowed = problem.pixel + (problem.repair > 0 ? 3 * largest_residual : wild);
  return std::ranges::any_of(grid_over(box, 10), [&](Point p) {
    return !(distance(sum.at(p), affine_fit * p) <= allowed);
  });
}

}  // namespace

SplineSystem SplineProblem::system() const {
  SplineSystem system{basis, origin, affine_part, side_of(matches, &Match::from)};
  for (const Match& match : matches) {
    system.ridge.push_back(smoothing / match.weight +
                           (match.exact() && repair_spares_exact ? 0 : repair));
  }
  return system;
}

std::vector<Point> SplineProblem::displacements() const {
  std::vector<Point> values;
  for (const Match& match : matches) values.push_back(match.to - match.from);
  return values;
}

Basis basis_for(std::span<const Match> centres, double radius, const Options& options) {
  if (options.kernel == Kernel::power && std::abs(options.exponent - 2) < 1e-3) {
    fail(error_codes::kBadOption,
         message("The power kernel is singular at exponent 2. Use the thin-plate kernel, which is "
                 "its limit there, or another exponent."));
  }
  if (options.kernel == Kernel::power && (options.exponent <= 0 || options.exponent >= 4)) {
    fail(error_codes::kBadOption,
         message("The power kernel needs an exponent above 0 and below 4."));
  }
  // Squares of less than this would overflow the kernels that divide by them.
  const double smallest = 1e-6 * pixel_size(centres, &Match::from);
  const KernelTraits traits = traits_of(options.kernel);
  Basis basis{options.kernel, 0, options.exponent, radius};
  if (traits.has_shape()) {
    basis.shape = std::max(
        smallest, options.shape > 0 ? options.shape : default_shape(traits, spacing_of(centres)));
  }
  if (radius < smallest) basis.unit = std::max(1.0, basis.shape);
  return basis;
}

double mean_spacing(std::span<const Match> matches) { return spacing_of(matches).mean; }

Notice narrowing_notice(double usual, double used) {
  return {
      notice_codes::kAdjusted,
      message(
          "The usual shape is unstable for these points, so {0} pixels was used instead of {1}.",
          used, usual)};
}

SplineProblem pose_spline(std::span<const Match> given, const Options& options) {
  std::vector<Match> matches(given.begin(), given.end());
  const PrincipalAxes spread = principal_axes(matches, &Match::from);
  const Basis basis = basis_for(matches, spread.radius(), options);
  if (options.affine_part) add_anchors_off_line(matches);
  return {std::move(matches), basis,
          spread.centroid,    options.affine_part,
          options.smoothing,  pixel_size(given, &Match::to)};
}

std::shared_ptr<const RadialSum> sum_of(const SplineSystem& system,
                                        const SplineSolution& solution) {
  std::vector<Centre> centres;
  for (std::size_t i = 0; i < system.places.size(); ++i) {
    centres.push_back({system.places[i], {solution.weights[i].x, solution.weights[i].y}});
  }
  const Point along_x = (1 / system.basis.unit) * solution.polynomial[1];
  const Point along_y = (1 / system.basis.unit) * solution.polynomial[2];
  const Move affine = affine_through(system.origin, system.origin + solution.polynomial[0],
                                     {1 + along_x.x, along_y.x, along_x.y, 1 + along_y.y});
  return std::make_shared<RadialSum>(system.affine_part ? affine : Move{}, system.basis,
                                     std::move(centres));
}

std::vector<double> SolvedSpline::leave_one_out(const Execution& execution) const {
  std::vector<double> errors = solver->inverse_diagonal(execution);
  for (std::size_t i = 0; i < errors.size(); ++i) {
    errors[i] = errors[i] != 0 ? length(solution.weights[i]) / std::abs(errors[i]) : kUnknown;
  }
  return errors;
}

std::optional<SolvedSpline> solve_spline(const SplineProblem& problem, const Execution& execution) {
  const SplineSystem system = problem.system();
  SolvedSpline solved{nullptr, factorise(system, execution), {}};
  if (!solved.solver) return std::nullopt;
  solved.solution = solved.solver->solve(problem.displacements());
  solved.sum = sum_of(system, solved.solution);
  execution.spend(step_seconds(static_cast<double>(problem.matches.size())));
  if (!meets_its_equations(problem, system, solved) || oscillates(problem, *solved.sum)) {
    return std::nullopt;
  }
  return solved;
}

}  // namespace rubbersheet
