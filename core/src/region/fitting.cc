#include "region/fitting.h"

#include "fit/constraints/checks.h"
#include "fit/constraints/samples.h"
#include "fit/folds/search.h"
#include "fit/folds/unfold.h"
#include "maps/map.h"
#include "region/confined_map.h"

namespace rubbersheet {
namespace {

// In pixels. Rendering itself may be off by this much.
constexpr double kUnseenMove = 0.01;

// A match, and where the free warp takes its `from`. With smoothing that is not its `to`.
struct PairPath {
  Match match;
  Point end;
};

// Along a ragged outline, such as a magic wand's, each pixel has to take every step by itself. A
// fold at some speck is better than a warp that is slow to draw, or is refused for that.
bool can_be_drawn_in(int steps, const Outline& outline) {
  // In the units of Map::work_at(), and well within what a renderer accepts.
  constexpr double kMostWorkOfAPixel = 4000;
  constexpr double kLeastCountedPixels = 2e6;
  const Point size = outline.bounds().size();
  return outline.area() * ConfinedMap::outline_work(outline, steps) <=
         kMostWorkOfAPixel * std::max(size.x * size.y, kLeastCountedPixels);
}

// Evenly spaced places on the outline, each with its unit normal.
std::vector<std::pair<Point, Point>> places_along(const Outline& outline) {
  constexpr double kPlaces = 256;
  std::vector<std::pair<Point, Point>> places;
  const double apart = outline.perimeter() / kPlaces;
  double ahead = apart / 2;
  for (const OutlineEdge& edge : outline.edges()) {
    const double size = distance(edge.start, edge.end);
    const Point tangent = (1 / size) * (edge.end - edge.start);
    while (ahead < size) {
      places.emplace_back(edge.start + ahead * tangent, Point{-tangent.y, tangent.x});
      ahead += apart;
    }
    ahead -= size;
  }
  return places;
}

// Makes confined versions of one free fit, and tests them for folds.
class Confiner {
 public:
  Confiner(Fit free, const FitRecord& record, const std::shared_ptr<const Outline>& outline,
           const Execution& execution)
      : free_(std::move(free)), matches_(record.merged.matches), execution_(execution) {
    const MapPtr fast = accelerated(free_.map, kUnseenMove / 100);
    const auto note_move = [&](Point from, Point to) {
      if (is_finite(to)) longest_move_ = std::max(longest_move_, distance(from, to));
    };
    for (const Match& match : matches_) {
      const Point end = fast->at(match.from);
      if (!(distance(match.from, end) > kUnseenMove)) continue;
      const bool inside = outline->contains(match.from) && outline->contains(end);
      if (inside || match.number > 0) (inside ? inside_ : outside_).push_back({match, end});
      if (inside) note_move(match.from, end);
    }
    const auto along = places_along(*outline);
    for (const auto& [place, normal] : along) note_move(place, fast->at(place));
    // A fade of four times the movement stretches the picture by at most 60%.
    constexpr double kTimesTheMove = 4;
    const double by_rule = std::max({outline->thickness() / 2, kTimesTheMove * longest_move_, 1.0});
    const double given = record.options.feather;
    depth_ = std::make_shared<RegionDepth>(
        outline, given > 0 ? given : std::min(by_rule, limits::kCoordinate));

    singular_points_ = free_.map->singular_points();
    for (const PairPath& path : inside_) singular_points_.push_back(path.match.from);
    const double inwards = std::min(depth_->feather(), outline->thickness()) / 2;
    for (const auto& [place, normal] : along)
      singular_points_.insert(singular_points_.end(),
                              {place + inwards * normal, place - inwards * normal});
    std::erase_if(singular_points_,
                  [&](Point p) { return !is_finite(p) || !outline->contains(p); });
    std::ranges::sort(singular_points_, {}, [](Point p) { return std::pair(p.x, p.y); });
    singular_points_.erase(std::ranges::unique(singular_points_).begin(), singular_points_.end());
  }

  double feather() const { return depth_->feather(); }

  // The fit with `amount` of its displacement applied, in so many steps.
  Fit in_steps(int steps, double amount = 1) const {
    auto confinement = std::make_shared<ConfinedMap::Confinement>(
        ConfinedMap::Confinement{{}, amount, longest_move_, singular_points_});
    for (int step = 0; step < steps; ++step) {
      std::vector<Point> pins;
      for (const auto& [match, end] : inside_)
        pins.push_back(match.from + (amount * step / steps) * (end - match.from));
      confinement->fades.emplace_back(depth_, pins);
      execution_.spend(static_cast<double>(pins.size()) *
                       map_seconds(4 * depth_->outline().work()));
    }
    Fit fit = free_;
    fit.map = std::make_shared<ConfinedMap>(free_.map, confinement);
    fit.domain = depth_->outline().bounds();
    fit.trend = Move{};
    return fit;
  }

  /// Whether its Jacobian determinant falls to `least` anywhere.
  bool squeezes(const Fit& fit, double least = 0) {
    if (longest_move_ == 0) return false;
    const std::optional<Point> place =
        find_determinant_below(least, fit, matches_, 1, suspects_, execution_);
    if (place) suspects_ = {*place};
    return place.has_value();
  }

  /// Whether the model itself, and not the fade, is the cause of what squeezes() last found.
  bool model_is_the_cause(double least = 0) const {
    return !(determinant(free_.map->jet_at(suspects_[0]).jacobian) > least);
  }

  /// The fit in the fewest steps that meet the pairs and do not fold, if there is one.
  std::optional<Fit> unfolded() {
    constexpr int kMostSteps = 32;
    // On the brink of a fold a few pixels are smeared widely, and another step or two cures that.
    constexpr double kBrink = 0.1;
    constexpr int kFewSteps = 4;
    for (int steps = 1; steps <= kMostSteps; steps *= 2) {
      if (steps > 1 && !can_be_drawn_in(steps, depth_->outline())) break;
      const double before = execution_.spent();
      Fit fit = in_steps(steps);
      if (steps > 1 && !unmet_by(inside_, fit).empty()) break;
      if (!squeezes(fit, steps <= kFewSteps ? kBrink / steps : 0)) return fit;
      if (steps == 1 && model_is_the_cause(2 * kBrink) && !squeezes(fit)) return fit;
      if (model_is_the_cause() || execution_.seconds_left() < 6 * (execution_.spent() - before))
        break;
    }
    Fit plain = in_steps(1);
    return squeezes(plain) ? std::nullopt : std::optional(plain);
  }

  /// The fit in one step, with as much of the displacement as does not fold.
  Fit reduced() {
    // From here on, what is left of any movement within the limits cannot be seen.
    constexpr double kLeastAmount = 1e-12;
    double amount = 0.8;
    while (amount > kLeastAmount && squeezes(in_steps(1, amount)))
      amount *= amount > 0.1 ? 0.8 : 0.1;
    Fit fit = in_steps(1, amount);
    fit.notices.push_back(
        {notice_codes::kFoldsPrevented,
         message("To prevent folds within the region, the movement was cut to {0}%. Enlarge the "
                 "region, or keep the pairs further from its outline.",
                 rounded_text(100 * amount, 2))});
    return fit;
  }

  void add_notice_of_outside_pairs(Fit& fit) const {
    const std::vector<Match> unmet = unmet_by(outside_, fit);
    if (unmet.empty()) return;
    fit.notices.push_back(
        {notice_codes::kPairsNotMet,
         counted("{0} pair reaches outside the region, and is not met.",
                 "{0} pairs reach outside the region, and are not met.", unmet.size()) +
             ' ' + describe_worst_residual(unmet, *accelerated(fit.map, kUnseenMove / 100))});
  }

 private:
  static std::vector<Match> unmet_by(std::span<const PairPath> paths, const Fit& fit) {
    const MapPtr fast = accelerated(fit.map, kUnseenMove / 100);
    std::vector<Match> unmet;
    for (const auto& [match, end] : paths) {
      if (!(distance(fast->at(match.from), end) <= kUnseenMove)) unmet.push_back(match);
    }
    return unmet;
  }

  Fit free_;
  std::span<const Match> matches_;
  const Execution& execution_;
  /// The pairs that move: those that start and end inside the region, and the others.
  std::vector<PairPath> inside_;
  std::vector<PairPath> outside_;
  double longest_move_ = 0;
  std::shared_ptr<const RegionDepth> depth_;
  std::vector<Point> singular_points_;
  std::vector<Point> suspects_;
};

}  // namespace

void fit_in_region(FitRecord& record, const std::shared_ptr<const Outline>& outline,
                   const Execution& execution) {
  const std::vector<Match>& matches = record.merged.matches;
  const Options& options = record.options;
  // A fold outside the region does no harm, so the model's own folds are removed only if one shows.
  std::optional<Confiner> confiner(std::in_place, fit_model(matches, options, execution), record,
                                   outline, execution);
  std::optional<Fit> fit = confiner->unfolded();
  if (!fit && options.prevent_folds) {
    confiner.emplace(fit_unfolded(matches, options, execution), record, outline, execution);
    fit = confiner->unfolded();
    if (!fit) fit = confiner->reduced();
  }
  if (!fit) {
    fit = confiner->in_steps(1);
    if (!confiner->model_is_the_cause()) {
      fit->notices.push_back(
          {notice_codes::kFolds,
           message("The picture folds where the movement fades out. Raise feather, enlarge the "
                   "region, or move the points less.")});
    }
  }
  confiner->add_notice_of_outside_pairs(*fit);
  record.fit = *fit;
  record.options.feather = confiner->feather();
}

std::vector<Match> landmarks_in_region(const FitRecord& record) {
  std::vector<Point> places = record.fit.map->singular_points();
  const std::vector<Point> grid = grid_over(*record.fit.domain, kGridCells);
  for (std::size_t i = 0; i < grid.size(); i += 3) places.push_back(grid[i]);
  const MapPtr fast = accelerated(record.fit.map, kUnseenMove);
  std::vector<Match> landmarks;
  for (const Point p : places) {
    if (const Point image = fast->at(p); is_finite(image)) landmarks.push_back({p, image});
  }
  return landmarks;
}

}  // namespace rubbersheet
