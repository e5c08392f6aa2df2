// rubbersheet convert: writes the pairs in another format.
#include "commands/commands.h"

namespace rubbersheet::cli {

Status run_convert(const Arguments& arguments) {
  const Result<PlacedPoints> points = points_from(arguments);
  if (!points) return points.error();
  const Exported exported = export_points(points->pairs, arguments.format);
  tell(notices_of(exported));
  std::cout << exported.text;
  return Done{};
}

}  // namespace rubbersheet::cli
