#include "commands.h"

#include <iostream>

#include "rubbersheet/message.h"
#include "rubbersheet/placement.h"

namespace rubbersheet::cli {

void tell(const std::string& text) { std::cerr << "rubbersheet: " << text << '\n'; }

Result<PointSet> points_as_measured(const Options& options) {
  Result<PointSet> points = load_points(options);
  if (points && !points->read_as.empty()) tell(points->read_as);
  if (points) std::ranges::for_each(points->notices, tell);
  return points;
}

Result<Given> points_from(const Arguments& arguments) {
  Result<PointSet> points = points_as_measured(arguments.options);
  if (!points) return points.error();
  Result<Placed> placed = place_points(points->pairs, arguments.options, arguments.size);
  if (!placed) return placed.error();
  const std::size_t told = points->notices.size();
  if (!placed->notice.empty()) points->notices.push_back(placed->notice);
  // Points that wait for a size to be scaled to are as they should be.
  if (arguments.size || arguments.options.points_size.empty()) {
    std::ranges::copy(doubts_about(placed->pairs, placed->options, arguments.size),
                      std::back_inserter(points->notices));
  }
  if (points->map) {
    const Result<MapFrame> map = place_map(*points->map, arguments.options, arguments.size);
    if (!map) return map.error();
    points->map = *map;
  }
  std::ranges::for_each(std::span(points->notices).subspan(told), tell);
  return Given{std::move(placed->pairs), std::move(placed->options), std::move(points->notices),
               std::move(points->read_as), std::move(points->map)};
}

Result<Fitted> fit_from(const Arguments& arguments) {
  Result<Given> points = points_from(arguments);
  if (!points) return points.error();
  const Result<Warp> warp = fit(points->pairs, points->options, {.input = arguments.size});
  if (!warp) return warp.error();
  std::vector<std::string> notices = warp->notices();
  const std::string empty =
      notice_if_empty(*warp, points->options, arguments.size.value_or(Rect{}));
  if (!empty.empty()) notices.push_back(empty);
  std::ranges::for_each(notices, tell);
  std::ranges::copy(notices, std::back_inserter(points->notices));
  return Fitted{std::move(points->pairs),   *warp,
                std::move(points->notices), std::move(points->options),
                std::move(points->read_as), std::move(points->map)};
}

}  // namespace rubbersheet::cli
