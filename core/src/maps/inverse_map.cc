#include "maps/inverse_map.h"

#include <numbers>
#include <optional>

#include "support/neighbours.h"

namespace rubbersheet {
namespace {

struct Root {
  Point place;
  double determinant;
};

// Damped Newton iteration from `p` towards a point that maps to `value`.
std::optional<Root> newton(const Map& map, Point value, Point p) {
  constexpr int kMostEvaluations = 60;
  constexpr double kShortestStep = 1.0 / 1024;
  // The rounding of a fit with large weights can keep the iteration from converging any further.
  constexpr double kAcceptableMiss = 2e-3;
  const double converged = 1e-10 + 1e-14 * length(value);

  if (!is_finite(p)) return std::nullopt;
  Local here = map.local(p);
  double miss = distance(here.value, value);
  double fraction = 1;
  for (int i = 0; i < kMostEvaluations && miss > converged && fraction >= kShortestStep; ++i) {
    const Point next = p + fraction * (inverse(here.jacobian) * (value - here.value));
    if (!(length(next) < 1e15)) break;
    const Local there = map.local(next);
    const double next_miss = distance(there.value, value);
    if (next_miss < miss * (1 - 0.25 * fraction)) {
      p = next;
      here = there;
      miss = next_miss;
      fraction = std::min(1.0, 2 * fraction);
    } else if (miss <= 100 * converged) {
      break;
    } else {
      fraction /= 2;
    }
  }
  if (!(miss <= kAcceptableMiss)) return std::nullopt;
  return Root{p, determinant(here.jacobian)};
}

std::vector<Point> images_of(std::span<const Landmark> landmarks) {
  std::vector<Point> images;
  for (const Landmark& landmark : landmarks) images.push_back(landmark.to);
  return images;
}

class InverseMap final : public Map {
 public:
  InverseMap(MapPtr map, std::vector<Landmark> landmarks, const Affine& trend)
      : map_(std::move(map)),
        landmarks_(std::move(landmarks)),
        near_to_(images_of(landmarks_)),
        overall_(trend.inverted()) {}

  // Of a fold's layers, one that is the right way up is shown.
  Point at(Point value) const override {
    if (map_->motion_in({value, value}) == Motion::none) return value;
    Point found = kNowhere;
    search(value, [&](const Root& root) {
      const bool upright = !(root.determinant * determinant(overall_.matrix) < 0);
      if (upright || !is_finite(found)) found = root.place;
      return upright;
    });
    return found;
  }

  Local local(Point value) const override {
    const Point p = at(value);
    return {p, is_finite(p) ? inverse(map_->local(p).jacobian) : Matrix2{}};
  }

  bool is_ambiguous(Point value) const override {
    const Point chosen = at(value);
    return search(value, [&](const Root& root) { return distance(root.place, chosen) > 0.1; });
  }

  std::vector<Point> rough_points() const override {
    std::vector<Point> points = map_->rough_points();
    for (Point& p : points) p = map_->at(p);
    return points;
  }

  Motion motion_in(const Box& box) const override { return map_->motion_in(box); }
  MapPtr own_inverse() const override { return map_; }

 private:
  // Offers `accept` the roots found from ever less likely starts, until it returns true.
  template <class Accept>
  bool search(Point value, const Accept& accept) const {
    const auto from = [&](Point start) {
      const std::optional<Root> root = newton(*map_, value, start);
      return root && accept(*root);
    };
    const Landmark nearest =
        landmarks_.empty() ? Landmark{} : landmarks_[near_to_.nearest(value, 1)[0]];
    const Point guess = nearest.from + overall_.matrix * (value - nearest.to);
    if (from(guess) || from(walk(nearest, value)) || from(overall_(value))) return true;

    double reach = 0;
    for (const std::uint32_t i : near_to_.nearest(value, 6)) {
      if (from(0.99 * landmarks_[i].from + 0.01 * nearest.from)) return true;
      reach = std::max(reach, distance(landmarks_[i].from, guess));
    }
    constexpr int kAround = 9;
    for (int i = 0; i < kAround; ++i) {
      const double angle = 2 * std::numbers::pi * i / kAround;
      const double radius = reach * (1 + i % 3) / 3;
      if (from(guess + radius * Point{std::cos(angle), std::sin(angle)})) return true;
    }
    return false;
  }

  // Follows the straight line from a landmark to `value`, staying on the landmark's own sheet.
  Point walk(const Landmark& start, Point value) const {
    constexpr int kSteps = 8;
    Point p = start.from;
    for (int i = 1; i < kSteps; ++i) {
      const auto root = newton(*map_, start.to + (1.0 * i / kSteps) * (value - start.to), p);
      if (!root) return kNowhere;
      p = root->place;
    }
    return p;
  }

  MapPtr map_;
  std::vector<Landmark> landmarks_;
  Neighbours near_to_;
  Affine overall_;
};

}  // namespace

MapPtr inverse_of(const MapPtr& map, std::vector<Landmark> landmarks, const Affine& trend) {
  if (MapPtr own = map->own_inverse()) return own;
  return std::make_shared<InverseMap>(map, std::move(landmarks), trend);
}

}  // namespace rubbersheet
