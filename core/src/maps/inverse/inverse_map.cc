// Inverts a map by Newton's method from several starts. Where the map folds, a point has several
// roots, and the first that is found the right way up is taken. The starts are tried in a fixed
// order, so that each layer of a fold stays in one piece.
#include "maps/inverse/inverse_map.h"

#include <functional>
#include <mutex>
#include <numbers>

#include "geometry/neighbours.h"
#include "maps/inverse/newton.h"
#include "maps/map.h"

namespace rubbersheet {
namespace {

// Finds roughly which point a map takes to a value. It searches on a surrogate: a fast
// approximation of the map that is the same at every tolerance, so that exact and approximate
// inverses choose the same layer of a fold.
class RootSearch {
 public:
  RootSearch(const MapPtr& map, std::vector<Match> landmarks, const Move& trend);

  // A root that is the right way up, if one is found, and otherwise the first that is not.
  std::optional<Root> find(Point value) const;
  // Whether the search meets a root that is clearly not `known`.
  bool finds_another(Point value, Point known) const;
  // Improves `root` on `map`, until its residual is `converged` or stops falling.
  Root refined(const Root& root, const Map& map, Point value, double converged) const;
  // The work of find().
  double work_at(Point value) const;

  const MapPtr& surrogate() const { return surrogate_; }
  // How far surrogate() may be from the map. It is 0 if they are the same.
  double surrogate_error() const { return surrogate_error_; }
  const Move& inverse_trend() const { return inverse_trend_; }

 private:
  using Accept = std::function<bool(const Root&)>;
  // Samples of the map where it is the right way up, to be found by their images.
  struct StartTable {
    std::vector<Point> places;
    std::unique_ptr<Neighbours> images;
  };

  Newton newton_for(Point value, int& evaluations_left) const;
  bool is_upright(const Matrix2& jacobian) const;
  std::optional<Root> choose(const Newton& newton) const;
  bool search(const Newton& newton, const Accept& accept) const;
  Match landmark_near(Point value) const;
  Point guess_from(const Match& landmark, Point value) const;
  bool search_widely(const Newton& newton, const Match& nearest, const Accept& accept) const;
  Point continue_from(const Match& start, Point value, int& evaluations_left) const;
  bool needs_start_table() const;
  StartTable make_start_table() const;

  std::vector<Match> landmarks_;
  Neighbours landmark_index_;
  Move inverse_trend_;
  // What counts as a pixel on each side of the map, whose units may be degrees or metres.
  double from_pixel_;
  double to_pixel_;
  MapPtr surrogate_;
  double surrogate_error_;
  // Made at the first search, and only if needs_start_table().
  mutable std::once_flag start_table_made_;
  mutable StartTable start_table_;
};

// These four are in pixels. The first is far below what shows, and within a double's reach.
constexpr double kConvergedResidual = 1e-10;
// The rounding of a fit with large weights can keep the iteration from converging any further.
constexpr double kAcceptableResidual = 2e-3;
// A hundredth of the usual tolerance, so that most roots need no refining.
constexpr double kSurrogateError = 1e-4;
// Roots closer than this are one root, found twice.
constexpr double kSameRoot = 0.1;

// Bounds the cost of a point that has no root. Searches that succeed seldom need half of it.
constexpr int kSearchEvaluations = 800;

// Finding a nearest point, or indexing one.
constexpr double kWorkOfLookingUp = 300;

double landmark_span(std::span<const Match> landmarks, Point Match::* side) {
  return landmarks.empty() ? 0 : length(Box::around(side_of(landmarks, side)).size());
}

// What counts as a pixel on a side whose landmarks span `span`, where the other side's span
// `other`.
double pixel_for(double span, double other) {
  // Pixels are taken to be this many to the span where the units are clearly not pixels.
  constexpr double kUsualSpan = 1000;
  constexpr double kLeastSpanInPixels = 10;
  if (!(span > 0 && other > 0)) return 1;
  if (span < kLeastSpanInPixels) return span / kUsualSpan;
  return std::max(1.0, span / std::max(other, kUsualSpan));
}

RootSearch::RootSearch(const MapPtr& map, std::vector<Match> landmarks, const Move& trend)
    : landmarks_(std::move(landmarks)),
      landmark_index_(side_of(landmarks_, &Match::to)),
      inverse_trend_(inverted(trend)) {
  const double from_span = landmark_span(landmarks_, &Match::from);
  const double to_span = landmark_span(landmarks_, &Match::to);
  from_pixel_ = pixel_for(from_span, to_span);
  to_pixel_ = pixel_for(to_span, from_span);
  surrogate_ = accelerated(map, kSurrogateError * to_pixel_);
  surrogate_error_ = surrogate_ == map ? 0 : kSurrogateError * to_pixel_;
}

Newton RootSearch::newton_for(Point value, int& evaluations_left) const {
  // The surrogate jumps a little between its cells, so it has no roots much finer than its error.
  return {*surrogate_, value, std::max(kConvergedResidual * to_pixel_, surrogate_error_ / 10),
          kAcceptableResidual * to_pixel_, evaluations_left};
}

bool RootSearch::is_upright(const Matrix2& jacobian) const {
  return !(determinant(jacobian) * determinant(inverse_trend_.linear) < 0);
}

std::optional<Root> RootSearch::find(Point value) const {
  int left = kSearchEvaluations;
  return choose(newton_for(value, left));
}

double RootSearch::work_at(Point value) const {
  int left = kSearchEvaluations;
  const std::optional<Root> root = choose(newton_for(value, left));
  const Point place = root ? root->place : landmark_near(value).from;
  // In a heavily folded map, steps jump between cells and miss the processor's caches.
  const double each = surrogate_->work_at(place) * (start_table_.images ? 1.5 : 1);
  return kWorkOfLookingUp + (kSearchEvaluations - left) * each;
}

std::optional<Root> RootSearch::choose(const Newton& newton) const {
  std::optional<Root> found;
  search(newton, [this, &found](const Root& root) {
    const bool upright = is_upright(root.jacobian);
    if (upright || !found) found = root;
    return upright;
  });
  return found;
}

bool RootSearch::finds_another(Point value, Point known) const {
  int left = kSearchEvaluations;
  return search(newton_for(value, left), [&](const Root& root) {
    return distance(root.place, known) > kSameRoot * from_pixel_;
  });
}

Root RootSearch::refined(const Root& root, const Map& map, Point value, double converged) const {
  // From so near, two steps converge. The rest are for a root on the crease of a fold.
  int left = 8;
  const Newton newton{map, value, std::max(converged, kConvergedResidual * to_pixel_),
                      kAcceptableResidual * to_pixel_, left};
  return newton.from(root.place).value_or(root);
}

Match RootSearch::landmark_near(Point value) const {
  const std::vector<std::uint32_t> nearest =
      landmarks_.empty() ? std::vector<std::uint32_t>() : landmark_index_.nearest(value, 1);
  return nearest.empty() ? Match{} : landmarks_[nearest[0]];
}

Point RootSearch::guess_from(const Match& landmark, Point value) const {
  return landmark.from + inverse_trend_.linear * (value - landmark.to);
}

// Offers `accept` the roots found from ever less likely starts, until it returns true.
bool RootSearch::search(const Newton& newton, const Accept& accept) const {
  const auto from = [&](const Newton& iteration, Point start) {
    const std::optional<Root> root = iteration.from(start);
    return root && accept(*root);
  };
  std::call_once(start_table_made_, [this] {
    if (needs_start_table()) start_table_ = make_start_table();
  });
  if (start_table_.images) {
    // A start this close converges at once or is beyond a crease, so many short tries beat a long
    // one.
    constexpr std::size_t kStarts = 12;
    constexpr int kEvaluationsEach = 6;
    // The nearest few nearly always do, and are quicker to find.
    std::size_t tried = 0;
    for (const std::size_t count : {kStarts / 4, kStarts}) {
      const std::vector<std::uint32_t> starts = start_table_.images->nearest(newton.value, count);
      for (; tried < starts.size(); ++tried) {
        int left = kEvaluationsEach;
        const bool accepted =
            from(newton_for(newton.value, left), start_table_.places[starts[tried]]);
        newton.evaluations_left -= kEvaluationsEach - left;
        if (accepted) return true;
      }
    }
    if (from(newton, inverse_trend_ * newton.value)) return true;
  }
  return search_widely(newton, landmark_near(newton.value), accept);
}

bool RootSearch::search_widely(const Newton& newton, const Match& nearest,
                               const Accept& accept) const {
  const Point value = newton.value;
  const auto from = [&](Point start) {
    const std::optional<Root> root = newton.from(start);
    return root && accept(*root);
  };
  const Point guess = guess_from(nearest, value);
  if (from(guess) || from(continue_from(nearest, value, newton.evaluations_left)) ||
      from(inverse_trend_ * value))
    return true;
  if (landmarks_.empty()) return false;

  // The landmarks of the surrounding triangles, each from just beside its cusp.
  constexpr std::size_t kSurrounding = 6;
  constexpr double kOffCusp = 0.01;
  double reach = 0;
  for (const std::uint32_t i : landmark_index_.nearest(value, kSurrounding)) {
    if (from((1 - kOffCusp) * landmarks_[i].from + kOffCusp * nearest.from)) return true;
    reach = std::max(reach, distance(landmarks_[i].from, guess));
  }
  // Three directions at each of three distances.
  constexpr int kAround = 9;
  for (int i = 0; i < kAround; ++i) {
    const double angle = 2 * std::numbers::pi * i / kAround;
    const double radius = reach * (1 + i % 3) / 3;
    if (from(guess + radius * Point{std::cos(angle), std::sin(angle)})) return true;
  }
  return false;
}

// Numerical continuation: follows the root along the straight line from a landmark to `value`, so
// as to stay on the landmark's own layer of a fold.
Point RootSearch::continue_from(const Match& start, Point value, int& evaluations_left) const {
  // The line is about a spacing long, and the map is nearly flat over an eighth of that.
  constexpr int kSteps = 8;
  Point p = start.from;
  for (int i = 1; i < kSteps; ++i) {
    const auto root =
        newton_for(start.to + (1.0 * i / kSteps) * (value - start.to), evaluations_left).from(p);
    if (!root) return kNowhere;
    p = root->place;
  }
  return p;
}

// True for a map that folds so much that searches from the landmarks are slow. Those keep each
// layer of a fold in one piece, so they are given up only where they would take most of a pixel's
// time on average.
bool RootSearch::needs_start_table() const {
  constexpr int kAcross = 12;
  constexpr double kAffordableWork = 12'000;
  // A search that needs fewer would gain nothing from a better start.
  constexpr int kEasyEvaluations = 12;
  if (landmarks_.size() < 2) return false;
  const Box box = Box::around(side_of(landmarks_, &Match::to));
  double work = 0;
  int evaluations = 0;
  for (int row = 0; row < kAcross; ++row) {
    for (int column = 0; column < kAcross; ++column) {
      const Point value = box.at((column + 0.5) / kAcross, (row + 0.5) / kAcross);
      const Match nearest = landmark_near(value);
      int left = kSearchEvaluations;
      search_widely(newton_for(value, left), nearest,
                    [this](const Root& root) { return is_upright(root.jacobian); });
      evaluations += kSearchEvaluations - left;
      work += (kSearchEvaluations - left) * surrogate_->work_at(nearest.from);
    }
  }
  return work > kAffordableWork * kAcross * kAcross &&
         evaluations > kEasyEvaluations * kAcross * kAcross;
}

RootSearch::StartTable RootSearch::make_start_table() const {
  // So many samples for each landmark, but enough to cover a picture, and no more than take a third
  // of a second.
  constexpr double kEach = 64;
  constexpr double kFewest = 1 << 16;
  constexpr double kMostWork = 3e8;
  const double wanted = std::max(kEach * static_cast<double>(landmarks_.size()), kFewest);
  const double affordable =
      kMostWork / (surrogate_->work_at(landmarks_[0].from) + kWorkOfLookingUp);
  const int across = static_cast<int>(std::sqrt(std::min(wanted, affordable)));
  Box box = Box::around(side_of(landmarks_, &Match::from));
  box = box.grown(length(box.size()) / 16);
  StartTable table;
  std::vector<Point> images;
  for (int row = 0; row < across; ++row) {
    for (int column = 0; column < across; ++column) {
      const Point p = box.at((column + 0.5) / across, (row + 0.5) / across);
      const Jet local = surrogate_->jet_at(p);
      if (!is_finite(local.value) || !is_upright(local.jacobian)) continue;
      table.places.push_back(p);
      images.push_back(local.value);
    }
  }
  if (!images.empty()) table.images = std::make_unique<Neighbours>(images);
  return table;
}

class InverseMap final : public Map {
 public:
  // With a `tolerance` of 0, it is the exact inverse.
  InverseMap(MapPtr map, std::shared_ptr<const RootSearch> search, double tolerance)
      : map_(std::move(map)),
        search_(std::move(search)),
        tolerance_(tolerance),
        fine_error_(tolerance / (kFineRoom * frobenius_norm(search_->inverse_trend().linear))),
        fine_(accelerated(map_, fine_error_)) {}

  Point at(Point value) const override {
    if (map_->motion_in({value, value}) == Motion::none) return value;
    const std::optional<Root> root = root_for(value);
    return root ? root->place : kNowhere;
  }

  Jet jet_at(Point value) const override {
    if (map_->motion_in({value, value}) == Motion::none) return {value, {}};
    const std::optional<Root> root = root_for(value);
    return root ? Jet{root->place, inverse(root->jacobian)} : Jet{kNowhere, {}};
  }

  bool is_ambiguous(Point value) const override { return search_->finds_another(value, at(value)); }

  std::vector<Point> singular_points() const override {
    std::vector<Point> points = map_->singular_points();
    for (Point& p : points) p = search_->surrogate()->at(p);
    return points;
  }

  double work_at(Point value) const override {
    if (map_->motion_in({value, value}) == Motion::none) return kWorkOfACall;
    const std::optional<Root> root = search_->find(value);
    return search_->work_at(value) +
           (root && !is_accurate(*root) ? 2 * fine_->work_at(root->place) : 0);
  }

  MapPtr approximation(const MapPtr& /*self*/, double tolerance) const override {
    if (search_->surrogate_error() == 0) return nullptr;
    return std::make_shared<InverseMap>(map_, search_, tolerance);
  }

  Motion motion_in(const Box& box) const override { return map_->motion_in(box); }
  MapPtr known_inverse() const override { return map_; }

  SearchFunction search_function(double tolerance) const override {
    // The map may compress this many times more than its trend does, which magnifies errors as
    // much.
    constexpr double kRoom = 4;
    const double error = tolerance / (kRoom * frobenius_norm(search_->inverse_trend().linear));
    if (search_->surrogate_error() <= error)
      return {search_->surrogate(), search_->surrogate_error()};
    return {accelerated(map_, error / 2), error / 2};
  }

 private:
  // Refined roots are within tolerance until the map squeezes this many times more than its trend,
  // which it does only along the crease of a fold.
  static constexpr double kFineRoom = 300;

  bool is_accurate(const Root& root) const {
    const double error = search_->surrogate_error();
    return (error == 0 && root.converged) ||
           (error + root.residual) * frobenius_norm(inverse(root.jacobian)) <= tolerance_;
  }

  std::optional<Root> root_for(Point value) const {
    const std::optional<Root> root = search_->find(value);
    if (!root || is_accurate(*root)) return root;
    return search_->refined(*root, *fine_, value, fine_error_);
  }

  MapPtr map_;
  std::shared_ptr<const RootSearch> search_;
  double tolerance_;
  double fine_error_;
  MapPtr fine_;
};

}  // namespace

MapPtr inverse_of(const MapPtr& map, std::vector<Match> landmarks, const Move& trend) {
  if (MapPtr own = map->known_inverse()) return own;
  return std::make_shared<InverseMap>(
      map, std::make_shared<RootSearch>(map, std::move(landmarks), trend), 0);
}

}  // namespace rubbersheet
