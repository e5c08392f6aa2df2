// The steps that the subcommands share.
#include "commands/commands.h"

#include "rubbersheet/placement.h"

namespace rubbersheet::cli {

Result<PointSet> points_as_measured(const Options& options) {
  Result<PointSet> points = load_points(options);
  if (points && !points->read_as.empty()) tell(points->read_as);
  if (points) tell(notices_of(*points));
  return points;
}

Result<PlacedPoints> points_from(const Arguments& arguments) {
  Result<PointSet> points = points_as_measured(arguments.options);
  if (!points) return points.error();
  Result<Placed> placed = place_points(points->pairs, arguments.options, arguments.size);
  if (!placed) return placed.error();
  std::vector<Notice> notices = notices_of(*placed);
  // Points that could not be scaled, for lack of a size, are not expected to look like pixels.
  if (arguments.size || arguments.options.points_size.empty())
    append(notices, notices_about(placed->pairs, placed->options, arguments.size));
  if (points->map) {
    const Result<MapFrame> map = place_map(*points->map, arguments.options, arguments.size);
    if (!map) return map.error();
    points->map = *map;
  }
  tell(notices);
  add_notices(*points, notices);
  return PlacedPoints{std::move(placed->pairs), std::move(placed->options), notices_of(*points),
                      std::move(points->read_as), std::move(points->map)};
}

Result<Fitted> fit_from(const Arguments& arguments) {
  Result<PlacedPoints> points = points_from(arguments);
  if (!points) return points.error();
  const Result<Warp> warp = fit(points->pairs, points->options, {.input = arguments.size});
  if (!warp) return warp.error();
  std::vector<Notice> notices = notices_of(*warp);
  const std::string empty =
      notice_if_empty(*warp, points->options, arguments.size.value_or(Rect{}));
  if (!empty.empty()) notices.push_back({notice_codes::kEmptyResult, empty});
  tell(notices);
  append(points->notices, notices);
  return Fitted{std::move(*points), *warp};
}

const char* choice_name(const Options& options, const char* option) {
  const OptionSpec& spec = *find_option(option);
  return spec.choices[std::get<int>(spec.get(options))].name;
}

}  // namespace rubbersheet::cli
