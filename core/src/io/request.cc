// Parsing the options `columns` and `records`.
#include "io/request.h"

#include "base/failure.h"
#include "io/words.h"

namespace rubbersheet {
namespace {

// Takes `name=`, `from=` or `units=`. False for any other key, which is then part of a column's
// name.
bool read_setting(const std::string& key, std::string_view value, Columns& columns) {
  if (key == "name") {
    columns.name = value;
  } else if (key == "from") {
    const double line = parse_number(value).value_or(0);
    if (!(line >= 1 && line <= 1e9) || line != std::floor(line))
      fail(error_codes::kBadOption,
           message("In columns, “from” must be a line’s number, and not “{0}”.", excerpt(value)));
    columns.from = static_cast<int>(line);
  } else if (key == "units") {
    const std::string word = lower_case(value);
    if (!is_among(word, "pixels map degrees")) {
      fail(error_codes::kBadOption,
           message("In columns, “units” must be pixels, map or degrees, and not “{0}”.",
                   excerpt(value)));
    }
    columns.units = word == "pixels" ? Units::pixels
                    : word == "map"  ? Units::projected
                                     : Units::degrees;
  } else {
    return false;
  }
  return true;
}

Columns parse_columns(std::string_view text) {
  Columns columns;
  for (std::string_view rest = trimmed(text); !rest.empty();) {
    const std::size_t end = std::min(rest.find(','), rest.size());
    const std::string_view item = trimmed(rest.substr(0, end));
    rest.remove_prefix(std::min(end + 1, rest.size()));
    const std::size_t equals = item.find('=');
    if (equals == item.npos || !read_setting(lower_case(trimmed(item.substr(0, equals))),
                                             trimmed(item.substr(equals + 1)), columns)) {
      columns.coordinates.emplace_back(item);
    }
  }
  const std::size_t count = columns.coordinates.size();
  if ((count != 0 && count != 2 && count != 4) || std::ranges::count(columns.coordinates, "") > 0) {
    fail(error_codes::kBadOption,
         message("columns is “{0}”, but should name four columns, or two for one image’s points, "
                 "with commas between them.",
                 excerpt(text)));
  }
  return columns;
}

}  // namespace

// With two files, a semicolon gives each its own settings. Without one, the first two of four
// coordinates belong to the sources' file, and the last two to the targets'.
Columns columns_for(Role role, const Options& options) {
  const std::string_view text = options.columns;
  if (const std::size_t semicolon = text.find(';'); semicolon != text.npos) {
    const Columns first = parse_columns(text.substr(0, semicolon));
    const Columns second = parse_columns(text.substr(semicolon + 1));
    return role == Role::targets ? second : first;
  }
  Columns columns = parse_columns(text);
  if (role != Role::pairs && columns.coordinates.size() == 4) {
    const auto unwanted = columns.coordinates.begin() + (role == Role::sources ? 2 : 0);
    columns.coordinates.erase(unwanted, unwanted + 2);
  }
  return columns;
}

std::optional<std::array<std::size_t, 2>> chosen_records(const std::string& records,
                                                         const std::vector<std::string>& names,
                                                         int first) {
  if (trimmed(records).empty()) return std::nullopt;
  const auto index_of = [&](std::string_view word) -> std::size_t {
    const double index = parse_number(word).value_or(-1e9) - first;
    if (index >= 0 && index < static_cast<double>(names.size()) && index == std::floor(index)) {
      return static_cast<std::size_t>(index);
    }
    const auto named = std::ranges::find(names, word);
    if (named != names.end() && !word.empty()) return named - names.begin();
    fail(error_codes::kBadOption,
         message("records is “{0}”, but should be two numbers from {1} to {2}, or two image names, "
                 "with a comma between them.",
                 excerpt(records), first, std::ssize(names) - 1 + first));
  };
  const std::string_view both = records;
  const std::size_t comma = std::min(both.find(','), both.size());
  return std::array{index_of(trimmed(both.substr(0, comma))),
                    index_of(trimmed(both.substr(std::min(comma + 1, both.size()))))};
}

void ask_for_option(const char* option, Code code, std::string reason,
                    std::vector<Suggestion> suggestions) {
  throw Failure({.message = std::move(reason),
                 .option = option,
                 .suggestions = std::move(suggestions),
                 .code = code});
}

void ask_for_records(Code code, std::string question, std::vector<Suggestion> suggestions) {
  constexpr std::size_t kMostListed = 30;
  for (std::size_t i = 0; i < std::min(kMostListed, suggestions.size()); ++i)
    question += "\n  " + suggestions[i].value + "  " + suggestions[i].meaning;
  if (suggestions.size() > kMostListed) question += "\n  …";
  ask_for_option("records", code, std::move(question), std::move(suggestions));
}

}  // namespace rubbersheet
