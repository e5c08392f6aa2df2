// Finding a table's layout from a row that names its columns. names.h knows the vocabulary; this
// file finds the row, and chooses among the sides that it names.
#include "base/failure.h"
#include "io/table/layout.h"
#include "io/table/names.h"
#include "io/words.h"

namespace rubbersheet {
namespace {

// The sides to read, with the source first. Ranked names are preferred, then column and row, then
// any other x and y. Map coordinates come last, as the target.
std::vector<NamedSide> sides_to_use(NamedSides sides) {
  std::vector<NamedSide>& known = sides.known;
  if (known.size() > 2 && known.front().rank == kSourceRank && known.back().rank == kTargetRank)
    known = {known.front(), known.back()};
  if (known.size() > 1) return known;
  const bool is_map = !known.empty() && known[0].units == Units::map;
  if (is_map && sides.ground.empty()) std::swap(known, sides.ground);
  std::vector<NamedSide> used = !known.empty()        ? known
                                : !sides.grid.empty() ? sides.grid
                                                      : sides.unknown;
  used.insert(used.end(), sides.ground.begin(), sides.ground.end());
  return used;
}

// True if there are one or two sides, and each coordinate has one column. A plain `x y x y` is
// allowed too.
bool are_unambiguous(std::span<const NamedSide> sides) {
  for (const NamedSide& side : sides) {
    const bool repeats_plainly = sides.size() == 1 && side.rank == kPlainRank &&
                                 side.columns[0].size() == 2 && side.columns[1].size() == 2;
    if (side.columns[0].size() + side.columns[1].size() > 2 && !repeats_plainly) return false;
  }
  return sides.size() == 1 ||
         (sides.size() == 2 && (sides[0].units == Units::unstated || sides[0].word == "map"));
}

// Why the user has to choose the columns, or an empty string. A side called "3" shows that x1 and
// x2 are only the first of several points.
std::string doubt_about(std::span<const NamedSide> sides, const NamedSides& all) {
  const bool has_third = std::ranges::count(all.unknown, "3", &NamedSide::word) > 0;
  if (!are_unambiguous(sides) || has_third)
    return message("several columns could be the same coordinate.");
  const bool in_order = sides.size() == 1 || sides[1].units != Units::unstated ||
                        (sides[0].rank && sides[1].rank && sides[0].rank < sides[1].rank);
  return in_order
             ? ""
             : message(
                   "the columns’ names do not say which are the sources and which the targets.");
}

// Sets the coordinates, their units and any z columns. False if `names` has no x and y.
bool find_coordinates(std::span<const std::string> names, TableLayout& layout) {
  const NamedSides all = sides_in(names);
  const std::vector<NamedSide> sides = sides_to_use(all);
  if (sides.empty()) return false;
  layout.doubt = doubt_about(sides, all);
  for (const NamedSide& side : sides) {
    const std::size_t count = std::min(side.columns[0].size(), side.columns[1].size());
    for (std::size_t i = 0; i < count && layout.coordinates.size() < 4; ++i)
      layout.coordinates.insert(layout.coordinates.end(), {side.columns[0][i], side.columns[1][i]});
    // A z must not vary, unless the targets are on a map, where it is only a height.
    for (const std::string& z : {side.word + 'z', 'z' + side.word}) {
      const std::optional<std::size_t> column = column_among(names, z);
      if (column && sides.back().units == Units::unstated) layout.z_columns.push_back(*column);
    }
  }
  layout.map = {.units = sides.back().units};
  if (layout.map.units == Units::degrees) layout.map.system = kWgs84;
  const bool has_plain_names = all.known.size() == 1 || (all.known.empty() && !all.grid.empty());
  if (layout.coordinates.size() == 2 && has_plain_names && !layout.map.is_on_map())
    layout.dialect = Dialect::imagej;
  return true;
}

// A row such as `fixed,,moving,` may stand above `x,y,x,y`. True if its first word means the
// target.
bool names_target_first(const TableRow& row) {
  const auto first =
      std::ranges::find_if(row.cells, [](const std::string& cell) { return !cell.empty(); });
  const std::string word = normalised_name(*first);
  const NamedSides sides = sides_in(std::array{word + 'x', word + 'y'});
  return !sides.known.empty() && sides.known[0].rank == kTargetRank;
}

// True if the rows have one more cell than the header, and it is unclear which: they could end in a
// remark, or start with an unnamed index that shifts every name by one.
bool could_be_shifted(const Table& table, const TableLayout& layout) {
  if (layout.first == table.rows.size() || std::ranges::max(layout.coordinates) + 1 == layout.width)
    return false;
  const auto data = std::span(table.rows).subspan(layout.first);
  return std::ranges::all_of(data.first(std::min<std::size_t>(data.size(), 50)), [&](auto& row) {
    return row.width() == layout.width + 1 && looks_numeric(row.cell(layout.width - 1)) &&
           !looks_numeric(row.cell(layout.width)) &&
           row.cell(0).find_first_not_of("0123456789") == std::string_view::npos;
  });
}

// The layout if the row `header` is the header. Empty if it names no coordinates.
std::optional<TableLayout> layout_of_names(const Table& table, std::size_t header) {
  TableLayout layout{
      .header = header, .first = header + 1, .names = column_names(table, header, header + 1)};
  layout.width = layout.names.size();
  std::vector<std::string> names;
  for (const std::string& name : layout.names) names.push_back(normalised_name(name));
  if (!find_special_axes(names, layout) && !find_coordinates(names, layout)) return std::nullopt;
  if (header > 0 && std::ranges::count(names, "x") == 2 &&
      names_target_first(table.rows[header - 1]))
    std::ranges::rotate(layout.coordinates, layout.coordinates.end() - 2);
  layout.name = column_among(names, "name label");
  layout.id = column_among(names, "landmark point id");
  if (!layout.id && layout.width > table.rows[header].cells.size() && !table.starts_with_index())
    layout.id = 0;
  layout.enabled = column_among(names, "enabled enable active on use used");
  layout.weight = column_among(names, "weight");
  recognise_program(table, names, layout);
  if (!table.rows[header].comment && could_be_shifted(table, layout)) {
    layout.doubt =
        message("the rows have one more cell than line {0} has names.", table.rows[header].line);
    layout.names.assign(++layout.width, "");
    layout.name = layout.id = layout.enabled = layout.weight = std::nullopt;
  }
  return layout;
}

// NumPy writes its header as a comment, but other comments may mention x and y in passing. So a
// comment is a header only if it is as wide as the next row, and accounts for nearly all its
// numbers.
bool is_commented_header(const Table& table, const TableLayout& layout) {
  // Doubtful names in a comment are ignored, unless they contradict the usual order of the columns.
  const bool is_usual = layout.coordinates == std::vector<std::size_t>{0, 1, 2, 3};
  if (layout.first == table.rows.size() || (!layout.doubt.empty() && is_usual)) return false;
  const TableRow& next = table.rows[layout.first];
  if (next.width() != table.rows[*layout.header].width()) return false;
  const std::size_t others = std::ranges::count_if(layout.names, [](const std::string& name) {
    return is_among(normalised_name(name),
                    "z index id score conf confidence weight error residual size radius area flux "
                    "mag width height w h angle");
  });
  return layout.coordinates.size() + std::max<std::size_t>(others, 1) >= next.numbers();
}

}  // namespace

// R writes no name for its first column, and ImageJ's blank one is lost if its lines are trimmed.
// An empty name is put back in those cases.
std::vector<std::string> column_names(const Table& table, std::size_t header, std::size_t first) {
  const TableRow& row = table.rows[header];
  std::vector<std::string> names;
  for (std::size_t i = 0; i < row.cells.size(); ++i) names.emplace_back(row.cell(i));
  const auto data = std::span(table.rows)
                        .subspan(first)
                        .first(std::min<std::size_t>(table.rows.size() - first, 50));
  const auto is_one_wider = [&](const TableRow& r) {
    return r.comment || r.width() == names.size() + 1;
  };
  if (!data.empty() && !data[0].comment && std::ranges::all_of(data, is_one_wider) &&
      (table.counts_from_start(0, first) || data[0].has_quoted_row_name ||
       !is_value(data[0].cell(0))))
    names.insert(names.begin(), "");
  return names;
}

std::optional<TableLayout> layout_from_header(const Table& table) {
  std::optional<TableLayout> found;
  constexpr std::size_t kDeepestHeader = 1000;
  for (std::size_t i = 0; i < std::min(table.rows.size(), kDeepestHeader); ++i) {
    const TableRow& row = table.rows[i];
    if (found && !row.comment && row.values() >= 2) break;
    if (row.cells.size() > 1000 || row.numbers() >= 2 || (row.comment && found)) continue;
    std::optional<TableLayout> layout = layout_of_names(table, i);
    if (!layout || (row.comment && !is_commented_header(table, *layout))) continue;
    // ImageJ never writes `# x y`, so its convention does not apply.
    if (row.comment && layout->coordinates.size() == layout->width &&
        layout->dialect == Dialect::imagej)
      layout->dialect = Dialect::ours;
    found = std::move(layout);
  }
  if (!found) return std::nullopt;
  for (const TableRow& row : std::span(table.rows).first(*found->header)) {
    if (!row.comment && row.numbers() == row.width() && row.width() >= found->coordinates.size() &&
        row.width() + 1 >= found->width) {
      fail_at(row.line, message("there are points above the header."));
    }
  }
  if (found->first < table.rows.size() && table.rows[found->first].count())
    found->count_row = found->first++;
  else if (*found->header > 0 && table.rows[*found->header - 1].count())
    found->count_row = *found->header - 1;
  return found;
}

bool has_header(const Table& table) { return layout_from_header(table).has_value(); }

}  // namespace rubbersheet
