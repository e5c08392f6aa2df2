#include "io/json/document.h"

#include "base/failure.h"
#include "base/limits.h"
#include "io/formats/foreign.h"
#include "io/words.h"

namespace rubbersheet {
namespace {

const JsonValue& json_null() {
  static const JsonValue null;
  return null;
}

// Java and Python write NaN and Infinity, which JSON does not have. They become null.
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
      fail(error_code::kTooLarge,
           message("this JSON is too large or too deeply nested to be a file of points."));
  }
  return strict;
}

const char* name_of_foreign_json(const JsonValue& document) {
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

}  // namespace

const JsonValue& member(const JsonValue& value, const char* key) {
  const auto found = value.find(key);
  return found != value.end() ? *found : json_null();
}

const JsonValue& element(const JsonValue& value, std::size_t index) {
  return value.is_array() && index < value.size() ? value[index] : json_null();
}

std::string text_in(const JsonValue& value) {
  std::string text = value.is_string() ? value.get<std::string>() : "";
  std::erase(text, '\0');
  return text;
}

std::string keyword_in(const JsonValue& value) { return lower_case(trimmed(text_in(value))); }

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
    fail(error_code::kBadPoints,
         message("point {0} should be two numbers within ±{1}.", number, limits::kCoordinate));
  }
  return Point{x.get<double>(), y.get<double>()};
}

std::optional<Reading> read_json(std::string_view text, const Request& request) {
  // A table's title can start with a bracket too.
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
    fail(error_code::kBadPoints, message("the JSON is broken or cut short."));
  }
  for (JsonReader* reader : {read_bigwarp_json, read_allmaps, read_labelme, read_slicer_json}) {
    if (std::optional<Reading> reading = reader(document, request)) return reading;
  }
  if (const char* name = name_of_foreign_json(document)) refuse_format(name);
  fail(
      error_code::kBadPoints,
      message(
          "this JSON is not from BigWarp, Allmaps, LabelMe or 3D Slicer. Save the points as CSV."));
}

}  // namespace rubbersheet
