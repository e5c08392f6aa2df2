// Notices for pairs that do not suit the picture: they were made for another one, are in other
// units than pixels, or move the picture out of the output.
#include "geometry/box.h"
#include "rubbersheet/message.h"
#include "rubbersheet/point_files.h"

namespace rubbersheet {
namespace {

bool lies_within(const Rect& rect, Point p, double margin) {
  return p.x >= rect.x - margin && p.x <= rect.x + margin + rect.width && p.y >= rect.y - margin &&
         p.y <= rect.y + margin + rect.height;
}

std::vector<Point> sources_in_use(std::span<const Pair> pairs) {
  std::vector<Point> sources;
  for (const Pair& pair : pairs) {
    if (pair.in_use()) sources.push_back(pair.source);
  }
  return sources;
}

// True if the points differ, but span only about one pixel, as fractions of a picture do.
bool are_within_a_pixel(std::span<const Point> points) {
  if (points.empty()) return false;
  // This exceeds 1 because landmark detectors put some points a little outside their picture.
  constexpr double kWidest = 1.25;
  const Box box = Box::around(points);
  const double side = std::max(box.high.x - box.low.x, box.high.y - box.low.y);
  return side > 0 && side <= kWidest;
}

// True if `transform` takes any point of a coarse grid over `from` into `to`.
template <class Transform>
bool maps_any_point_into(const Rect& from, const Rect& to, const Transform& transform) {
  constexpr int kSteps = 8;
  for (int i = 0; i < (kSteps + 1) * (kSteps + 1); ++i) {
    const std::div_t step = std::div(i, kSteps + 1);
    const std::optional<Point> p =
        transform(Point{from.x + 0.5 + (from.width - 1.0) * step.rem / kSteps,
                        from.y + 0.5 + (from.height - 1.0) * step.quot / kSteps});
    if (p && lies_within(to, *p, 0)) return true;
  }
  return false;
}

}  // namespace

bool could_be_fractions(std::span<const Pair> pairs) {
  const std::vector<Point> sources = sources_in_use(pairs);
  return are_within_a_pixel(sources) && lies_within({0, 0, 1, 1}, sources[0], 1);
}

std::vector<Notice> notices_about(std::span<const Pair> pairs, const Options& options,
                                  const std::optional<Rect>& input) {
  const bool from_file = !options.points_file.empty();
  const bool known = input && !input->empty();
  if (known ? std::max(input->width, input->height) <= 2 : !from_file) return {};
  if (could_be_fractions(pairs)) {
    return {{notice_codes::kDoubtfulPoints,
             message("The sources all lie within one pixel. If they are fractions of the picture’s "
                     "size, set points-size=1x1.")}};
  }
  if (!known) return {};
  const std::vector<Point> sources = sources_in_use(pairs);
  if (are_within_a_pixel(sources))
    return {{notice_codes::kDoubtfulPoints,
             message("The sources all lie within one pixel. They should be in pixels.")}};
  const std::size_t outside =
      std::ranges::count_if(sources, [&](Point p) { return !lies_within(*input, p, 1); });
  // Typed pairs may lie outside on purpose, so they get a notice only if most of them do.
  if (outside == 0 || (!from_file && 2 * outside <= sources.size())) return {};
  return {{notice_codes::kDoubtfulPoints,
           counted("{0} source of {1} lies outside the picture, which has {2} × {3} pixels. Check "
                   "that the points were measured on this picture, in pixels.",
                   "{0} sources of {1} lie outside the picture, which has {2} × {3} pixels. Check "
                   "that the points were measured on this picture, in pixels.",
                   outside, sources.size(), input->width, input->height)}};
}

std::vector<std::string> doubts_about(std::span<const Pair> pairs, const Options& options,
                                      const std::optional<Rect>& input) {
  std::vector<std::string> sentences;
  for (Notice& notice : notices_about(pairs, options, input))
    sentences.push_back(std::move(notice.message));
  return sentences;
}

std::string notice_if_empty(const Warp& warp, const Options& options, const Rect& input) {
  const bool repeats = options.abyss_policy == Abyss::loop;
  if (input.empty() || options.extent == Extent::fit || options.render != Render::image || repeats)
    return {};
  Rect output = input;
  if (options.extent == Extent::custom) {
    output = {options.x, options.y, options.width > 0 ? options.width : input.width,
              options.height > 0 ? options.height : input.height};
  }
  if (maps_any_point_into(output, input, [&](Point p) { return warp.to_source(p); }) ||
      maps_any_point_into(input, output, [&](Point p) { return warp.to_target(p); }))
    return {};
  return message(
      "The result is empty, because the picture lands outside it. Set extent=fit, or "
      "columns=units=map if a file’s targets are in map units.");
}

}  // namespace rubbersheet
