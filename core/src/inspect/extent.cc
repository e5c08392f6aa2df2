#include "fit/matches/flat_fit.h"
#include "fit/record.h"
#include "rubbersheet/inspect.h"
#include "support/box.h"
#include "support/failure.h"
#include "support/limits.h"

namespace rubbersheet {
namespace {

// The border, closely, and a coarse grid inside it for folds that spill over the border's image.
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

// Where the input would go if the warp were affine, with twice its size as a margin.
Box plausible_bounds(const FitRecord& record, const Box& input) {
  const Affine fitted = fit_affine(record.matches);
  const Affine overall = record.direction == Direction::forward ? fitted : fitted.inverted();
  Box box;
  for (const Point corner : {input.at(0, 0), input.at(1, 0), input.at(0, 1), input.at(1, 1)}) {
    box.add(is_finite(overall(corner)) ? overall(corner) : corner);
  }
  return box.grown(2 * std::max(box.size().x, box.size().y));
}

void check_size(double width, double height, const Rect& input) {
  const double most = std::max(limits::kOutputPixels, 1.0 * input.width * input.height);
  if (width <= limits::kOutputSide && height <= limits::kOutputSide && width * height <= most) {
    return;
  }
  fail(
      message("The output would be {0} × {1} pixels. The limits are {2} a side and {3} "
              "megapixels: choose a smaller custom extent.",
              width, height, limits::kOutputSide, limits::kOutputPixels / 1e6));
}

OutputExtent fitted_extent(const Warp& warp, const Rect& input) {
  const Box allowed = plausible_bounds(record_of(warp), Box::of(input));
  Box box;
  bool clipped = false;
  for (const Point probe : probes_of(Box::of(input))) {
    const std::optional<Point> target = warp.to_target(probe);
    clipped = clipped || !target || !allowed.contains(*target);
    if (target) box.add(allowed.nearest(*target));
  }
  if (box.empty() || box.farthest_from({}) > 4 * limits::kCoordinate) {
    fail(message("The warp sends the whole input out of reach. Check the points."));
  }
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
