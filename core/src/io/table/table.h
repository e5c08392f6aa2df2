// Delimited text: CSV and its relatives, which include the BigWarp, QGIS, ImageJ and bUnwarpJ
// files.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/request.h"

namespace rubbersheet {

struct TableRow {
  int line;
  /// Without quotes. Only a quoted cell keeps white space at its ends.
  std::vector<std::string> cells;
  /// It began with '#', which is not in the cells. Only those above the data are kept.
  bool comment = false;
  /// Only its first number is in quotation marks, as R writes the name of a row.
  bool quotes_first = false;

  /// Trimmed, and empty past the row's end.
  std::string_view cell(std::size_t column) const;
  /// How many cells look like numbers.
  std::size_t numbers() const;
  /// The same, with those that mark a number as missing.
  std::size_t values() const;
  /// The whole number that it holds, if it holds nothing else.
  std::optional<double> count() const;
  /// Up to the last cell that is not blank.
  std::size_t width() const;
};

struct Table {
  /// A space stands for any white space, and 0 for white space or commas.
  char delimiter = ',';
  /// Blank rows are left out.
  std::vector<TableRow> rows;
  /// For each row of nothing but separators among the data, the index of the next row.
  std::vector<std::size_t> gaps = {};
  /// The text as far as the first row of numbers.
  std::string preamble = {};
  /// Its commas were taken to part x from y, though they could be decimal.
  bool has_doubtful_commas = false;

  /// True if numbers have commas in them, where those cannot be the commas of `x,y x,y`.
  bool has_decimal_commas() const;
  bool has_blank_cells() const;
  /// True if the column counts, from 0 or 1, the points that start at the row `first`.
  bool counts_from_start(std::size_t column, std::size_t first) const;
  bool starts_with_index() const { return counts_from_start(0, 0); }
  /// Where those points end: before the rows that are labelled as totals, and a closing remark.
  std::size_t end_of_points(std::size_t first) const;
};

/// Enough of the start of `text`, in whole lines, to tell its layout.
std::string_view head_of(std::string_view text);

/// Finds the delimiter, and splits the text. Fails if it has far more rows than `most_points`.
Table split_table(std::string_view text, std::size_t most_points);

/// The same, with the limits and the choices of `request`.
Table table_in(std::string_view text, const Request& request);

/// True if the cell is a number under some convention.
bool looks_numeric(std::string_view cell);

/// The same, or a word that marks a number as missing.
bool is_value(std::string_view cell);

/// The cell's number under the first convention that gives it one.
std::optional<double> any_number(std::string_view cell);

/// One table's convention. "1,234" alone is ambiguous, so the other cells have to settle it.
class NumberStyle {
 public:
  NumberStyle(std::span<const TableRow> rows, std::span<const std::size_t> columns, char delimiter);

  /// Empty if the cell is no number. Fails if it cannot be told which number it is.
  std::optional<double> read(std::string_view cell, int line) const;

 private:
  /// '.' or ',', or 0 if nothing settles it.
  char decimal_ = 0;
};

}  // namespace rubbersheet
