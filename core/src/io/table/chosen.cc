// A table's layout as the user has settled it, and asking them to.
#include "base/failure.h"
#include "io/table/layout.h"
#include "io/table/names.h"
#include "io/table/numbers.h"
#include "io/words.h"

namespace rubbersheet {
namespace {

std::size_t column_called(std::string_view word, const Table& table, const Layout& layout) {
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
  ask_for_columns(table, layout, error_code::kBadOption,
                  message("“{0}” is not the name of one column, nor a number from 1 to {1}.",
                          excerpt(word), width));
}

Layout found_layout(const Table& table, int from) {
  if (from == 0) {
    std::optional<Layout> named = layout_from_header(table);
    return named ? std::move(*named) : layout_from_data(table, {});
  }
  const std::size_t first =
      std::ranges::find_if(table.rows, [=](const TableRow& row) { return row.line >= from; }) -
      table.rows.begin();
  Result<std::optional<Layout>> named = attempt([&] { return layout_from_header(table); });
  Layout layout =
      named && *named && *(*named)->header < first ? **named : layout_from_data(table, first);
  layout.first = first;
  layout.count_row.reset();
  return layout;
}

// What the table says about its columns holds only for those that it was said of.
void take_chosen(const std::vector<std::size_t>& chosen, Layout& layout) {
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
      names.push_back(column < layout.names.size() ? bare_name(layout.names[column]) : "");
    const NamedSides sides = sides_in(names);
    layout.map = {.units = !sides.ground.empty()  ? sides.ground[0].units
                           : !sides.known.empty() ? sides.known[0].units
                                                  : Units::by_values};
  }
  layout.coordinates = chosen;
  layout.flat.clear();
  layout.doubt.clear();
  for (std::optional<std::size_t>* other :
       {&layout.name, &layout.id, &layout.enabled, &layout.weight}) {
    if (*other && std::ranges::count(chosen, **other) > 0) other->reset();
  }
}

}  // namespace

Layout layout_of(const Table& table, const Columns& columns) {
  Layout layout = found_layout(table, columns.from);
  std::vector<std::size_t> chosen;
  for (const std::string& word : columns.coordinates) {
    const std::size_t column = column_called(word, table, layout);
    if (std::ranges::count(chosen, column) > 0)
      ask_for_columns(table, layout, error_code::kBadOption,
                      message("column {0} is chosen twice.", column + 1));
    chosen.push_back(column);
  }
  if (!chosen.empty()) take_chosen(chosen, layout);
  if (columns.name && columns.name->empty()) layout.name = layout.id = std::nullopt;
  if (columns.name && !columns.name->empty())
    layout.name = column_called(*columns.name, table, layout);
  return layout;
}

std::string column_text(const Layout& layout, std::size_t column) {
  const bool has_name = column < layout.names.size() && !layout.names[column].empty();
  return has_name ? message("“{0}”", excerpt(layout.names[column])) : std::to_string(column + 1);
}

void ask_for_columns(const Table& table, const Layout& layout, Code code,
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

}  // namespace rubbersheet
