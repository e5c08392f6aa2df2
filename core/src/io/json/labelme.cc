// LabelMe: the labelled shapes of one image.
#include "base/failure.h"
#include "io/json/document.h"

namespace rubbersheet {

std::optional<Reading> read_labelme(const JsonValue& document, const Request& /*request*/) {
  const JsonValue& shapes = member(document, "shapes");
  if (!shapes.is_array()) return std::nullopt;
  Reading reading{message("LabelMe points")};
  std::size_t others = 0;
  for (const JsonValue& shape : shapes) {
    const JsonValue& points = member(shape, "points");
    const std::string type = keyword_in(member(shape, "shape_type"));
    // An outline's corners are landmarks only if the file has nothing else.
    const bool is_outline = type.empty() || type == "polygon" || type == "linestrip";
    if (!points.is_array() ||
        !(type == "point" || type == "points" || (is_outline && shapes.size() == 1))) {
      ++others;
      continue;
    }
    for (const JsonValue& point : points) {
      reading.marks.push_back({json_point(point, reading.marks.size() + 1),
                               points.size() == 1 ? text_in(member(shape, "label")) : ""});
    }
  }
  if (others > 0 && reading.marks.empty())
    fail(error_code::kBadPoints,
         message("this LabelMe file has shapes, but no points. Mark them with Create Point."));
  if (others > 0) {
    reading.notices.push_back(
        {notice_code::kLeftOut, counted("{0} shape that is not a point was left out.",
                                        "{0} shapes that are not points were left out.", others)});
  }
  return reading;
}

}  // namespace rubbersheet
