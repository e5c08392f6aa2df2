// The formats that are JSON. This folder is one translation unit, for the library is slow to
// compile.
#pragma once

#include <nlohmann/json.hpp>

#include "io/reading.h"

namespace rubbersheet {

using JsonValue = nlohmann::json;

/// Null unless `value` is an object that has `key`.
const JsonValue& member(const JsonValue& value, const char* key);
/// Null unless `value` is an array that is long enough.
const JsonValue& element(const JsonValue& value, std::size_t index);
/// Empty unless it is a string.
std::string text_in(const JsonValue& value);
/// The same, trimmed and in lower case.
std::string keyword_in(const JsonValue& value);

/// The first two of an array of numbers. Empty if they are null or not finite. Fails if it is
/// anything else, naming the point by its `number`.
std::optional<Point> json_point(const JsonValue& value, std::size_t number);

/// Each gives nothing unless the document is in its format, and fails if it is but is broken.
using JsonReader = std::optional<Reading>(const JsonValue& document, const Request& request);
JsonReader read_bigwarp_json, read_allmaps, read_labelme, read_slicer_json;

}  // namespace rubbersheet
