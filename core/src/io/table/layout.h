// Which column of a table holds what.
#pragma once

#include "io/table/table.h"

namespace rubbersheet {

enum class Dialect {
  ours,
  centroids,  ///< ImageJ's measurements of areas, which are in our convention.
  // In the rest, the top-left pixel's centre is (0, 0).
  imagej,
  bunwarpj,
  napari,
  bigwarp,  ///< Infinity marks a side that is not placed.
  slicer_lps,
  slicer_ras,
};

struct Layout {
  /// Source x and y, then target x and y unless the table holds single points.
  std::vector<std::size_t> coordinates = {};
  std::optional<std::size_t> name = {};
  std::optional<std::size_t> id = {};
  std::optional<std::size_t> enabled = {};
  std::optional<std::size_t> weight = {};
  /// 3D Slicer's: 1 and 2 say that the point is placed.
  std::optional<std::size_t> placed = {};
  /// Further dimensions, along which the points may not differ.
  std::vector<std::size_t> flat = {};
  Dialect dialect = Dialect::ours;
  MapUnits map = {.units = Units::by_values, .axes_are_known = false};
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

/// From a row that names the coordinates, above the data.
std::optional<Layout> layout_from_header(const Table& table);
bool has_header(const Table& table);

/// From the data alone, which start at the row `first` if that is given. Fails if there are none.
Layout layout_from_data(const Table& table, std::optional<std::size_t> first);

/// The better of those two, overruled by `columns`.
Layout layout_of(const Table& table, const Columns& columns);

/// The cells of the row `header`, lined up with the data that start at the row `first`.
std::vector<std::string> column_names(const Table& table, std::size_t header, std::size_t first);

/// The column's name in quotation marks, or else its number.
std::string column_text(const Layout& layout, std::size_t column);

Reading read_rows(const Table& table, const Layout& layout);

Reading read_table(const Table& table, const Request& request);

/// For napari and 3D Slicer, which do not call their axes x and y. `names` are bare.
bool take_special_axes(std::span<const std::string> names, Layout& layout);

/// Completes a layout that has its coordinates, if the other names give a program away.
void recognise_program(const Table& table, std::span<const std::string> names, Layout& layout);

/// A Reading without points: what the table was taken for, and its convention.
Reading reading_for(const Layout& layout);

}  // namespace rubbersheet
