#include "fit/constraints/from_pairs.h"

#include <array>
#include <map>

#include "base/failure.h"
#include "base/limits.h"
#include "fit/constraints/scale.h"
#include "geometry/box.h"
#include "geometry/neighbours.h"
#include "rubbersheet/warp.h"

namespace rubbersheet {
namespace {

void check_pair(const Pair& pair, int number) {
  for (const double value : {pair.source.x, pair.source.y, pair.target.x, pair.target.y}) {
    if (!(std::abs(value) <= limits::kCoordinate)) {
      fail(error_codes::kBadPoints,
           message("Pair {0} has the coordinate {1}. Coordinates must lie within ±{2}.", number,
                   value, limits::kCoordinate),
           {number});
    }
  }
  const bool in_range = pair.weight >= 1 / limits::kWeight && pair.weight <= limits::kWeight;
  if (!in_range && pair.weight != kExact) {
    fail(error_codes::kBadPoints,
         message("Pair {0} has the weight {1}. Use “exact” or a number from {2} to {3}.", number,
                 pair.weight, 1 / limits::kWeight, limits::kWeight),
         {number});
  }
}

class PinPlacer {
 public:
  PinPlacer(const Rect& input, std::span<const Pair> pairs)
      : points_(points_of(pairs)),
        neighbours_(points_),
        longest_side_(std::max(input.width, input.height)) {}

  // A pin close to one of the user's points is left out, since it would pull against that pair.
  void add(Point p, double clearance) {
    if (distance_to_pairs(p) < clearance) return;
    pins_.push_back({.source = p, .target = p, .weight = kExact});
  }

  // Bisects the edge until the gaps are small enough. An edge bulges between its pins more the
  // nearer a pair is, so the gaps are narrowest there.
  void fill_edge(Point a, Point b) {
    // These are shares of the longer side. They give at most 400 pins, and a bulge under a tenth of
    // a pixel.
    constexpr double kWidestGap = 1.0 / 24;
    constexpr double kNarrowestGap = 1.0 / 100;
    const Point middle = 0.5 * (a + b);
    const double wanted = std::clamp(distance_to_pairs(middle) / 4, kNarrowestGap * longest_side_,
                                     kWidestGap * longest_side_);
    if (distance(a, b) <= wanted) return;
    fill_edge(a, middle);
    add(middle, distance(a, b) / 4);
    fill_edge(middle, b);
  }

  std::vector<Pair> pins() && { return std::move(pins_); }

 private:
  static std::vector<Point> points_of(std::span<const Pair> pairs) {
    std::vector<Point> points;
    for (const Pair& pair : pairs) {
      if (pair.in_use() && is_finite(pair.source) && is_finite(pair.target)) {
        points.insert(points.end(), {pair.source, pair.target});
      }
    }
    return points;
  }

  double distance_to_pairs(Point p) const {
    return points_.empty() ? kInfinity : distance(p, points_[neighbours_.nearest(p, 1)[0]]);
  }

  std::vector<Point> points_;
  Neighbours neighbours_;
  double longest_side_;
  std::vector<Pair> pins_;
};

}  // namespace

std::vector<Pair> with_amount(std::span<const Pair> pairs, double amount) {
  std::vector<Pair> moved(pairs.begin(), pairs.end());
  for (Pair& pair : moved) {
    if (amount != 1) pair.target = pair.source + amount * (pair.target - pair.source);
  }
  return moved;
}

std::vector<Match> matches_from(std::span<const Pair> pairs, const Options& options) {
  check_pair_count(pairs.size());
  const std::vector<Pair> moved = with_amount(pairs, options.amount);
  std::vector<Match> matches;
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    if (!pairs[i].in_use()) continue;
    const int number = static_cast<int>(i + 1);
    check_pair(pairs[i], number);
    matches.push_back({moved[i].target, moved[i].source, moved[i].weight, number});
    if (options.direction == Direction::forward) std::swap(matches.back().from, matches.back().to);
  }
  return matches;
}

std::vector<Pair> pins_around(std::span<const Match> matches, const Options& options,
                              const Rect& input) {
  std::vector<Pair> pairs;
  // Pins keep clear of both sides alike, so it does not matter which is which.
  for (const Match& match : matches) pairs.push_back({match.from, match.to});
  return border_pins(options.pin, input, pairs);
}

std::vector<Pair> border_pins(Pin pin, const Rect& input, std::span<const Pair> pairs) {
  if (pin == Pin::none || input.empty()) return {};
  const Box box = Box::of(input);
  const std::array corners{box.at(0, 0), box.at(1, 0), box.at(1, 1), box.at(0, 1)};
  PinPlacer placer(input, pairs);
  for (std::size_t i = 0; i < corners.size(); ++i) {
    placer.add(corners[i], 1);
    if (pin == Pin::edges) placer.fill_edge(corners[i], corners[(i + 1) % corners.size()]);
  }
  return std::move(placer).pins();
}

MergedMatches merge_duplicates(std::span<const Match> matches) {
  // Points are compared on a very fine grid, because copies that went through different arithmetic
  // can differ in their last digits.
  constexpr double kStepsPerPixel = 0x1p24;
  const double from = kStepsPerPixel / pixel_size(matches, &Match::from);
  const double to = kStepsPerPixel / pixel_size(matches, &Match::to);
  std::map<std::array<double, 4>, std::size_t> seen;
  MergedMatches merged;
  for (const Match& m : matches) {
    const auto [place, is_new] =
        seen.try_emplace({std::round(from * m.from.x), std::round(from * m.from.y),
                          std::round(to * m.to.x), std::round(to * m.to.y)},
                         merged.matches.size());
    if (is_new) {
      merged.matches.push_back(m);
    } else {
      merged.matches[place->second].weight += m.weight;
    }
    merged.index_of.push_back(place->second);
  }
  return merged;
}

}  // namespace rubbersheet
