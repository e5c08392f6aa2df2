// model=b-spline: a cubic grid over an affine map. Its cost grows only linearly with the pairs.
#include "base/minimise.h"
#include "fit/constraints/degenerate.h"
#include "fit/constraints/weights.h"
#include "fit/models/table.h"
#include "fit/selection/leave_one_out.h"
#include "fit/solvers/spline/lattice_system.h"

namespace rubbersheet {
namespace {

// The spacing at which about so many control points cover a box of this size.
double spacing_for(Point size, double controls) {
  // A strip has four rows of them, however thin it is.
  return std::max(std::sqrt(size.x * size.y / controls), 4 * std::max(size.x, size.y) / controls);
}

Lattice lattice_for(std::span<const Match> matches, const Options& options) {
  // With cells in proportion to the root of the pairs, more pairs give both more detail and less
  // noise. A few dozen then get a cell each, and 60,000 get one for every forty.
  constexpr double kCellsPerRoot = 6;
  // Exact pairs need room to be met without swings.
  constexpr double kCellsPerExact = 6;
  const Box box = Box::around(side_of(matches, &Match::from));
  const double most = options.tune != Tune::none || options.prevent_folds
                          ? limits::kRefittedControls
                          : limits::kControls;
  const double cells =
      std::max(kCellsPerRoot * std::sqrt(matches.size()),
               std::min(kCellsPerExact * static_cast<double>(exact_count(matches)), most / 3));
  const double spacing =
      options.spacing > 0 ? options.spacing : to_three_digits(spacing_for(box.size(), cells));
  const auto cells_along = [&](double side) { return std::max(1.0, std::ceil(side / spacing)); };
  const Point count{cells_along(box.size().x), cells_along(box.size().y)};
  if ((count.x + 3) * (count.y + 3) > most) {
    double wider = spacing_for(box.size(), most);
    while ((box.size().x / wider + 4) * (box.size().y / wider + 4) > most) wider *= 1.02;
    fail(error_code::kTooLarge,
         message(
             "A grid this fine would take too long with these options. Set spacing to {0} or more.",
             to_three_digits(1.01 * wider)));
  }
  // A cell much larger than the points' extent would leave its bends to rounding.
  const double used = std::min(spacing, 2 * std::max(box.size().x, box.size().y));
  return {box.centre() - 0.5 * used * count, used, static_cast<int>(count.x),
          static_cast<int>(count.y)};
}

std::shared_ptr<const LatticeSystem> pose_lattice(std::span<const Match> matches,
                                                  const Options& options,
                                                  const Execution& execution) {
  std::vector<Match> anchored(matches.begin(), matches.end());
  add_anchors_off_line(anchored);
  const Lattice lattice = lattice_for(anchored, options);
  return std::make_shared<LatticeSystem>(std::move(anchored), lattice, execution);
}

}  // namespace

Fit fit_b_spline(std::span<const Match> matches, const Options& options,
                 const Execution& execution) {
  if (matches.size() <= 2) return fit_similarity_model(matches, options, execution);
  const auto system = pose_lattice(matches, options, execution);
  return {
      .map = system->map_of(system->solve(options.smoothing, execution)),
      .smoothing = options.smoothing,
      .estimate_errors =
          [system, count = matches.size(), smoothing = options.smoothing](const Execution& later) {
            // Among fewer, each match changes the grid.
            constexpr std::size_t kSteadyGrid = 200;
            auto estimates = system->estimate_errors(system->solve(smoothing, later), 1, later);
            for (ErrorEstimate& e : estimates) e.sure = e.sure && count > kSteadyGrid;
            estimates.resize(count);
            return estimates;
          },
      .spacing = system->spacing()};
}

std::optional<Options> tune_b_spline(std::span<const Match> matches, const Options& options,
                                     const Execution& execution) {
  // Each is left out of a fit to all the matches, and more would not move the minimum.
  constexpr std::size_t kMostJudged = 40'000;
  if (matches.size() <= 2 || options.tune == Tune::shape) return options;
  const auto system = pose_lattice(matches, options, execution);
  const std::size_t stride = matches.size() / kMostJudged + 1;
  std::vector<Match> judged;
  for (std::size_t i = 0; i < system->matches().size(); i += stride)
    judged.push_back(system->matches()[i]);
  const auto score = [&](double smoothing) {
    if (execution.seconds_left() < 5 * system->seconds()) return kInfinity;
    std::vector<double> errors;
    for (const ErrorEstimate& estimate :
         system->estimate_errors(system->solve(smoothing, execution), stride, execution)) {
      errors.push_back(estimate.error);
    }
    return mean_square_error(judged, errors);
  };
  // One for each power of ten, from what changes nothing to what is flat.
  const double weight = usual_weight(matches);
  const Minimum best = minimise_on_log_scale(score, 1e-5 * weight, 1e4 * weight, 10);
  if (best.value == kInfinity) return std::nullopt;
  Options tuned = options;
  tuned.smoothing = std::min(best.argument, find_option("smoothing")->range.high);
  return tuned;
}

}  // namespace rubbersheet
