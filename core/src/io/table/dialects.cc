// The programs whose files are tables, and what each means by its numbers: ImageJ, bUnwarpJ,
// napari, BigWarp, 3D Slicer and QGIS. BigWarp's tables have no header, and are recognised in
// from_data.cc.
#include <tuple>

#include "base/failure.h"
#include "io/table/layout.h"
#include "io/table/names.h"
#include "io/words.h"

namespace rubbersheet {
namespace {

// QGIS starts its file with the coordinate system in WKT: `#CRS: GEOGCRS["WGS 84",…`.
void take_coordinate_system(const Table& table, MapUnits& map) {
  const std::size_t start = table.preamble.find("#CRS:");
  if (start == table.preamble.npos) return;
  std::string_view system = std::string_view(table.preamble).substr(start + 5);
  system = system.substr(0, system.find('\n'));
  // A spreadsheet pads the line with separators.
  system = trimmed(system.substr(0, system.rfind(']') + 1));
  map.system = system;
  const std::size_t geographic = std::min(system.find("GEOG"), system.find("GEOD"));
  if (system.find("PROJC") < geographic) map.units = Units::projected;
  if (geographic < system.find("PROJC")) map.units = Units::degrees;
}

// True if ImageJ's X and Y are centroids of areas. It counts those from the corner of the first
// pixel, as we do, but counts points from that pixel's centre. A point's area is 0.
bool measures_areas(const Table& table, std::span<const std::string> names,
                    const TableLayout& layout) {
  const std::optional<std::size_t> column = column_among(names, "area perim major feret");
  if (!column || names[layout.coordinates[0]] != "x") return false;
  // The first row may give the units.
  for (std::size_t i = layout.first; i < std::min(layout.first + 2, table.rows.size()); ++i) {
    if (const std::optional<double> size = any_number(table.rows[i].cell(*column)))
      return *size > 0;
  }
  return false;
}

Move convention_of(Dialect dialect) {
  if (dialect == Dialect::ours || dialect == Dialect::centroids) return {};
  return dialect == Dialect::slicer_ras ? kFromRas : kFromZeroBased;
}

std::string description_of_plain_table(const TableLayout& layout) {
  const auto both = [&](std::size_t i) {
    return column_text(layout, layout.coordinates[i]) + ", " +
           column_text(layout, layout.coordinates[i + 1]);
  };
  if (layout.coordinates.size() == 4)
    return message("a table with sources in columns {0} and targets in columns {1}", both(0),
                   both(2));
  return layout.dialect == Dialect::imagej
             ? message("a table with x and y in columns {0}, counted from 0 as in ImageJ", both(0))
             : message("a table with x and y in columns {0}", both(0));
}

}  // namespace

bool find_special_axes(std::span<const std::string> names, TableLayout& layout) {
  // napari's last two axes are the row and the column.
  std::vector<std::size_t> axes;
  for (const char digit : std::string_view("0123456789")) {
    const std::optional<std::size_t> column = column_among(names, std::string("axis") + digit);
    if (!column) break;
    axes.push_back(*column);
  }
  if (axes.size() >= 2) {
    layout.coordinates = {axes.back(), axes[axes.size() - 2]};
    layout.z_columns.assign(axes.begin(), axes.end() - 2);
    layout.dialect = Dialect::napari;
    return true;
  }
  for (const auto& [x, y, dialect] :
       {std::tuple("l", "p", Dialect::slicer_lps), std::tuple("r", "a", Dialect::slicer_ras)}) {
    if (names.size() < 4 || names[0] != "label" || names[1] != x || names[2] != y ||
        names[3] != "s")
      continue;
    layout.coordinates = {1, 2};
    layout.z_columns = {3};
    layout.status = column_among(names, "defined");
    layout.dialect = dialect;
    return true;
  }
  return false;
}

void recognise_program(const Table& table, std::span<const std::string> names,
                       TableLayout& layout) {
  const auto has = [&](const char* name) { return column_among(names, name).has_value(); };
  if (has("index") && has("xsource") && has("xtarget")) layout.dialect = Dialect::bunwarpj;
  if (layout.dialect == Dialect::imagej && measures_areas(table, names, layout))
    layout.dialect = Dialect::centroids;
  if (layout.map.units == Units::map) {
    layout.map.negates_y = has("mapx") && has("enable");
    take_coordinate_system(table, layout.map);
  }
  if (table.preamble.starts_with(kOwnCsvHeader)) layout.map.units = Units::pixels;
}

bool is_specific(Dialect dialect) {
  return dialect != Dialect::ours && dialect != Dialect::centroids && dialect != Dialect::imagej;
}

Reading reading_for(const TableLayout& layout) {
  Reading reading{.from_source = convention_of(layout.dialect)};
  reading.is_table = true;
  reading.map = layout.map;
  if (is_specific(layout.dialect)) reading.map.units = Units::pixels;
  switch (layout.dialect) {
    case Dialect::centroids:
      reading.description = message("centroids measured by ImageJ");
      break;
    case Dialect::bunwarpj:
      reading.description = message("bUnwarpJ landmarks");
      break;
    case Dialect::napari:
      reading.description = message("napari points, with the row before the column");
      reading.gives_y_first = true;
      break;
    case Dialect::bigwarp:
      reading.description = message("BigWarp landmarks, from the moving image to the fixed image");
      break;
    case Dialect::slicer_lps:
    case Dialect::slicer_ras:
      reading.description = message("3D Slicer markups");
      break;
    case Dialect::ours:
    case Dialect::imagej:
      reading.description = layout.map.negates_y ? message("QGIS ground control points")
                                                 : description_of_plain_table(layout);
  }
  return reading;
}

}  // namespace rubbersheet
