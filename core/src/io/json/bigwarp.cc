// BigWarp's landmarks, alone or in a saved project: a list for each of their properties.
#include "base/failure.h"
#include "io/json/document.h"
#include "io/words.h"

namespace rubbersheet {

std::optional<Reading> read_bigwarp_json(const JsonValue& document, const Request& /*request*/) {
  const JsonValue* found = &document;
  for (const char* key : {"Transform", "landmarks"}) {
    if (member(*found, key).is_object()) found = &member(*found, key);
  }
  const JsonValue& moving = member(*found, "movingPoints");
  const JsonValue& fixed = member(*found, "fixedPoints");
  if (!moving.is_array() || !fixed.is_array()) return std::nullopt;
  if (moving.size() != fixed.size()) {
    fail(error_code::kBadPoints, message("there are {0} moving points, but {1} fixed points.",
                                         moving.size(), fixed.size()));
  }
  Reading reading{message("BigWarp landmarks, from the moving image to the fixed image"),
                  kFromZeroBased};
  for (std::size_t i = 0; i < moving.size(); ++i) {
    if (moving[i].size() > 2 || fixed[i].size() > 2)
      fail(error_code::kBadPoints, message("these landmarks are three-dimensional."));
    Pair pair = pair_of(json_point(moving[i], i + 1), json_point(fixed[i], i + 1));
    pair.name = text_in(element(member(*found, "names"), i));
    const JsonValue& active = element(member(*found, "active"), i);
    pair.enabled = !active.is_boolean() || active.get<bool>();
    reading.pairs.push_back(std::move(pair));
  }
  return reading;
}

}  // namespace rubbersheet
