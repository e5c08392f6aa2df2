// Reading a table's points: the layout is found, the user's `columns` overrule it, and each row
// becomes a pair or a landmark. A layout that is in doubt is not guessed at; the error lists the
// columns.
#include "base/failure.h"
#include "io/table/layout.h"
#include "io/table/names.h"
#include "io/words.h"

namespace rubbersheet {
namespace {

// Fails with `reason` and a list of the columns, each with its first few cells.
[[noreturn]] void ask_for_columns(const Table& table, const TableLayout& layout, Code code,
                                  const std::string& reason) {
  constexpr std::size_t kMostColumns = 30;
  constexpr std::size_t kMostRows = 3;
  std::string question = message(
      "{0} Set columns to those of source x and y and target x and y, or of one "
      "image’s x and y. The columns are:",
      reason);
  std::vector<Suggestion> suggestions;
  const std::size_t width = std::max(layout.width, layout.names.size());
  const auto data = std::span(table.rows).subspan(layout.first);
  for (std::size_t column = 0; column < std::min(width, kMostColumns); ++column) {
    const std::string number = std::to_string(column + 1);
    std::string meaning = column_text(layout, column);
    if (meaning == number) meaning.clear();
    for (const TableRow& row : data.first(std::min(data.size(), kMostRows)))
      meaning += (meaning.empty() ? "" : "  ") + excerpt(row.cell(column));
    question.append("\n  ").append(number).append(": ").append(meaning);
    suggestions.push_back({number, std::move(meaning)});
  }
  if (width > kMostColumns) question += "\n  …";
  ask_for_option("columns", code, std::move(question), std::move(suggestions));
}

// The column that the user means by `word`: a number from 1, an exact name, or a name in another
// case.
std::size_t column_called(std::string_view word, const Table& table, const TableLayout& layout) {
  const std::size_t width = std::max(layout.width, layout.names.size());
  const double number = parse_number(word).value_or(0);
  if (number >= 1 && number <= static_cast<double>(width) && number == std::floor(number))
    return static_cast<std::size_t>(number) - 1;
  for (const bool exactly : {true, false}) {
    std::vector<std::size_t> found;
    for (std::size_t i = 0; i < layout.names.size() && !parse_number(word); ++i) {
      if (exactly ? layout.names[i] == word : lower_case(layout.names[i]) == lower_case(word))
        found.push_back(i);
    }
    if (found.size() == 1) return found[0];
  }
  ask_for_columns(table, layout, error_codes::kBadOption,
                  message("“{0}” is not the name of one column, nor a number from 1 to {1}.",
                          excerpt(word), width));
}

// `from` is the line on which the user says that the points start, or 0.
TableLayout detected_layout(const Table& table, int from) {
  if (from == 0) {
    std::optional<TableLayout> named = layout_from_header(table);
    return named ? std::move(*named) : layout_from_data(table, {});
  }
  const std::size_t first =
      std::ranges::find_if(table.rows, [=](const TableRow& row) { return row.line >= from; }) -
      table.rows.begin();
  Result<std::optional<TableLayout>> named = attempt([&] { return layout_from_header(table); });
  TableLayout layout =
      named && *named && *(*named)->header < first ? **named : layout_from_data(table, first);
  layout.first = first;
  layout.count_row.reset();
  return layout;
}

// Makes `chosen` the coordinates. The dialect and the map units were inferred for the detected
// columns, so they are kept only if the user has chosen those.
void apply_chosen_columns(const std::vector<std::size_t>& chosen, TableLayout& layout) {
  const auto was_found = [&](std::size_t column) {
    return std::ranges::count(layout.coordinates, column) > 0;
  };
  if (!std::ranges::all_of(chosen, was_found)) layout.dialect = Dialect::ours;
  const bool same_targets =
      layout.coordinates.size() >= 2 &&
      std::is_permutation(chosen.end() - 2, chosen.end(), layout.coordinates.end() - 2);
  if (!same_targets && layout.header) {
    std::vector<std::string> names;
    for (const std::size_t column : std::span(chosen).last(2))
      names.push_back(column < layout.names.size() ? normalised_name(layout.names[column]) : "");
    const NamedSides sides = sides_in(names);
    layout.map = {.units = !sides.ground.empty()  ? sides.ground[0].units
                           : !sides.known.empty() ? sides.known[0].units
                                                  : Units::unstated};
  }
  layout.coordinates = chosen;
  layout.z_columns.clear();
  layout.doubt.clear();
  for (std::optional<std::size_t>* other :
       {&layout.name, &layout.id, &layout.enabled, &layout.weight}) {
    if (*other && std::ranges::count(chosen, **other) > 0) other->reset();
  }
}

class RowReader {
 public:
  RowReader(const Table& table, const TableLayout& layout)
      : layout_(layout),
        style_(std::span(table.rows).subspan(layout.first), layout.coordinates, table.delimiter),
        slices_(layout.z_columns.size()) {}

  Pair read(const TableRow& row) {
    check_shape(row);
    Pair pair =
        pair_of(point(row, 0), layout_.coordinates.size() == 4 ? point(row, 2) : std::nullopt);
    if (pair.has_source || pair.has_target) check_one_slice(row);
    if (layout_.name && *layout_.name < row.cells.size())
      pair.name = unescaped_name(row.cells[*layout_.name]);
    if (layout_.enabled && !row.cell(*layout_.enabled).empty()) {
      const std::optional<bool> on = parse_boolean(row.cell(*layout_.enabled));
      if (!on)
        fail_at(row.line,
                message("“{0}” should be true or false.", excerpt(row.cell(*layout_.enabled))));
      pair.enabled = *on;
    }
    if (layout_.weight && !row.cell(*layout_.weight).empty()) {
      std::string weight = lower_case(row.cell(*layout_.weight));
      std::ranges::replace(weight, ',', '.');
      pair.weight = parse_weight(weight, row.line);
    }
    return pair;
  }

 private:
  void check_shape(const TableRow& row) {
    for (std::size_t column = layout_.width; column < row.width(); ++column) {
      if (!looks_numeric(row.cell(column))) continue;
      fail_at(row.line,
              message("the row has {0} cells where {1} were expected. Is a decimal comma being "
                      "taken for a separator?",
                      row.width(), layout_.width));
    }
    if (row.cells.size() <= std::ranges::max(layout_.coordinates)) {
      fail_at(row.line,
              message("the row has only {0} of its {1} cells.", row.cells.size(), layout_.width));
    }
  }

  void check_one_slice(const TableRow& row) {
    for (std::size_t i = 0; i < layout_.z_columns.size(); ++i) {
      const std::optional<double> z = any_number(row.cell(layout_.z_columns[i]));
      if (z && !std::isnan(*z) && !slices_[i].allows(*z))
        fail_at(row.line, three_dimensional_message());
    }
  }

  std::optional<double> coordinate(const TableRow& row, std::size_t which) const {
    const std::string_view cell = row.cell(layout_.coordinates[which]);
    if (cell.empty() || is_missing(cell)) return std::nullopt;
    const std::optional<double> value = style_.read(cell, row.line);
    if (layout_.dialect == Dialect::bigwarp && value && std::isinf(*value)) return std::nullopt;
    return checked_coordinate(value, cell, row.line);
  }

  std::optional<Point> point(const TableRow& row, std::size_t first) const {
    const double status = layout_.status ? any_number(row.cell(*layout_.status)).value_or(1) : 1;
    if (status != 1 && status != 2) return std::nullopt;
    const std::optional<double> x = coordinate(row, first);
    return point_of(x, coordinate(row, first + 1), row.line);
  }

  const TableLayout& layout_;
  NumberStyle style_;
  std::vector<SliceCheck> slices_;
};

void check_count(const TableRow& row, std::size_t points) {
  const double count = parse_number(row.cell(0)).value_or(0);
  if (count == static_cast<double>(points)) return;
  ask_for_option("columns", error_codes::kAmbiguousPoints,
                 message("line {0}: {1}", row.line,
                         message("the count is {0}, but {1} rows follow. If it is no count, add "
                                 "from={2} to columns.",
                                 count, points, row.line + 1)));
}

// For a table in which only one x and one y were recognised. True if two more columns of numbers
// could be the other image's points.
bool could_hold_pairs(const Table& table, const TableLayout& layout) {
  if (is_specific(layout.dialect) || layout.first == table.rows.size()) return false;
  std::size_t others = 0;
  for (std::size_t column = 0; column < layout.names.size(); ++column) {
    const std::string name = normalised_name(layout.names[column]);
    // These names show a table of ImageJ's measurements, whose other columns are not points.
    if (is_among(layout.names[column], "Area Mean Slice Counter XM")) return false;
    const bool is_known = name.empty() || is_among(name, "index id name label z weight score");
    others += !is_known && looks_numeric(table.rows[layout.first].cell(column)) ? 1 : 0;
  }
  return others >= 4;
}

}  // namespace

TableLayout layout_of(const Table& table, const Columns& columns) {
  TableLayout layout = detected_layout(table, columns.from);
  std::vector<std::size_t> chosen;
  for (const std::string& word : columns.coordinates) {
    const std::size_t column = column_called(word, table, layout);
    if (std::ranges::count(chosen, column) > 0)
      ask_for_columns(table, layout, error_codes::kBadOption,
                      message("column {0} is chosen twice.", column + 1));
    chosen.push_back(column);
  }
  if (!chosen.empty()) apply_chosen_columns(chosen, layout);
  if (columns.name && columns.name->empty()) layout.name = layout.id = std::nullopt;
  if (columns.name && !columns.name->empty())
    layout.name = column_called(*columns.name, table, layout);
  return layout;
}

std::string column_text(const TableLayout& layout, std::size_t column) {
  const bool has_name = column < layout.names.size() && !layout.names[column].empty();
  return has_name ? message("“{0}”", excerpt(layout.names[column])) : std::to_string(column + 1);
}

Reading read_rows(const Table& table, const TableLayout& layout) {
  Reading reading = reading_for(layout);
  RowReader reader(table, layout);
  const std::size_t end = table.end_of_points(layout.first);
  std::vector<int> skipped;
  auto empty_row = table.empty_rows.begin();
  for (std::size_t i = layout.first; i < table.rows.size(); ++i) {
    const TableRow& row = table.rows[i];
    for (; empty_row != table.empty_rows.end() && *empty_row <= i; ++empty_row)
      reading.empty_rows.push_back(reading.landmarks.size());
    // Concatenated files repeat their header, which is skipped. A header of numbers is not, because
    // the same cells could be a point.
    const bool repeats =
        layout.header && row.cells == table.rows[*layout.header].cells && row.numbers() < 2;
    if (row.comment || repeats) continue;
    const bool is_units = layout.header && i == layout.first && row.values() == 0 &&
                          !row.cell(layout.coordinates[0]).empty();
    if (is_units || i >= end) {
      skipped.push_back(row.line);
    } else if (Pair pair = reader.read(row); layout.coordinates.size() == 4) {
      reading.pairs.push_back(std::move(pair));
    } else {
      reading.landmarks.push_back({pair.has_source ? std::optional(pair.source) : std::nullopt,
                                   pair.name, pair.enabled,
                                   std::string(layout.id ? row.cell(*layout.id) : "")});
    }
  }
  reading.empty_rows.resize(table.empty_rows.size(), reading.landmarks.size());
  if (layout.count_row)
    check_count(table.rows[*layout.count_row], reading.pairs.size() + reading.landmarks.size());
  if (table.has_ambiguous_commas) {
    reading.notices.push_back(
        {notice_codes::kAssumed,
         message("Commas were taken to part x from y. If they are decimal commas, these are one "
                 "image’s points, and need a target-file.")});
  }
  if (!skipped.empty()) {
    reading.notices.push_back({notice_codes::kLeftOut,
                               counted("{0} row that is not a point was skipped, at line {1}.",
                                       "{0} rows that are not points were skipped, from line {1}.",
                                       skipped.size(), skipped[0])});
  }
  return reading;
}

Reading read_table(const Table& table, const ReadRequest& request) {
  if (std::ranges::all_of(table.rows, &TableRow::comment)) return {.is_table = true};
  const TableLayout layout = layout_of(table, request.columns);
  if (!layout.doubt.empty())
    ask_for_columns(table, layout, error_codes::kAmbiguousPoints, layout.doubt);
  const bool has_pairs = layout.coordinates.size() == 4;
  if (has_pairs && request.role != Role::pairs)
    ask_for_columns(table, layout, error_codes::kAmbiguousPoints,
                    message("this holds pairs, where single points were expected."));
  if (!has_pairs && request.role == Role::pairs && request.columns.coordinates.empty() &&
      could_hold_pairs(table, layout)) {
    ask_for_columns(table, layout, error_codes::kAmbiguousPoints,
                    message("only one x and one y were recognised. If the other image’s points are "
                            "in another file, give that as target-file."));
  }
  return read_rows(table, layout);
}

}  // namespace rubbersheet
