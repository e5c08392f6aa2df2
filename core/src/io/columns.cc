#include "io/columns.h"

#include "base/failure.h"
#include "io/reading.h"
#include "io/words.h"

namespace rubbersheet {
namespace {

// False if `key` is none of ours, and so part of a column's name.
bool read_setting(const std::string& key, std::string_view value, Columns& columns) {
  if (key == "name") {
    columns.name = value;
  } else if (key == "from") {
    const double line = parse_number(value).value_or(0);
    if (!(line >= 1 && line <= 1e9) || line != std::floor(line))
      fail(error_code::kBadOption,
           message("In columns, “from” must be a line’s number, and not “{0}”.", excerpt(value)));
    columns.from = static_cast<int>(line);
  } else if (key == "units") {
    const std::string word = lower_case(value);
    if (!is_among(word, "pixels map degrees")) {
      fail(error_code::kBadOption,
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
    fail(error_code::kBadOption,
         message("columns is “{0}”, but should name four columns, or two for one image’s points, "
                 "with commas between them.",
                 excerpt(text)));
  }
  return columns;
}

}  // namespace

Columns columns_for(Role role, const Options& options) {
  const std::string_view text = options.columns;
  if (const std::size_t parting = text.find(';'); parting != text.npos) {
    const Columns first = parse_columns(text.substr(0, parting));
    const Columns second = parse_columns(text.substr(parting + 1));
    return role == Role::targets ? second : first;
  }
  Columns columns = parse_columns(text);
  if (role != Role::pairs && columns.coordinates.size() == 4) {
    const auto unwanted = columns.coordinates.begin() + (role == Role::sources ? 2 : 0);
    columns.coordinates.erase(unwanted, unwanted + 2);
  }
  return columns;
}

}  // namespace rubbersheet
