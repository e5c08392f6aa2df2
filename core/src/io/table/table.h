// Delimited text (CSV and its relatives) split into rows and cells, and the numbers in those cells.
// layout.h then says what the columns mean.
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
  /// The row began with '#', which is not in the cells. Comments below the first row of data are
  /// dropped.
  bool comment = false;
  /// The first cell is a number in quotation marks and no other is, as R writes the name of a row.
  bool has_quoted_row_name = false;

  /// Trimmed, and empty past the row's end.
  std::string_view cell(std::size_t column) const;
  /// How many cells look like numbers.
  std::size_t numbers() const;
  /// How many cells look like numbers, or like marks for a missing number.
  std::size_t values() const;
  /// If the row holds one whole number and nothing else, that number.
  std::optional<double> count() const;
  /// The number of cells up to the last one that is not blank.
  std::size_t width() const;
};

struct Table {
  /// A space stands for any white space, and 0 for white space or commas.
  char delimiter = ',';
  /// Blank rows are left out.
  std::vector<TableRow> rows;
  /// For each row of nothing but separators among the data, the index of the next row.
  std::vector<std::size_t> empty_rows = {};
  /// The text as far as the first row of numbers.
  std::string preamble = {};
  /// Its commas were taken to separate x from y, though they could be decimal commas.
  bool has_ambiguous_commas = false;

  /// True if numbers have commas in them, where those cannot be the commas of `x,y x,y`.
  bool has_decimal_commas() const;
  /// True if some row ends in two or more blank cells, as a pair without a target does. Trailing
  /// tabs do not count.
  bool has_blank_cells() const;
  /// True if the column is an index: from the row `first` on, it counts up in ones from 0 or 1.
  bool counts_from_start(std::size_t column, std::size_t first) const;
  bool starts_with_index() const { return counts_from_start(0, 0); }
  /// One past the last row of the points that start at the row `first`. Rows that are labelled as
  /// totals, and a closing remark, come after it.
  std::size_t end_of_points(std::size_t first) const;
};

/// Enough of the start of `text`, in whole lines, to tell its layout.
std::string_view head_of(std::string_view text);

/// Finds the delimiter, and splits the text. Fails if it has far more rows than `most_points`.
Table split_table(std::string_view text, std::size_t most_points);

/// The same within the limits of `request`, and with commas as separators too if that is needed to
/// get pairs.
Table table_in(std::string_view text, const ReadRequest& request);

/// True if the cell is a number as some spreadsheet writes it: with a decimal point or comma, and
/// perhaps with grouped thousands.
bool looks_numeric(std::string_view cell);

/// The same, or a word that marks a number as missing.
bool is_value(std::string_view cell);

/// The cell's number, read with a decimal point if that is possible and otherwise with a decimal
/// comma.
std::optional<double> any_number(std::string_view cell);

/// A table's decimal mark. "1,234" alone is ambiguous, so the first cell that can be read in only
/// one way settles it for all.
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
