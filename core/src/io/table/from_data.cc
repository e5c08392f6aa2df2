// Finding a table's layout from what its columns hold, where no header names the coordinates. Two
// or four columns of numbers are taken for them, after an index has been dropped. If anything
// suggests otherwise, the layout gets a doubt, and the user is asked.
#include "base/failure.h"
#include "io/table/layout.h"
#include "io/table/names.h"
#include "io/words.h"

namespace rubbersheet {
namespace {

using Rows = std::span<const TableRow>;

// Whether a row of numbers is a header.
enum class IsHeader { no, yes, unclear };

// BigWarp's rows are: name, true or false, moving x and y, fixed x and y.
bool is_bigwarp(const TableRow& row) {
  return row.width() >= 6 && parse_boolean(row.cell(1)) && !looks_numeric(row.cell(1));
}

// A title may have numbers in it too. It is told from data by being mostly words, and by differing
// in shape from the next row.
std::size_t first_row_of_numbers(Rows rows) {
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const TableRow& row = rows[i];
    if (row.comment || row.values() < 2) continue;
    const bool is_like_next = i + 1 == rows.size() || (rows[i + 1].values() == row.values() &&
                                                       rows[i + 1].width() == row.width());
    if (2 * row.values() >= row.width() || is_like_next) return i;
  }
  fail(error_codes::kBadPoints,
       message("no points were found. Each row should have four numbers: source x and y, then "
               "target x and y."));
}

// Enough rows to tell what each column holds.
std::vector<TableRow> sample_from(const Table& table, std::size_t first) {
  std::vector<TableRow> sample;
  const std::size_t end = table.end_of_points(first);
  for (std::size_t i = first; i < end && sample.size() < 20; ++i) {
    if (!table.rows[i].comment) sample.push_back(table.rows[i]);
  }
  return sample;
}

// pandas heads unnamed columns 0, 1, 2 and so on, and leaves the corner above its index blank.
// Without that corner, the row is a header only if the rows below are unlike it.
IsHeader is_numbered_header(const Table& table, std::size_t index) {
  const TableRow& row = table.rows[index];
  const std::size_t numbers = row.numbers();
  if (index + 1 == table.rows.size() || numbers < 2 || is_bigwarp(row)) return IsHeader::no;
  const bool has_corner = row.cell(0).empty();
  std::size_t next = has_corner && row.cell(1) == "1" ? 1 : 0;
  for (const std::string& cell : row.cells) {
    if (!looks_numeric(cell)) continue;
    // A spreadsheet may have rewritten the header as 0.0, 1.0, 2.0. With only two columns, that is
    // more likely the point (0, 1).
    const bool is_next =
        numbers > 2 ? any_number(cell) == static_cast<double>(next) : cell == std::to_string(next);
    if (!is_next) return IsHeader::no;
    ++next;
  }
  const std::vector<TableRow> below = sample_from(table, index + 1);
  if (has_corner || (!below.empty() && below[0].values() > row.values())) return IsHeader::yes;
  bool are_like_it = true;
  bool share_a_value = false;
  for (const TableRow& other : below) {
    for (std::size_t i = 0; i < other.cells.size(); ++i) {
      const std::optional<double> value = any_number(other.cell(i));
      if (!value) continue;
      are_like_it = are_like_it && *value >= 0 && *value < 10 && *value == std::floor(*value);
      share_a_value = share_a_value || other.cell(i) == row.cell(i);
    }
  }
  if (numbers > 2) return are_like_it ? IsHeader::unclear : IsHeader::yes;
  if (table.delimiter == ' ') return IsHeader::no;
  return are_like_it || share_a_value ? IsHeader::unclear : IsHeader::yes;
}

// Joining or selecting pandas's columns leaves a header such as 0,1,0,1 or 1,0,3,2 or 1,2,3,4. That
// is surely a header only if it has the blank corner.
IsHeader is_rearranged_header(const Table& table, std::size_t index) {
  const TableRow& row = table.rows[index];
  const bool has_corner = row.cell(0).empty();
  std::string digits;
  for (std::size_t i = has_corner ? 1 : 0; i < row.width(); ++i) {
    if (row.cell(i).size() != 1) return IsHeader::no;
    digits += row.cell(i);
  }
  const bool is_picked = std::ranges::is_permutation(digits, std::string_view("0123")) ||
                         std::ranges::is_permutation(digits, std::string_view("1234"));
  if (table.delimiter == ' ' || (!is_picked && digits != "0101") || index + 1 == table.rows.size())
    return IsHeader::no;
  const std::vector<TableRow> below = sample_from(table, index + 1);
  if (has_corner) return !below.empty() && !below[0].cell(0).empty() ? IsHeader::yes : IsHeader::no;
  const auto is_unlike_it = [](const TableRow& other) {
    return std::ranges::any_of(other.cells, [](auto& cell) { return any_number(cell) >= 10; });
  };
  const bool stands_out = below.size() > 1 && std::ranges::all_of(below, is_unlike_it);
  return stands_out ? IsHeader::unclear : IsHeader::no;
}

// `12 4` above twelve rows of four, as some programs give a matrix its size.
bool gives_size(const Table& table, std::size_t index) {
  const TableRow& row = table.rows[index];
  const std::size_t below = table.rows.size() - index - 1;
  return row.width() == 2 && below > 0 && row.cell(0) == std::to_string(below) &&
         row.cell(1) == std::to_string(table.rows[index + 1].width());
}

// Sets the first row of points, skipping a header of numbers or a row that gives the size.
void find_start(const Table& table, TableLayout& layout) {
  layout.first = first_row_of_numbers(table.rows);
  const int line = table.rows[layout.first].line;
  IsHeader numbered = is_numbered_header(table, layout.first);
  if (numbered == IsHeader::no) numbered = is_rearranged_header(table, layout.first);
  const bool sized = gives_size(table, layout.first);
  if (numbered == IsHeader::yes) {
    layout.header = layout.first++;
  } else if (sized && table.rows[layout.first + 1].width() > 2) {
    layout.count_row = layout.first++;
  } else if (numbered == IsHeader::unclear || (sized && table.rows.size() - layout.first > 3)) {
    layout.doubt = message(
        "line {0} could be a header or a point. Add from={0} to columns if the "
        "points start there, and otherwise from={1}.",
        line, table.rows[layout.first + 1].line);
  }
}

// Looks in the three rows above the data for a count, for the title of an ArcGIS link table, and
// for a header with names that we do not know.
void find_preamble(const Table& table, TableLayout& layout) {
  for (std::size_t i = layout.first, seen = 0; i-- > 0 && seen < 3;) {
    const TableRow& row = table.rows[i];
    if (row.comment) continue;
    ++seen;
    if (layout.header == i || layout.count_row == i) continue;
    const bool is_as_wide =
        row.width() == layout.width ||
        (row.width() > 1 && column_names(table, i, layout.first).size() == layout.width);
    if (row.count() && !layout.count_row) {
      layout.count_row = i;
    } else if (normalised_name(std::string(row.cell(0)) + std::string(row.cell(1))) ==
               "linktable") {
      layout.map.units = Units::map;
    } else if (is_as_wide && !layout.header) {
      layout.header = i;
    }
  }
  if (layout.header) layout.names = column_names(table, *layout.header, layout.first);
}

// Makes each column of numbers a candidate coordinate, and the first column of text the names.
void classify_columns(Rows sample, TableLayout& layout) {
  for (std::size_t column = 0; column < layout.width; ++column) {
    const auto count = [&](const auto& test) {
      return std::ranges::count_if(sample,
                                   [&](const TableRow& row) { return test(row.cell(column)); });
    };
    const auto blank = count([](std::string_view cell) { return cell.empty(); });
    const auto values = count(is_value);
    if (looks_numeric(sample[0].cell(column)) || 2 * values > std::ssize(sample) ||
        (values > 0 && values + blank == std::ssize(sample))) {
      layout.coordinates.push_back(column);
    } else if (!layout.name && blank < std::ssize(sample)) {
      layout.name = column;
    }
  }
}

// How far apart a column's lowest and highest numbers are.
double range_of(Rows sample, std::size_t column) {
  std::vector<double> values;
  for (const TableRow& row : sample) {
    if (const std::optional<double> value = any_number(row.cell(column));
        value && std::isfinite(*value))
      values.push_back(*value);
  }
  return values.empty() ? 0 : std::ranges::max(values) - std::ranges::min(values);
}

// True if the coordinate `which` of four looks like an index, from which rows may have been
// deleted. A true coordinate can count up too, but the same axis of the other side then has a
// similar range.
bool seems_an_index(const Table& table, Rows sample, const TableLayout& layout, std::size_t which) {
  const std::size_t column = layout.coordinates[which];
  std::optional<double> last;
  for (const TableRow& row : sample) {
    const std::optional<double> value = any_number(row.cell(column));
    if (!value || *value != std::floor(*value) || (last && *value <= *last)) return false;
    last = value;
  }
  const double range = range_of(sample, column);
  const double other_range = range_of(sample, layout.coordinates[(which + 2) % 4]);
  const bool counts = sample.size() > 2
                          ? range <= 3.0 * static_cast<double>(sample.size())
                          : which == 0 && table.counts_from_start(column, layout.first);
  const bool is_consecutive = range + 1 == static_cast<double>(sample.size());
  return counts && (is_consecutive ? other_range > 2 * range || other_range < range / 2
                                   : which == 0 && other_range > 5 * range);
}

// The two columns after an x and a y may be scores, which lie between 0 and 1, or constant flags. A
// single row is suspected only if it looks like `index x y score`.
bool seems_a_score(Rows sample, const TableLayout& layout, std::size_t which) {
  const auto range = [&](std::size_t i) { return range_of(sample, layout.coordinates[i]); };
  const bool are_fractions = std::ranges::all_of(sample, [&](const TableRow& row) {
    const double value = any_number(row.cell(layout.coordinates[which])).value_or(0);
    return value > 0 && value < 1 && value != 0.5;
  });
  constexpr double kWide = 20;
  if (sample.size() == 1) {
    return are_fractions && is_among(sample[0].cell(layout.coordinates[0]), "0 1") &&
           any_number(sample[0].cell(layout.coordinates[1])) > kWide;
  }
  const bool are_flags = sample.size() > 2 && range(2) + range(3) == 0 &&
                         looks_numeric(sample[1].cell(layout.coordinates[which]));
  return (are_fractions || are_flags) && range(which - 2) > kWide;
}

// Drops the first column of numbers if it is named as an index, or if it counts the rows and there
// is an odd number of columns.
void drop_index(const Table& table, TableLayout& layout) {
  std::vector<std::size_t>& columns = layout.coordinates;
  if (columns.empty()) return;
  const bool is_named_as_index =
      columns[0] < layout.names.size() &&
      (layout.names[columns[0]].empty() || layout.names[columns[0]] == "#" ||
       is_among(normalised_name(layout.names[columns[0]]), "index id") ||
       (layout.names[columns[0]] == "Unnamed: 0" && columns.size() % 2 == 1));
  if (is_named_as_index ||
      (columns.size() % 2 == 1 && table.counts_from_start(columns[0], layout.first)))
    columns.erase(columns.begin());
}

// True if the rows are named x and y, or x1, y1, x2 and y2, so that each point is a column.
bool is_transposed(Rows sample, const TableLayout& layout) {
  if (!layout.name || (sample.size() != 2 && sample.size() != 4)) return false;
  std::vector<std::string> names;
  for (const TableRow& row : sample) names.push_back(normalised_name(row.cell(*layout.name)));
  const NamedSides sides = sides_in(names);
  std::size_t axes = 0;
  for (const NamedSide& side : sides.known) axes += side.columns[0].size() + side.columns[1].size();
  return axes == sample.size();
}

// Why the candidate columns may not be the coordinates, or an empty string.
std::string doubt_about_data(const Table& table, Rows sample, const TableLayout& layout) {
  const std::vector<std::size_t>& columns = layout.coordinates;
  if (is_transposed(sample, layout))
    return message("the rows are named as coordinates. If each point is a column, transpose them.");
  if (layout.header) {
    std::vector<std::string> names;
    for (const std::size_t column : columns) {
      const std::string name = column < layout.names.size() ? layout.names[column] : "";
      names.push_back(looks_numeric(name) ? exact_text(*any_number(name)) : normalised_name(name));
    }
    if (!are_default_names(names)) {
      return message("the names on line {0} do not say which columns are the coordinates.",
                     table.rows[*layout.header].line);
    }
  }
  if (columns.size() != 2 && columns.size() != 4) {
    return message(
        "line {0}: {1}", sample[0].line,
        message("it is unclear which of the {0} numbers in this row are the coordinates.",
                columns.size()));
  }
  for (std::size_t which = 0; which < 4 && columns.size() == 4; ++which) {
    if (seems_an_index(table, sample, layout, which))
      return message("column {0} counts up, as an index does and a coordinate does not.",
                     columns[which] + 1);
  }
  for (std::size_t which = 2; which < columns.size(); ++which) {
    if (seems_a_score(sample, layout, which))
      return message("column {0} looks like a score or a flag, and not like a coordinate.",
                     columns[which] + 1);
  }
  return {};
}

}  // namespace

TableLayout layout_from_data(const Table& table, std::optional<std::size_t> first) {
  TableLayout layout{.first = first.value_or(0)};
  if (!first) find_start(table, layout);
  const std::vector<TableRow> sample = sample_from(table, layout.first);
  if (sample.empty()) fail(error_codes::kBadPoints, message("the file has no points in it."));
  const TableRow& start = sample[0];
  layout.width = start.width();
  if (is_bigwarp(start)) {
    if (layout.width == 8 && looks_numeric(start.cell(6)) && looks_numeric(start.cell(7))) {
      fail_at(start.line, three_dimensional_message());
    }
    return {.coordinates = {2, 3, 4, 5},
            .name = 0,
            .enabled = 1,
            .dialect = Dialect::bigwarp,
            .width = layout.width,
            .first = layout.first};
  }

  const auto all_rows = [&](const auto& test) { return std::ranges::all_of(sample, test); };
  // The first row may lack its target, and so be narrower than the table.
  if (all_rows([&](const TableRow& row) { return row.cells.size() == start.cells.size(); })) {
    for (const TableRow& row : sample) layout.width = std::max(layout.width, row.width());
  }
  find_preamble(table, layout);
  classify_columns(sample, layout);
  drop_index(table, layout);
  // Pairs in homogeneous coordinates, `x y 1 x y 1`, perhaps with further columns.
  std::vector<std::size_t>& columns = layout.coordinates;
  if (columns.size() >= 6 && all_rows([&](const TableRow& row) {
        return parse_number(row.cell(columns[2])) == 1.0 &&
               parse_number(row.cell(columns[5])) == 1.0;
      })) {
    columns = {columns[0], columns[1], columns[3], columns[4]};
  }
  if (layout.doubt.empty()) layout.doubt = doubt_about_data(table, sample, layout);
  columns.resize(columns.size() >= 4 ? 4 : columns.size() >= 2 ? 2 : 0);
  return layout;
}

}  // namespace rubbersheet
