// Recognising columns by their names.
#include "base/failure.h"
#include "io/table/layout.h"
#include "io/table/names.h"
#include "io/words.h"

namespace rubbersheet {
namespace {

// The sides that are the source and the target, or the points of one image, if the names tell.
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

bool is_clear(std::span<const NamedSide> sides) {
  for (const NamedSide& side : sides) {
    const bool repeats_plainly = sides.size() == 1 && side.rank == kPlainRank &&
                                 side.columns[0].size() == 2 && side.columns[1].size() == 2;
    if (side.columns[0].size() + side.columns[1].size() > 2 && !repeats_plainly) return false;
  }
  return sides.size() == 1 ||
         (sides.size() == 2 && (sides[0].units == Units::by_values || sides[0].word == "map"));
}

std::string doubt_about(std::span<const NamedSide> sides, const NamedSides& all) {
  const bool has_third = std::ranges::count(all.unknown, "3", &NamedSide::word) > 0;
  if (!is_clear(sides) || has_third)
    return message("several columns could be the same coordinate.");
  const bool in_order = sides.size() == 1 || sides[1].units != Units::by_values ||
                        (sides[0].rank && sides[1].rank && sides[0].rank < sides[1].rank);
  return in_order
             ? ""
             : message(
                   "the columns’ names do not say which are the sources and which the targets.");
}

bool take_coordinates(std::span<const std::string> names, Layout& layout) {
  const NamedSides all = sides_in(names);
  const std::vector<NamedSide> sides = sides_to_use(all);
  if (sides.empty()) return false;
  layout.doubt = doubt_about(sides, all);
  for (const NamedSide& side : sides) {
    const std::size_t count = std::min(side.columns[0].size(), side.columns[1].size());
    for (std::size_t i = 0; i < count && layout.coordinates.size() < 4; ++i)
      layout.coordinates.insert(layout.coordinates.end(), {side.columns[0][i], side.columns[1][i]});
    // A height on the map does no harm.
    for (const std::string& z : {side.word + 'z', 'z' + side.word}) {
      const std::optional<std::size_t> column = column_among(names, z);
      if (column && sides.back().units == Units::by_values) layout.flat.push_back(*column);
    }
  }
  layout.map = {.units = sides.back().units};
  if (layout.map.units == Units::degrees) layout.map.system = kWgs84;
  const bool is_indexed = all.known.size() == 1 || (all.known.empty() && !all.grid.empty());
  if (layout.coordinates.size() == 2 && is_indexed && !layout.map.is_certain())
    layout.dialect = Dialect::imagej;
  return true;
}

// Above `x y x y`, another row may name the two sides.
bool names_target_first(const TableRow& row) {
  const auto first =
      std::ranges::find_if(row.cells, [](const std::string& cell) { return !cell.empty(); });
  const std::string word = bare_name(*first);
  const NamedSides sides = sides_in(std::array{word + 'x', word + 'y'});
  return !sides.known.empty() && sides.known[0].rank == kTargetRank;
}

// Rows that are longer than their header end in a remark, or start with numbers that have no name.
bool could_be_shifted(const Table& table, const Layout& layout) {
  if (layout.first == table.rows.size() || std::ranges::max(layout.coordinates) + 1 == layout.width)
    return false;
  const auto data = std::span(table.rows).subspan(layout.first);
  return std::ranges::all_of(data.first(std::min<std::size_t>(data.size(), 50)), [&](auto& row) {
    return row.width() == layout.width + 1 && looks_numeric(row.cell(layout.width - 1)) &&
           !looks_numeric(row.cell(layout.width)) &&
           row.cell(0).find_first_not_of("0123456789") == std::string_view::npos;
  });
}

std::optional<Layout> layout_of_names(const Table& table, std::size_t header) {
  Layout layout{
      .header = header, .first = header + 1, .names = column_names(table, header, header + 1)};
  layout.width = layout.names.size();
  std::vector<std::string> names;
  for (const std::string& name : layout.names) names.push_back(bare_name(name));
  if (!take_special_axes(names, layout) && !take_coordinates(names, layout)) return std::nullopt;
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

// NumPy writes its header as a comment. Other comments may mention x and y in passing.
bool is_commented_header(const Table& table, const Layout& layout) {
  // Names that we cannot place matter only if they deny the usual order.
  const bool is_usual = layout.coordinates == std::vector<std::size_t>{0, 1, 2, 3};
  if (layout.first == table.rows.size() || (!layout.doubt.empty() && is_usual)) return false;
  const TableRow& next = table.rows[layout.first];
  if (next.width() != table.rows[*layout.header].width()) return false;
  const std::size_t others = std::ranges::count_if(layout.names, [](const std::string& name) {
    return is_among(bare_name(name),
                    "z index id score conf confidence weight error residual size radius area flux "
                    "mag width height w h angle");
  });
  return layout.coordinates.size() + std::max<std::size_t>(others, 1) >= next.numbers();
}

}  // namespace

// R, and ImageJ once its lines are trimmed, give the first column no name.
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
      (table.counts_from_start(0, first) || data[0].quotes_first || !is_value(data[0].cell(0))))
    names.insert(names.begin(), "");
  return names;
}

std::optional<Layout> layout_from_header(const Table& table) {
  std::optional<Layout> found;
  constexpr std::size_t kDeepestHeader = 1000;
  for (std::size_t i = 0; i < std::min(table.rows.size(), kDeepestHeader); ++i) {
    const TableRow& row = table.rows[i];
    if (found && !row.comment && row.values() >= 2) break;
    if (row.cells.size() > 1000 || row.numbers() >= 2 || (row.comment && found)) continue;
    std::optional<Layout> layout = layout_of_names(table, i);
    if (!layout || (row.comment && !is_commented_header(table, *layout))) continue;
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
