// Questions about a table that has been split.
#include "io/table/table.h"

#include "io/table/names.h"
#include "io/table/numbers.h"
#include "io/words.h"
#include "rubbersheet/message.h"

namespace rubbersheet {
namespace {

// As bare_name() gives them, which drops the accents of "Total général".
constexpr std::string_view kTotals =
    "total totals grandtotal totale totalgeneral totalgnral sum summe gesamt gesamtergebnis "
    "ergebnis somme suma mean average mittelwert moyenne promedio";

// A row that is switched on or off is a pair, whatever its name.
bool is_labelled(const TableRow& row, std::string_view labels) {
  const auto has_cell = [&](std::string_view list) {
    return std::ranges::any_of(row.cells, [&](const std::string& cell) {
      return cell.size() < 20 && is_among(bare_name(cell), list);
    });
  };
  return has_cell(labels) && !has_cell("true false");
}

}  // namespace

std::string_view TableRow::cell(std::size_t column) const {
  return column < cells.size() ? trimmed(cells[column]) : std::string_view();
}

std::size_t TableRow::numbers() const { return std::ranges::count_if(cells, looks_numeric); }

std::size_t TableRow::width() const {
  std::size_t count = cells.size();
  while (count > 0 && cell(count - 1).empty()) --count;
  return count;
}

bool Table::has_decimal_commas() const {
  bool any = false;
  bool all = true;
  bool four_or_more = false;
  for (const TableRow& row : rows) {
    for (const std::string& cell : row.cells) {
      if (row.comment || !looks_numeric(cell)) continue;
      const bool has_comma = cell.find(',') != cell.npos;
      any = any || has_comma;
      all = all && has_comma;
      four_or_more = four_or_more || row.numbers() >= 4;
    }
  }
  return any && four_or_more && (delimiter != ' ' || !all);
}

bool Table::has_blank_cells() const {
  return delimiter != '\t' && std::ranges::any_of(rows, [](const TableRow& row) {
           return !row.comment && row.width() + 1 < row.cells.size();
         });
}

std::size_t TableRow::values() const { return std::ranges::count_if(cells, is_value); }

std::optional<double> TableRow::count() const {
  const bool is_whole = cell(0).find_first_not_of("0123456789") == std::string_view::npos;
  return !comment && width() == 1 && is_whole ? parse_number(cell(0)) : std::nullopt;
}

bool Table::counts_from_start(std::size_t column, std::size_t first) const {
  std::optional<double> last;
  std::size_t count = 0;
  for (const TableRow& row : std::span(rows).first(end_of_points(first)).subspan(first)) {
    if (row.comment || row.values() < 2) continue;
    const std::optional<double> index = any_number(row.cell(column));
    if (!index || (last ? *index != *last + 1 : *index != 0 && *index != 1)) return false;
    last = index;
    ++count;
  }
  return count > 1;
}

std::size_t Table::end_of_points(std::size_t first) const {
  constexpr std::size_t kLongestFooter = 8;
  const std::size_t earliest =
      std::max(first + 1, rows.size() - std::min(rows.size(), kLongestFooter));
  std::size_t end = rows.size();
  for (std::size_t i = end; i > earliest; --i) {
    const TableRow& row = rows[i - 1];
    const bool is_remark = i == rows.size() && row.values() == 0 && row.width() == 1;
    if (row.comment) continue;
    // ImageJ's Summarize command appends Mean, SD, Min and Max. Only the first gives them away.
    if (is_remark || is_labelled(row, kTotals)) {
      end = i - 1;
    } else if (!is_labelled(row, "sd std stdev median min max")) {
      break;
    }
  }
  return end;
}

}  // namespace rubbersheet
