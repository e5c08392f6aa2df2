// What the subcommands' JSON has in common. Scripts read its keys: add to them, and never rename
// one.
#pragma once

#include <nlohmann/json.hpp>
#include <optional>
#include <span>

#include "rubbersheet/result.h"

namespace rubbersheet::cli {

using Json = nlohmann::ordered_json;

/// Names of pairs and files need not be valid UTF-8.
inline std::string json_text(const Json& json) {
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

template <class T>
Json or_null(const std::optional<T>& value) {
  return value ? Json(*value) : Json();
}

inline Json text_or_null(const std::string& text) { return text.empty() ? Json() : Json(text); }

/// Sets "notices" to the sentences, and "notice_codes" to the code of each.
inline void set_notices(Json& json, std::span<const Notice> notices) {
  json["notices"] = Json::array();
  json["notice_codes"] = Json::array();
  for (const Notice& notice : notices) {
    json["notices"].push_back(notice.message);
    json["notice_codes"].push_back(notice.code.name);
  }
}

}  // namespace rubbersheet::cli
