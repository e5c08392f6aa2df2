// rubbersheet map: sends positions from standard input through the warp.
#include <cmath>

#include "commands/commands.h"
#include "rubbersheet/mapping.h"

namespace rubbersheet::cli {

Status run_map(const Arguments& arguments) {
  const Result<Fitted> fitted = fit_from(arguments);
  if (!fitted) return fitted.error();
  const Warp& warp = fitted->warp;
  // With the input's size, the pairs are in its pixels, and so are the positions.
  const Result<PositionList> list =
      read_position_list(std::cin, arguments.to_source ? PairSide::target : PairSide::source,
                         arguments.size ? fitted->options : arguments.options, fitted->map);
  if (!list) return list.error();
  if (!list->read_as.empty()) tell(list->read_as);
  tell(notices_of(*list));

  std::vector<Point> places;
  for (const std::optional<Point>& position : list->points)
    places.push_back(position.value_or(Point{NAN, NAN}));
  const Result<std::vector<MappedPoint>> answers =
      (arguments.to_source ? map_to_source : map_to_target)(warp, places, {});
  if (!answers) return answers.error();

  std::size_t number = 0;
  std::size_t lost = 0;
  for (const std::optional<Point>& position : list->points) {
    ++number;
    if (!position) {
      std::cout << "nan nan\n";
      tell(message("Position {0} is blank.", number));
      ++lost;
      continue;
    }
    const Point p = *position;
    const auto& [mapped, several] = (*answers)[number - 1];
    if (!mapped) {
      // The line is kept, so that output and input stay in step.
      std::cout << "nan nan\n";
      tell(
          message("point {0} ({1}, {2}) has no counterpart: the warp has no inverse there, or it "
                  "lies beyond the horizon.",
                  number, p.x, p.y));
      ++lost;
      continue;
    }
    const Point shown = list->back * *mapped;
    std::cout << exact_text(shown.x) << ' ' << exact_text(shown.y) << '\n';
    if (several) {
      tell(
          message("point {0} ({1}, {2}) lies in a fold, where the warp has no single inverse. One "
                  "of its answers is given.",
                  number, p.x, p.y));
    }
  }
  if (lost == 0) return Done{};
  return make_error(error_codes::kNoSolution, counted("{0} point could not be mapped.",
                                                      "{0} points could not be mapped.", lost));
}

}  // namespace rubbersheet::cli
