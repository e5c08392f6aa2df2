// 3D Slicer's .mrk.json, whose points must lie in one slice.
#include "base/failure.h"
#include "io/formats/slicer.h"
#include "io/json/document.h"
#include "io/words.h"

namespace rubbersheet {

std::optional<Reading> read_slicer_json(const JsonValue& document, const Request& /*request*/) {
  const JsonValue& markups = member(document, "markups");
  if (!markups.is_array()) return std::nullopt;
  Reading reading{message("3D Slicer markups"), kFromZeroBased};
  Flatness flatness;
  for (const JsonValue& markup : markups) {
    const double sign = keyword_in(member(markup, "coordinateSystem")) == "ras" ? -1 : 1;
    if (&markup == &markups.front() && sign < 0)
      reading.from_source = reading.from_target = kFromRas;
    for (const JsonValue& point : member(markup, "controlPoints")) {
      const JsonValue& position = member(point, "position");
      const std::string status = keyword_in(member(point, "positionStatus"));
      Mark mark{{}, text_in(member(point, "label"))};
      if (status != "undefined" && status != "missing")
        mark.place = json_point(position, reading.marks.size() + 1);
      // Each markup has axes of its own, and the first one's are the file's.
      if (mark.place) mark.place = sign * reading.from_source.linear.xx * *mark.place;
      const JsonValue& z = element(position, 2);
      if (mark.place && z.is_number() && !flatness.allows(z.get<double>()))
        fail(error_code::kBadPoints, message("these landmarks are three-dimensional."));
      reading.marks.push_back(std::move(mark));
    }
  }
  return reading;
}

}  // namespace rubbersheet
