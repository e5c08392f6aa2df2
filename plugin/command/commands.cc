#include "commands.h"

#include <iostream>

#include "rubbersheet/message.h"
#include "rubbersheet/placement.h"

namespace rubbersheet::cli {

void tell(const std::string& text) { std::cerr << "rubbersheet: " << text << '\n'; }

Result<Given> points_from(const Arguments& arguments) {
  Result<PointSet> points = load_points(arguments.options);
  if (!points) return points.error();
  Result<Placed> placed = place_points(points->pairs, arguments.options, arguments.size);
  if (!placed) return placed.error();
  if (!placed->notice.empty()) points->notices.push_back(placed->notice);
  std::ranges::for_each(points->notices, tell);
  return Given{std::move(placed->pairs), std::move(placed->options), std::move(points->notices)};
}

Result<Fitted> fit_from(const Arguments& arguments) {
  Result<Given> points = points_from(arguments);
  if (!points) return points.error();
  const Result<Warp> warp = fit(points->pairs, points->options, {.input = arguments.size});
  if (!warp) return warp.error();
  std::ranges::for_each(warp->notices(), tell);
  std::ranges::copy(warp->notices(), std::back_inserter(points->notices));
  return Fitted{std::move(points->pairs), *warp, std::move(points->notices),
                std::move(points->options)};
}

}  // namespace rubbersheet::cli
