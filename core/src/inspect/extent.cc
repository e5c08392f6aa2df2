#include "base/failure.h"
#include "base/limits.h"
#include "geometry/box.h"
#include "inspect/bounds.h"
#include "rubbersheet/inspect.h"

namespace rubbersheet {
namespace {

void check_size(double width, double height, const Rect& input) {
  const double most = std::max(limits::kOutputPixels, 1.0 * input.width * input.height);
  if (width <= limits::kOutputSide && height <= limits::kOutputSide && width * height <= most) {
    return;
  }
  fail(error_code::kTooLarge,
       message("The output would be {0} × {1} pixels. The limits are {2} a side and {3} "
               "megapixels: choose a smaller custom extent.",
               width, height, limits::kOutputSide, limits::kOutputPixels / 1e6));
}

OutputExtent fitted_extent(const Warp& warp, const Rect& input) {
  const auto [box, clipped] = warped_bounds(warp, input, 0);
  if (box.empty() || box.farthest_from({}) > 4 * limits::kCoordinate) {
    fail(error_code::kNoSolution,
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
