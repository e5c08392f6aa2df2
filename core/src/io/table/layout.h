// Which column of a table holds what, and reading its points accordingly.
#pragma once

#include "io/table/table.h"

namespace rubbersheet {

/// The program that wrote a table, which decides what its numbers mean. See dialects.cc.
enum class Dialect {
  ours,
  centroids,  ///< ImageJ's measurements of areas.
  imagej,     ///< Any one image's points under plain names, such as x and y.
  bunwarpj,
  napari,
  bigwarp,  ///< Infinity marks a side that is not placed.
  slicer_lps,
  slicer_ras,
};

struct TableLayout {
  /// Source x and y, then target x and y unless the table holds single points.
  std::vector<std::size_t> coordinates = {};
  std::optional<std::size_t> name = {};
  std::optional<std::size_t> id = {};
  std::optional<std::size_t> enabled = {};
  std::optional<std::size_t> weight = {};
  /// 3D Slicer's position status, in which 1 and 2 say that the point is placed.
  std::optional<std::size_t> status = {};
  /// Further dimensions, in which all the points must agree.
  std::vector<std::size_t> z_columns = {};
  Dialect dialect = Dialect::ours;
  MapUnits map = {.units = Units::unstated, .axes_are_known = false};
  /// How many cells a row has.
  std::size_t width = 0;
  /// The indices of the row that names the columns, of one that counts the points, and of the first
  /// row of data.
  std::optional<std::size_t> header = {};
  std::optional<std::size_t> count_row = {};
  std::size_t first = 0;
  /// One for each column if there is a header, and otherwise none.
  std::vector<std::string> names = {};
  /// Why the user has to choose the columns. `coordinates` is then at best a guess.
  std::string doubt = {};
};

/// The layout that a row of names above the data gives. Empty if no row names the coordinates.
std::optional<TableLayout> layout_from_header(const Table& table);
bool has_header(const Table& table);

/// The layout that the data alone suggest. They start at the row `first`, if that is given. Fails
/// if there are none.
TableLayout layout_from_data(const Table& table, std::optional<std::size_t> first);

/// The layout from the header or else from the data, overruled by whatever `columns` says.
TableLayout layout_of(const Table& table, const Columns& columns);

/// The cells of the row `header`, lined up with the data that start at the row `first`.
std::vector<std::string> column_names(const Table& table, std::size_t header, std::size_t first);

/// The column's name in quotation marks, or else its number.
std::string column_text(const TableLayout& layout, std::size_t column);

/// Reads the points in the columns that `layout` gives.
Reading read_rows(const Table& table, const TableLayout& layout);

/// Finds the layout and reads the points. Asks for `columns` if the layout is in doubt.
Reading read_table(const Table& table, const ReadRequest& request);

/// Sets the coordinates of tables from napari and 3D Slicer, which do not call their axes x and y.
/// False for any other table. `names` are normalised.
bool find_special_axes(std::span<const std::string> names, TableLayout& layout);

/// For a layout that has its coordinates: sets the dialect and the map units if the other names
/// show which program wrote the table.
void recognise_program(const Table& table, std::span<const std::string> names, TableLayout& layout);

/// True if the dialect is recognised from a layout that only its program writes. Such a table is in
/// pixels, and has no other columns that could be coordinates.
bool is_specific(Dialect dialect);

/// A Reading without points: what the table was taken for, and its convention.
Reading reading_for(const TableLayout& layout);

}  // namespace rubbersheet
