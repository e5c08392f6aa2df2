#include "repeats.h"

#include <set>

#include "layer_warps.h"

namespace rubbersheet {
namespace {

// To a thousandth of a pixel, which a shift there and back keeps.
std::ptrdiff_t shared_sources(std::span<const Pair> a, std::span<const Pair> b) {
  const auto rounded = [](const Pair& pair) {
    return std::pair(std::round(1000 * pair.source.x), std::round(1000 * pair.source.y));
  };
  std::set<std::pair<double, double>> sources;
  for (const Pair& pair : a) {
    // Border pins lie on the corners of both boundaries.
    if (pair.weight != kExact || pair.source != pair.target) sources.insert(rounded(pair));
  }
  return std::ranges::count_if(b, [&](const Pair& pair) {
    return is_finite(pair.source) && sources.contains(rounded(pair));
  });
}

}  // namespace

Result<Placed> place_call(GimpDrawable* drawable, std::span<const Pair> pairs,
                          const Options& options, bool new_filter) {
  const Rect layer = rect_of(drawable);
  Result<Placed> as_it_is = place_points(pairs, options, layer);
  if (!as_it_is || new_filter) return as_it_is;
  const LayerWarps warps = read_warps(drawable);
  if (warps.present.empty()) return as_it_is;
  const LayerWarp& warp = warps.present.front();
  const Result<Reopened> present = from_stored(warp.options, layer);
  if (!warp.before_growth || !present) return as_it_is;

  const Rect& old = *warp.before_growth;
  const Rect old_layer{0, 0, old.width, old.height};
  Result<Placed> as_it_was = place_points(pairs, options, old_layer);
  if (!as_it_was) return as_it_was;
  Document document = for_enlarged_layer({as_it_was->pairs, as_it_was->options}, old_layer,
                                         {-old.x, -old.y, layer.width, layer.height});
  if (shared_sources(present->document.pairs, document.pairs) <=
      shared_sources(present->document.pairs, as_it_is->pairs))
    return as_it_is;
  return Placed{std::move(document.pairs), std::move(document.options), as_it_was->notice};
}

bool spare_present_warp(GimpDrawable* drawable, WarpRequest& request) {
  const std::optional<std::size_t> position = find_our_filter(drawable);
  if (!position || request.new_filter) return false;
  const Result<Reopened> present =
      from_stored(options_of_filter(drawable, *position), rect_of(drawable));
  request.new_filter =
      request.merge || !present || !is_same_warp(present->document, request.document);
  return request.new_filter;
}

}  // namespace rubbersheet
