#include "maps/inverse/root_search.h"

#include <numbers>

#include "maps/map.h"

namespace rubbersheet {
namespace {

// These four are in pixels. The first is far below what shows, and within a double's reach.
constexpr double kConvergedMiss = 1e-10;
// The rounding of a fit with large weights can keep the iteration from converging any further.
constexpr double kAcceptableMiss = 2e-3;
// A hundredth of the usual tolerance, so that most roots need no refining.
constexpr double kGuideError = 1e-4;
// Roots closer than this are one root, found twice.
constexpr double kSameRoot = 0.1;

// Bounds the cost of a point that has no root. Searches that succeed seldom need half of it.
constexpr int kSearchEvaluations = 800;

// Finding a nearest point, or indexing one.
constexpr double kWorkOfLookingUp = 300;

double landmark_span(std::span<const Match> landmarks, Point Match::* side) {
  return landmarks.empty() ? 0 : length(Box::around(side_of(landmarks, side)).size());
}

// The size of a pixel on a side whose landmarks span `span`, where the other side's span `other`.
double pixel_for(double span, double other) {
  // Pixels are taken to be this many to the span where the units are clearly not pixels.
  constexpr double kUsualSpan = 1000;
  constexpr double kLeastSpanInPixels = 10;
  if (!(span > 0 && other > 0)) return 1;
  if (span < kLeastSpanInPixels) return span / kUsualSpan;
  return std::max(1.0, span / std::max(other, kUsualSpan));
}

}  // namespace

RootSearch::RootSearch(const MapPtr& map, std::vector<Match> landmarks, const Move& trend)
    : landmarks_(std::move(landmarks)),
      near_to_(side_of(landmarks_, &Match::to)),
      overall_(inverted(trend)) {
  const double from_span = landmark_span(landmarks_, &Match::from);
  const double to_span = landmark_span(landmarks_, &Match::to);
  from_pixel_ = pixel_for(from_span, to_span);
  to_pixel_ = pixel_for(to_span, from_span);
  guide_ = accelerated(map, kGuideError * to_pixel_);
  guide_error_ = guide_ == map ? 0 : kGuideError * to_pixel_;
}

Newton RootSearch::towards(Point value, int& evaluations_left) const {
  // The guide jumps a little between its cells, so it has no roots much finer than its error.
  return {*guide_, value, std::max(kConvergedMiss * to_pixel_, guide_error_ / 10),
          kAcceptableMiss * to_pixel_, evaluations_left};
}

bool RootSearch::is_upright(const Matrix2& jacobian) const {
  return !(determinant(jacobian) * determinant(overall_.linear) < 0);
}

std::optional<Root> RootSearch::find(Point value) const {
  int left = kSearchEvaluations;
  return choose(towards(value, left));
}

double RootSearch::work_at(Point value) const {
  int left = kSearchEvaluations;
  const std::optional<Root> root = choose(towards(value, left));
  const Point place = root ? root->place : landmark_near(value).from;
  // Steps in a tangle jump between cells, and miss the processor's caches.
  const double each = guide_->work_at(place) * (atlas_.images ? 1.5 : 1);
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
  return search(towards(value, left), [&](const Root& root) {
    return distance(root.place, known) > kSameRoot * from_pixel_;
  });
}

Root RootSearch::refined(const Root& root, const Map& map, Point value, double converged) const {
  // From so near, two steps converge. The rest are for a root on the crease of a fold.
  int left = 8;
  const Newton newton{map, value, std::max(converged, kConvergedMiss * to_pixel_),
                      kAcceptableMiss * to_pixel_, left};
  return newton.from(root.place).value_or(root);
}

Match RootSearch::landmark_near(Point value) const {
  const std::vector<std::uint32_t> nearest =
      landmarks_.empty() ? std::vector<std::uint32_t>() : near_to_.nearest(value, 1);
  return nearest.empty() ? Match{} : landmarks_[nearest[0]];
}

Point RootSearch::guess_from(const Match& landmark, Point value) const {
  return landmark.from + overall_.linear * (value - landmark.to);
}

// Offers `accept` the roots found from ever less likely starts, until it returns true.
bool RootSearch::search(const Newton& newton, const Accept& accept) const {
  const auto from = [&](const Newton& iteration, Point start) {
    const std::optional<Root> root = iteration.from(start);
    return root && accept(*root);
  };
  std::call_once(surveyed_, [this] {
    if (is_tangled()) atlas_ = make_atlas();
  });
  if (atlas_.images) {
    // A start this close converges at once or is beyond a crease, so many short tries beat a long
    // one.
    constexpr std::size_t kStarts = 12;
    constexpr int kEvaluationsEach = 6;
    // The nearest few nearly always do, and are quicker to find.
    std::size_t tried = 0;
    for (const std::size_t count : {kStarts / 4, kStarts}) {
      const std::vector<std::uint32_t> starts = atlas_.images->nearest(newton.value, count);
      for (; tried < starts.size(); ++tried) {
        int left = kEvaluationsEach;
        const bool accepted = from(towards(newton.value, left), atlas_.places[starts[tried]]);
        newton.evaluations_left -= kEvaluationsEach - left;
        if (accepted) return true;
      }
    }
    if (from(newton, overall_ * newton.value)) return true;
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
  if (from(guess) || from(walk(nearest, value, newton.evaluations_left)) || from(overall_ * value))
    return true;
  if (landmarks_.empty()) return false;

  // The landmarks of the surrounding triangles, each from just beside its cusp.
  constexpr std::size_t kSurrounding = 6;
  constexpr double kOffCusp = 0.01;
  double reach = 0;
  for (const std::uint32_t i : near_to_.nearest(value, kSurrounding)) {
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

// Follows the straight line from a landmark to `value`, staying on the landmark's own sheet.
Point RootSearch::walk(const Match& start, Point value, int& evaluations_left) const {
  // The line is about a spacing long, and the map is nearly flat over an eighth of that.
  constexpr int kSteps = 8;
  Point p = start.from;
  for (int i = 1; i < kSteps; ++i) {
    const auto root =
        towards(start.to + (1.0 * i / kSteps) * (value - start.to), evaluations_left).from(p);
    if (!root) return kNowhere;
    p = root->place;
  }
  return p;
}

// Starting from landmarks keeps each layer of a fold in one piece, so it is given up only where it
// would take most of a pixel's time on average.
bool RootSearch::is_tangled() const {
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
      search_widely(towards(value, left), nearest,
                    [this](const Root& root) { return is_upright(root.jacobian); });
      evaluations += kSearchEvaluations - left;
      work += (kSearchEvaluations - left) * guide_->work_at(nearest.from);
    }
  }
  return work > kAffordableWork * kAcross * kAcross &&
         evaluations > kEasyEvaluations * kAcross * kAcross;
}

RootSearch::Atlas RootSearch::make_atlas() const {
  // Samples to a landmark, but enough to cover a picture, and no more than take a third of a
  // second.
  constexpr double kEach = 64;
  constexpr double kFewest = 1 << 16;
  constexpr double kMostWork = 3e8;
  const double wanted = std::max(kEach * static_cast<double>(landmarks_.size()), kFewest);
  const double affordable = kMostWork / (guide_->work_at(landmarks_[0].from) + kWorkOfLookingUp);
  const int across = static_cast<int>(std::sqrt(std::min(wanted, affordable)));
  Box box = Box::around(side_of(landmarks_, &Match::from));
  box = box.grown(length(box.size()) / 16);
  Atlas atlas;
  std::vector<Point> images;
  for (int row = 0; row < across; ++row) {
    for (int column = 0; column < across; ++column) {
      const Point p = box.at((column + 0.5) / across, (row + 0.5) / across);
      const Jet local = guide_->jet_at(p);
      if (!is_finite(local.value) || !is_upright(local.jacobian)) continue;
      atlas.places.push_back(p);
      images.push_back(local.value);
    }
  }
  if (!images.empty()) atlas.images = std::make_unique<Neighbours>(images);
  return atlas;
}

}  // namespace rubbersheet
