#include "commands.h"

#include <iostream>

#include "rubbersheet/message.h"

namespace rubbersheet::cli {

void tell(const std::string& text) { std::cerr << "rubbersheet: " << text << '\n'; }

Result<PointSet> points_from(const Arguments& arguments) {
  Result<PointSet> points = load_points(arguments.options);
  if (points) std::ranges::for_each(points->notices, tell);
  return points;
}

Result<Fitted> fit_from(const Arguments& arguments) {
  Result<PointSet> points = points_from(arguments);
  if (!points) return points.error();
  const Result<Warp> warp = fit(points->pairs, arguments.options, {.input = arguments.size});
  if (!warp) return warp.error();
  std::ranges::for_each(warp->notices(), tell);
  std::ranges::copy(warp->notices(), std::back_inserter(points->notices));
  return Fitted{std::move(points->pairs), *warp, std::move(points->notices)};
}

}  // namespace rubbersheet::cli
