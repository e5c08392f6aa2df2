// The output's rectangle. The image of the input's border gives the bounds, unless the warp folds.
// A fold can carry the inside of the input beyond them, even as an island, so that is searched for
// too.
#include "inspect/extent.h"

#include <tuple>
#include <utility>

#include "base/failure.h"
#include "base/limits.h"
#include "base/parallel.h"
#include "fit/constraints/samples.h"
#include "fit/constraints/scale.h"
#include "fit/folds/search.h"
#include "geometry/affine.h"
#include "geometry/box.h"
#include "maps/map.h"
#include "rubbersheet/inspect.h"

namespace rubbersheet {
namespace {

constexpr std::array kOutwards{Point{-1, 0}, Point{1, 0}, Point{0, -1}, Point{0, 1}};

// Close samples of the border, and a coarse grid inside it.
std::vector<Point> probes_of(const Box& input) {
  constexpr int kAlongEdge = 512;
  constexpr int kAcross = 24;
  std::vector<Point> probes;
  for (int i = 0; i <= kAlongEdge; ++i) {
    const double t = 1.0 * i / kAlongEdge;
    probes.insert(probes.end(), {input.at(t, 0), input.at(t, 1), input.at(0, t), input.at(1, t)});
  }
  for (int j = 1; j < kAcross; ++j) {
    for (int i = 1; i < kAcross; ++i)
      probes.push_back(input.at(1.0 * i / kAcross, 1.0 * j / kAcross));
  }
  return probes;
}

std::vector<Point> images_under(const Map& map, std::vector<Point> points, int threads) {
  parallel_runs(points.size(), 256, threads, [&](std::size_t begin, std::size_t end, int) {
    for (std::size_t i = begin; i < end; ++i) points[i] = map.at(points[i]);
  });
  return points;
}

// The singular points that are `inside` the box, or those that are not. The latter each get a ring
// of points where a narrow kernel is steepest.
std::vector<Point> around_singular_points(const Fit& fit, const Box& wanted, bool inside) {
  std::vector<Point> places;
  for (const Point p : fit.map->singular_points()) {
    if (wanted.contains(p) != inside) continue;
    places.push_back(p);
    for (int i = 0; i < 6 && fit.shape > 0 && !inside; ++i)
      places.push_back(p + 0.3 * fit.shape * direction_at(i / 6.0));
  }
  return places;
}

// For a map from source to target. Each side of the box is pushed out by a compass search in the
// input.
void grow_by_compass_search(Box& box, const Map& forward, const Box& input,
                            std::vector<Point> sources, int threads) {
  const std::vector<Point> targets = images_under(forward, sources, threads);
  for (const Point out : kOutwards) {
    Point best;
    double reach = -kInfinity;
    const auto consider = [&](Point source, Point target) {
      if (!is_finite(target) || !(dot(target, out) > reach)) return;
      std::tie(best, reach) = std::pair(source, dot(target, out));
      box.add(target);
    };
    for (std::size_t i = 0; i < sources.size(); ++i) consider(sources[i], targets[i]);
    // From the grid's spacing down to a hundredth of a pixel.
    double step = length(input.size()) / 24;
    for (int round = 0; round < 100 && step > 0.01 && reach > -kInfinity; ++round) {
      const Point middle = best;
      for (const Point direction : kOutwards) {
        const Point next = input.nearest(middle + step * direction);
        consider(next, forward.at(next));
      }
      if (best == middle) step /= 2;
    }
  }
}

// For a map from target to source. Each side is pushed out for as long as a line just beyond it
// shows some of the input.
void grow_by_scanning(Box& box, const Map& backward, const Box& input, const Box& limit,
                      double pixel, int threads) {
  constexpr int kAlongSide = 1024;
  constexpr int kMostPasses = 40;
  const auto shows = [&](Point p) { return input.contains(backward.at(p)); };
  bool grew = !box.empty();
  for (int pass = 0; pass < kMostPasses && std::exchange(grew, false); ++pass) {
    for (const Point out : kOutwards) {
      const Box beyond = box.grown(pixel / 4);
      std::vector<Point> line;
      for (int i = 0; i <= kAlongSide; ++i) {
        const double t = 1.0 * i / kAlongSide;
        line.push_back(
            beyond.at(out.x == 0 ? t : (out.x + 1) / 2, out.y == 0 ? t : (out.y + 1) / 2));
      }
      const std::vector<Point> sources = images_under(backward, line, threads);
      std::vector<Point> showing;
      for (std::size_t i = 0; i < line.size(); ++i) {
        if (input.contains(sources[i]) && limit.contains(line[i])) showing.push_back(line[i]);
      }
      // Follows both ends and the middle of what shows, since the part that sticks out may lean
      // either way.
      for (std::size_t k = 0; k < 3 && !showing.empty(); ++k) {
        Point p = showing[k * (showing.size() - 1) / 2];
        double step = pixel;
        for (; limit.contains(p) && shows(p + step * out); step *= 2) p = p + step * out;
        for (; limit.contains(p) && step > pixel / 64; step /= 2) {
          if (shows(p + step * out)) p = p + step * out;
        }
        box.add(p);
        grew = true;
      }
    }
  }
}

// Where the input would go if the warp were affine.
Box expected_bounds(const FitRecord& record, const Box& input) {
  const bool forward = record.options.direction == Direction::forward;
  const Move trend = forward ? record.trend : inverted(record.trend);
  Box box;
  for (const Point corner : {input.at(0, 0), input.at(1, 0), input.at(0, 1), input.at(1, 1)})
    box.add(is_finite(trend * corner) ? trend * corner : corner);
  return box;
}

Box targets_from(const FitRecord& record, const Box& input) {
  const bool forward = record.options.direction == Direction::forward;
  Box box;
  for (const Match& match : record.matches) {
    if (input.contains(forward ? match.from : match.to)) box.add(forward ? match.to : match.from);
  }
  return box;
}

double longer_side(const Box& box) { return std::max(box.size().x, box.size().y); }

void check_size(double width, double height, const Rect& input) {
  const double most = std::max(limits::kOutputPixels, 1.0 * input.width * input.height);
  if (width <= limits::kOutputSide && height <= limits::kOutputSide && width * height <= most) {
    return;
  }
  fail(error_codes::kTooLarge,
       message("The output would be {0} × {1} pixels. The limits are {2} a side and {3} "
               "megapixels: choose a smaller custom extent.",
               width, height, limits::kOutputSide, limits::kOutputPixels / 1e6));
}

OutputExtent fitted_extent(const Warp& warp, const Rect& input) {
  const auto [box, clipped] = warped_bounds(warp, input, 0);
  if (box.empty() || box.farthest_from({}) > 4 * limits::kCoordinate) {
    fail(error_codes::kNoSolution,
         message("The warp sends the whole input out of reach. Check the points."));
  }
  // A border that lands on a whole pixel, but for rounding, needs no further one.
  constexpr double kRounding = 1e-6;
  const Point low{std::floor(box.low.x + kRounding), std::floor(box.low.y + kRounding)};
  const double width = std::max(1.0, std::ceil(box.high.x - kRounding) - low.x);
  const double height = std::max(1.0, std::ceil(box.high.y - kRounding) - low.y);
  check_size(width, height, input);
  OutputExtent extent{{static_cast<int>(low.x), static_cast<int>(low.y), static_cast<int>(width),
                       static_cast<int>(height)}};
  if (clipped) {
    extent.notice = message(
        "Part of the input goes very far away, so the output was clipped to {0} × {1} pixels.",
        width, height);
  }
  return extent;
}

}  // namespace

WarpedBounds warped_bounds(const Warp& warp, const Rect& input, int threads) {
  // What lands further than this many times the picture's size from where it is expected is
  // clipped.
  constexpr double kMargin = 2;
  const FitRecord& record = record_of(warp);
  const Box whole = Box::of(input);
  const Box expected = expected_bounds(record, whole);
  const Box targets = targets_from(record, whole);
  Box limit = expected;
  limit.add(targets);
  limit = limit.grown(kMargin * std::max(longer_side(limit), longer_side(whole)));

  Box box;
  std::vector<Point> places = probes_of(whole);
  if (record.options.direction == Direction::forward) {
    std::ranges::copy(around_singular_points(record.fit, whole, true), std::back_inserter(places));
    grow_by_compass_search(box, *record.fit.map, whole, places, threads);
  } else {
    for (const Point target : images_under(*warp.state().forward, places, threads)) {
      if (is_finite(target)) box.add(target);
    }
    // The margin keeps rounding on the border itself from counting.
    const double pixel = pixel_size(record.matches, &Match::from);
    const Box inside = whole.grown(-1e-3);
    const MapPtr backward = accelerated(record.fit.map, 1e-4);
    places = around_singular_points(record.fit, box, false);
    Box seen = box;
    seen.add(targets);
    if (!seen.empty()) {
      std::ranges::copy(grid_over(seen.grown(longer_side(seen) / 8), kGridCells),
                        std::back_inserter(places));
    }
    const std::vector<Point> sources = images_under(*backward, places, threads);
    for (std::size_t i = 0; i < places.size(); ++i) {
      if (inside.contains(sources[i]) && limit.contains(places[i])) box.add(places[i]);
    }
    if (limit.contains(box.low) && limit.contains(box.high))
      grow_by_scanning(box, *backward, inside, limit, pixel, threads);
  }
  if (box.empty() || (limit.contains(box.low) && limit.contains(box.high))) return {box};
  Box kept = expected.grown(kMargin * longer_side(expected));
  kept.add(targets);
  return {{kept.nearest(box.low), kept.nearest(box.high)}, true};
}

Result<OutputExtent> output_extent(const Warp& warp, const Options& options, const Rect& input) {
  return guarded([&]() -> OutputExtent {
    unwrap(validate(options));
    if (options.extent == Extent::custom) {
      const Rect rect{options.x, options.y, options.width > 0 ? options.width : input.width,
                      options.height > 0 ? options.height : input.height};
      check_size(rect.width, rect.height, input);
      return {rect};
    }
    if (options.extent == Extent::input || input.empty()) return {input};
    return fitted_extent(warp, input);
  });
}

}  // namespace rubbersheet
