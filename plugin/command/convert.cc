// rubbersheet convert
#include <iostream>

#include "commands.h"

namespace rubbersheet::cli {

Status run_convert(const Arguments& arguments) {
  const Result<Given> points = points_from(arguments);
  if (!points) return points.error();
  const Exported exported = export_points(points->pairs, arguments.format);
  if (!exported.notice.empty()) tell(exported.notice);
  std::cout << exported.text;
  return Done{};
}

}  // namespace rubbersheet::cli
