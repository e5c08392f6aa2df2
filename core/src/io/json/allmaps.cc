// IIIF Georeference Annotations, as Allmaps writes them, and its own shorter form. Both join pixels
// to a longitude and a latitude, and each has had two sets of names.
#include "base/failure.h"
#include "io/formats/records.h"
#include "io/json/document.h"
#include "io/words.h"

namespace rubbersheet {
namespace {

const JsonValue& either(const JsonValue& value, const char* key, const char* older) {
  return member(value, member(value, key).is_null() ? older : key);
}

const JsonValue& pixel_of_control(const JsonValue& control) {
  const JsonValue& properties = member(control, "properties");
  return properties.is_object() ? either(properties, "resourceCoords", "pixelCoords")
                                : either(control, "resource", "image");
}

const JsonValue& place_of_control(const JsonValue& control) {
  const JsonValue& geometry = member(control, "geometry");
  return geometry.is_object() ? member(geometry, "coordinates") : either(control, "geo", "world");
}

// The list of control points of each map.
std::vector<const JsonValue*> maps_in(const JsonValue& document) {
  std::vector<const JsonValue*> maps;
  const JsonValue& list = document.is_array() ? document : member(document, "items");
  for (std::size_t i = 0; i < (list.is_array() ? list.size() : 1); ++i) {
    const JsonValue& map = list.is_array() ? list[i] : document;
    const JsonValue& body = member(map, "body").is_object() ? member(map, "body") : map;
    const JsonValue& controls = either(body, "features", "gcps");
    if (controls.is_array() && (pixel_of_control(element(controls, 0)).is_array() ||
                                text_in(member(map, "motivation")) == "georeferencing"))
      maps.push_back(&controls);
  }
  return maps;
}

const JsonValue& chosen_map(std::span<const JsonValue* const> maps, const std::string& records) {
  if (maps.size() == 1) return *maps[0];
  std::vector<Suggestion> suggestions;
  for (const JsonValue* map : maps) {
    const std::string number = std::to_string(suggestions.size() + 1);
    if (trimmed(records) == number) return *map;
    suggestions.push_back({number, counted("{0} pair", "{0} pairs", map->size())});
  }
  ask_for_records(error_code::kAmbiguousPoints,
                  message("this file describes several maps. Set records to one of these:"),
                  std::move(suggestions));
}

}  // namespace

std::optional<Reading> read_allmaps(const JsonValue& document, const Request& request) {
  const std::vector<const JsonValue*> maps = maps_in(document);
  if (maps.empty()) return std::nullopt;
  Reading reading{message("an Allmaps georeference annotation")};
  reading.map = {.units = Units::degrees, .system = kWgs84};
  for (const JsonValue& control : chosen_map(maps, request.options.records)) {
    const std::size_t number = reading.pairs.size() + 1;
    reading.pairs.push_back(pair_of(json_point(pixel_of_control(control), number),
                                    json_point(place_of_control(control), number)));
  }
  return reading;
}

}  // namespace rubbersheet
