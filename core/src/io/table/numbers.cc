// Numbers as spreadsheets write them: with a decimal point or comma, and perhaps grouped thousands.
#include "base/failure.h"
#include "io/table/table.h"
#include "io/words.h"

namespace rubbersheet {
namespace {

bool is_digit(char c) { return c >= '0' && c <= '9'; }

// The cell's number if `decimal` is its decimal mark. The other mark, a no-break space or an
// apostrophe may group thousands. A plain space may not, because it more likely separates two
// numbers.
std::optional<double> number_with(std::string_view cell, char decimal) {
  cell = trimmed(cell);
  if (cell.size() > 400) return std::nullopt;
  if (std::ranges::all_of(
          cell, [=](char c) { return is_digit(c) || c == '-' || (c == '.' && decimal == '.'); }))
    return parse_number(cell);
  const char other = decimal == '.' ? ',' : '.';
  std::string plain;
  std::size_t run = 0;  // Digits since the start or the last group mark.
  bool grouped = false;
  bool in_whole_part = true;
  for (std::size_t i = 0; i <= cell.size();) {
    const char c = i < cell.size() ? cell[i] : '\0';
    const std::size_t space = c == ' ' || c == '\t' ? 0 : leading_space(cell.substr(i));
    const std::size_t mark = c == other || c == '\'' ? 1 : space;
    if (mark > 0) {
      const bool leads_with_zero = !grouped && run > 0 && plain[plain.size() - run] == '0';
      if (!in_whole_part || run == 0 || run > 3 || (grouped && run != 3) || leads_with_zero)
        return std::nullopt;
      grouped = true;
      run = 0;
    } else if (in_whole_part && !is_digit(c) && (run > 0 || grouped || c == decimal)) {
      if (grouped && run != 3) return std::nullopt;
      in_whole_part = false;
    }
    run += is_digit(c) ? 1 : 0;
    if (mark == 0 && i < cell.size()) plain += c == decimal ? '.' : c;
    i += std::max<std::size_t>(mark, 1);
  }
  return parse_number(plain);
}

}  // namespace

std::optional<double> any_number(std::string_view cell) {
  const std::optional<double> with_point = number_with(cell, '.');
  return with_point ? with_point : number_with(cell, ',');
}

bool looks_numeric(std::string_view cell) { return any_number(cell).has_value(); }

bool is_value(std::string_view cell) { return looks_numeric(cell) || is_missing(trimmed(cell)); }

NumberStyle::NumberStyle(std::span<const TableRow> rows, std::span<const std::size_t> columns,
                         char delimiter) {
  bool any_comma = false;
  for (const TableRow& row : rows) {
    for (const std::size_t column : columns) {
      const bool with_point = number_with(row.cell(column), '.').has_value();
      if (with_point != number_with(row.cell(column), ',').has_value()) {
        decimal_ = with_point ? '.' : ',';
        return;
      }
      any_comma = any_comma || row.cell(column).find(',') != std::string_view::npos;
    }
  }
  // No cell settled it. Spreadsheets separate by semicolons in the locales with decimal commas.
  decimal_ = !any_comma ? '.' : delimiter == ';' ? ',' : 0;
}

std::optional<double> NumberStyle::read(std::string_view cell, int line) const {
  const std::optional<double> with_point = number_with(cell, '.');
  const std::optional<double> with_comma = number_with(cell, ',');
  if (decimal_ == 0 && with_point != with_comma && cell.find(',') != cell.npos) {
    fail_at(line,
            message("“{0}” could be {1} or {2}. Save the file with decimal points and no thousands "
                    "separators.",
                    excerpt(cell), exact_text(with_point.value_or(0)),
                    exact_text(with_comma.value_or(0))),
            error_codes::kAmbiguousPoints);
  }
  const std::optional<double> value = decimal_ == ',' ? with_comma : with_point;
  if (!value && (with_point || with_comma)) {
    fail_at(line, message("“{0}” does not use the same decimal mark as the other numbers.",
                          excerpt(cell)));
  }
  return value;
}

}  // namespace rubbersheet
