#include <tuple>

#include "base/failure.h"
#include "io/table/layout.h"
#include "io/table/names.h"
#include "io/words.h"

namespace rubbersheet {
namespace {

// QGIS's first line: `#CRS: GEOGCRS["WGS 84",…`.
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

// ImageJ gives a point no area, and counts an area's centroid from the corner of the first pixel.
bool measures_areas(const Table& table, std::span<const std::string> names, const Layout& layout) {
  const std::optional<std::size_t> column = column_among(names, "area perim major feret");
  if (!column || names[layout.coordinates[0]] != "x") return false;
  // The first row may give the units.
  for (std::size_t i = layout.first; i < std::min(layout.first + 2, table.rows.size()); ++i) {
    if (const std::optional<double> size = any_number(table.rows[i].cell(*column)))
      return *size > 0;
  }
  return false;
}

std::string kind_of_plain_table(const Layout& layout) {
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

bool take_special_axes(std::span<const std::string> names, Layout& layout) {
  // napari's last two axes are the row and the column.
  std::vector<std::size_t> axes;
  for (const char digit : std::string_view("0123456789")) {
    const std::optional<std::size_t> column = column_among(names, std::string("axis") + digit);
    if (!column) break;
    axes.push_back(*column);
  }
  if (axes.size() >= 2) {
    layout.coordinates = {axes.back(), axes[axes.size() - 2]};
    layout.flat.assign(axes.begin(), axes.end() - 2);
    layout.dialect = Dialect::napari;
    return true;
  }
  for (const auto& [x, y, dialect] :
       {std::tuple("l", "p", Dialect::slicer_lps), std::tuple("r", "a", Dialect::slicer_ras)}) {
    if (names.size() < 4 || names[0] != "label" || names[1] != x || names[2] != y ||
        names[3] != "s")
      continue;
    layout.coordinates = {1, 2};
    layout.flat = {3};
    layout.placed = column_among(names, "defined");
    layout.dialect = dialect;
    return true;
  }
  return false;
}

void recognise_program(const Table& table, std::span<const std::string> names, Layout& layout) {
  const auto has = [&](const char* name) { return column_among(names, name).has_value(); };
  if (has("index") && has("xsource") && has("xtarget")) layout.dialect = Dialect::bunwarpj;
  if (layout.dialect == Dialect::imagej && measures_areas(table, names, layout))
    layout.dialect = Dialect::centroids;
  if (layout.map.units == Units::map) {
    layout.map.negates_y = has("mapx") && has("enable");
    take_coordinate_system(table, layout.map);
  }
  if (table.preamble.starts_with(kOwnHeader)) layout.map.units = Units::pixels;
}

Reading reading_for(const Layout& layout) {
  Reading reading{{}, layout.dialect >= Dialect::imagej ? kFromZeroBased : Move{}};
  if (layout.dialect == Dialect::slicer_ras) reading.from_source = reading.from_target = kFromRas;
  reading.is_table = true;
  reading.map = layout.map;
  if (layout.dialect > Dialect::imagej) reading.map.units = Units::pixels;
  switch (layout.dialect) {
    case Dialect::centroids:
      reading.kind = message("centroids measured by ImageJ");
      break;
    case Dialect::bunwarpj:
      reading.kind = message("bUnwarpJ landmarks");
      break;
    case Dialect::napari:
      reading.kind = message("napari points, with the row before the column");
      reading.has_row_first = true;
      break;
    case Dialect::bigwarp:
      reading.kind = message("BigWarp landmarks, from the moving image to the fixed image");
      break;
    case Dialect::slicer_lps:
    case Dialect::slicer_ras:
      reading.kind = message("3D Slicer markups");
      break;
    case Dialect::ours:
    case Dialect::imagej:
      reading.kind = layout.map.negates_y ? message("QGIS ground control points")
                                          : kind_of_plain_table(layout);
  }
  return reading;
}

}  // namespace rubbersheet
