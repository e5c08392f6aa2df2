// Numbers as spreadsheets write them: with a decimal point or comma, and perhaps grouped thousands.
#pragma once

#include "io/table/table.h"

namespace rubbersheet {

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
