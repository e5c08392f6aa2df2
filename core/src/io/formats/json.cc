// The formats that are JSON: Allmaps, BigWarp, LabelMe and 3D Slicer. To add one, write a
// JsonReader and list it in read_json().
//
// They share one file because nlohmann-json is slow to compile.
#include <nlohmann/json.hpp>

#include "base/failure.h"
#include "base/limits.h"
#include "io/formats/formats.h"
#include "io/words.h"

namespace rubbersheet {
namespace {

using JsonValue = nlohmann::json;

// Replaces NaN and Infinity, which Java and Python write but JSON does not have, by null. It also
// limits the document's depth and size before the parser sees it.
std::string strict_json(std::string_view text) {
  constexpr int kDeepest = 64;
  std::string strict;
  bool quoted = false;
  int depth = 0;
  std::size_t values = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    const std::string_view rest = text.substr(i);
    if (!quoted && (rest.starts_with("NaN") || rest.starts_with("Infinity"))) {
      if (strict.ends_with('-')) strict.pop_back();
      strict += "null";
      i += c == 'N' ? 2 : 7;
      continue;
    }
    strict += c;
    if (quoted && c == '\\' && i + 1 < text.size()) strict += text[++i];
    if (c == '"') quoted = !quoted;
    if (quoted) continue;
    depth += c == '[' || c == '{' ? 1 : c == ']' || c == '}' ? -1 : 0;
    values += c == ',' || c == '[' || c == '{' ? 1 : 0;
    if (depth > kDeepest || values > limits::kTableCells)
      fail(error_codes::kTooLarge,
           message("this JSON is too large or too deeply nested to be a file of points."));
  }
  return strict;
}

const JsonValue& json_null() {
  static const JsonValue null;
  return null;
}

// Null unless `value` is an object that has `key`.
const JsonValue& member(const JsonValue& value, const char* key) {
  const auto found = value.find(key);
  return found != value.end() ? *found : json_null();
}

// Null unless `value` is an array that is long enough.
const JsonValue& element(const JsonValue& value, std::size_t index) {
  return value.is_array() && index < value.size() ? value[index] : json_null();
}

// Empty unless `value` is a string.
std::string text_in(const JsonValue& value) {
  std::string text = value.is_string() ? value.get<std::string>() : "";
  std::erase(text, '\0');
  return text;
}

// The same, trimmed and in lower case.
std::string keyword_in(const JsonValue& value) { return lower_case(trimmed(text_in(value))); }

// The first two numbers of an array. Empty if they are null or not finite. Fails if `value` is
// anything else, naming the point by its `number`.
std::optional<Point> json_point(const JsonValue& value, std::size_t number) {
  const auto is_absent = [](const JsonValue& v) {
    return v.is_null() || is_missing(text_in(v)) || text_in(v).ends_with("Infinity");
  };
  const JsonValue& x = element(value, 0);
  const JsonValue& y = element(value, 1);
  if (value.is_null() || (value.is_array() && is_absent(x) && is_absent(y))) return std::nullopt;
  const auto is_usable = [](const JsonValue& v) {
    return v.is_number() && std::abs(v.get<double>()) <= limits::kCoordinate;
  };
  if (!is_usable(x) || !is_usable(y)) {
    fail(error_codes::kBadPoints,
         message("point {0} should be two numbers within ±{1}.", number, limits::kCoordinate));
  }
  return Point{x.get<double>(), y.get<double>()};
}

// Allmaps has renamed its keys once, so each is looked up under both names.
const JsonValue& member_or_older(const JsonValue& value, const char* key, const char* older) {
  return member(value, member(value, key).is_null() ? older : key);
}

const JsonValue& pixel_of_control(const JsonValue& control) {
  const JsonValue& properties = member(control, "properties");
  return properties.is_object() ? member_or_older(properties, "resourceCoords", "pixelCoords")
                                : member_or_older(control, "resource", "image");
}

const JsonValue& position_of_control(const JsonValue& control) {
  const JsonValue& geometry = member(control, "geometry");
  return geometry.is_object() ? member(geometry, "coordinates")
                              : member_or_older(control, "geo", "world");
}

// The list of control points of each map.
std::vector<const JsonValue*> maps_in(const JsonValue& document) {
  std::vector<const JsonValue*> maps;
  const JsonValue& list = document.is_array() ? document : member(document, "items");
  for (std::size_t i = 0; i < (list.is_array() ? list.size() : 1); ++i) {
    const JsonValue& map = list.is_array() ? list[i] : document;
    const JsonValue& body = member(map, "body").is_object() ? member(map, "body") : map;
    const JsonValue& controls = member_or_older(body, "features", "gcps");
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
  ask_for_records(error_codes::kAmbiguousPoints,
                  message("this file describes several maps. Set records to one of these:"),
                  std::move(suggestions));
}

// IIIF Georeference Annotations, as Allmaps writes them, and Allmaps's own shorter form. Both join
// pixels to a longitude and a latitude.
std::optional<Reading> read_allmaps(const JsonValue& document, const ReadRequest& request) {
  const std::vector<const JsonValue*> maps = maps_in(document);
  if (maps.empty()) return std::nullopt;
  Reading reading{message("an Allmaps georeference annotation")};
  reading.map = {.units = Units::degrees, .system = kWgs84};
  for (const JsonValue& control : chosen_map(maps, request.options.records)) {
    const std::size_t number = reading.pairs.size() + 1;
    reading.pairs.push_back(pair_of(json_point(pixel_of_control(control), number),
                                    json_point(position_of_control(control), number)));
  }
  return reading;
}

// BigWarp's landmarks, alone or in a saved project. There is an array for each of their properties.
std::optional<Reading> read_bigwarp_json(const JsonValue& document,
                                         const ReadRequest& /*request*/) {
  const JsonValue* found = &document;
  for (const char* key : {"Transform", "landmarks"}) {
    if (member(*found, key).is_object()) found = &member(*found, key);
  }
  const JsonValue& moving = member(*found, "movingPoints");
  const JsonValue& fixed = member(*found, "fixedPoints");
  if (!moving.is_array() || !fixed.is_array()) return std::nullopt;
  if (moving.size() != fixed.size()) {
    fail(error_codes::kBadPoints, message("there are {0} moving points, but {1} fixed points.",
                                          moving.size(), fixed.size()));
  }
  Reading reading{message("BigWarp landmarks, from the moving image to the fixed image"),
                  kFromZeroBased};
  for (std::size_t i = 0; i < moving.size(); ++i) {
    if (moving[i].size() > 2 || fixed[i].size() > 2)
      fail(error_codes::kBadPoints, three_dimensional_message());
    Pair pair = pair_of(json_point(moving[i], i + 1), json_point(fixed[i], i + 1));
    pair.name = text_in(element(member(*found, "names"), i));
    const JsonValue& active = element(member(*found, "active"), i);
    pair.enabled = !active.is_boolean() || active.get<bool>();
    reading.pairs.push_back(std::move(pair));
  }
  return reading;
}

// LabelMe: the labelled shapes of one image.
std::optional<Reading> read_labelme(const JsonValue& document, const ReadRequest& /*request*/) {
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
      reading.landmarks.push_back({json_point(point, reading.landmarks.size() + 1),
                                   points.size() == 1 ? text_in(member(shape, "label")) : ""});
    }
  }
  if (others > 0 && reading.landmarks.empty())
    fail(error_codes::kBadPoints,
         message("this LabelMe file has shapes, but no points. Mark them with Create Point."));
  if (others > 0) {
    reading.notices.push_back(
        {notice_codes::kLeftOut, counted("{0} shape that is not a point was left out.",
                                         "{0} shapes that are not points were left out.", others)});
  }
  return reading;
}

// 3D Slicer's .mrk.json, whose points must lie in one slice.
std::optional<Reading> read_slicer_json(const JsonValue& document, const ReadRequest& /*request*/) {
  const JsonValue& markups = member(document, "markups");
  if (!markups.is_array()) return std::nullopt;
  Reading reading{message("3D Slicer markups"), kFromZeroBased};
  SliceCheck slice;
  for (const JsonValue& markup : markups) {
    const double sign = keyword_in(member(markup, "coordinateSystem")) == "ras" ? -1 : 1;
    if (&markup == &markups.front() && sign < 0)
      reading.from_source = reading.from_target = kFromRas;
    for (const JsonValue& point : member(markup, "controlPoints")) {
      const JsonValue& position = member(point, "position");
      const std::string status = keyword_in(member(point, "positionStatus"));
      Landmark landmark{{}, text_in(member(point, "label"))};
      if (status != "undefined" && status != "missing")
        landmark.position = json_point(position, reading.landmarks.size() + 1);
      // Each markup names its own coordinate system. All are converted to that of the first.
      if (landmark.position)
        landmark.position = sign * reading.from_source.linear.xx * *landmark.position;
      const JsonValue& z = element(position, 2);
      if (landmark.position && z.is_number() && !slice.allows(z.get<double>()))
        fail(error_codes::kBadPoints, three_dimensional_message());
      reading.landmarks.push_back(std::move(landmark));
    }
  }
  return reading;
}

const char* name_of_unsupported_json(const JsonValue& document) {
  const auto has = [&](const char* key) { return !member(document, key).is_null(); };
  if (has("annotations") && has("images")) return "COCO";
  if (has("_via_img_metadata") || has("_via_settings")) return "VGG Image Annotator";
  if (has("features") || has("geometry") || member(element(document, 0), "geometry").is_object())
    return "GeoJSON";
  if (has("people")) return "OpenPose";
  if (has("version") && (has("groups") || (has("landmarks") && has("labels"))))
    return "menpo LJSON";
  return nullptr;
}

// Like a FormatReader, for a document that has been parsed.
using JsonReader = std::optional<Reading>(const JsonValue& document, const ReadRequest& request);

}  // namespace

std::optional<Reading> read_json(std::string_view text, const ReadRequest& request) {
  // A table's title can start with a bracket too, so the next character must also suit JSON.
  const std::string_view start = trimmed(text.substr(0, 4096));
  const std::string_view second = start.empty() ? start : trimmed(start.substr(1));
  if (!(start.starts_with('{') && (second.starts_with('"') || second.starts_with('}'))) &&
      !(start.starts_with('[') && (second.starts_with('{') || second.starts_with('['))))
    return std::nullopt;

  const std::string strict = strict_json(text);
  JsonValue document;
  try {
    document = JsonValue::parse(strict);
  } catch (const JsonValue::parse_error& error) {
    const std::string_view before = std::string_view(strict).substr(0, error.byte - 1);
    fail_at(1 + static_cast<int>(std::ranges::count(before, '\n')),
            message("the JSON is broken or cut short."));
  } catch (const JsonValue::out_of_range&) {
    fail(error_codes::kBadPoints, message("the JSON is broken or cut short."));
  }
  for (JsonReader* reader : {read_bigwarp_json, read_allmaps, read_labelme, read_slicer_json}) {
    if (std::optional<Reading> reading = reader(document, request)) return reading;
  }
  if (const char* name = name_of_unsupported_json(document)) refuse_format(name);
  fail(
      error_codes::kBadPoints,
      message(
          "this JSON is not from BigWarp, Allmaps, LabelMe or 3D Slicer. Save the points as CSV."));
}

}  // namespace rubbersheet
