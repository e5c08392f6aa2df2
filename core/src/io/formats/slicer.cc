// 3D Slicer's .fcsv markups: a table whose comments name the columns and the coordinate system. Its
// .mrk.json files are read in json.cc, and its exported tables in table/dialects.cc.
#include "base/failure.h"
#include "io/formats/formats.h"
#include "io/table/layout.h"
#include "io/words.h"

namespace rubbersheet {
namespace {

// The value of a comment such as `# columns = id,x,y`, in lower case. Empty if there is none.
std::string slicer_setting(std::string_view text, std::string_view key) {
  const std::string head = lower_case(text.substr(0, 4096));
  const std::size_t equals = head.find('=', head.find(key));
  return equals == head.npos ? "" : head.substr(equals + 1, head.find('\n', equals) - equals - 1);
}

}  // namespace

std::optional<Reading> read_slicer(std::string_view text, const ReadRequest& request) {
  if (lower_case(text.substr(0, 300)).find("# markups fiducial file") == text.npos)
    return std::nullopt;
  const std::string system = slicer_setting(text, "# coordinatesystem");
  const std::vector<std::string_view> axes = split_words(system, ",;\"");
  std::string columns = slicer_setting(text, "# columns");
  if (columns.empty()) columns = "id,x,y,z,ow,ox,oy,oz,vis,sel,lock,label,desc,associatednodeid";
  const std::vector<std::string_view> names = split_words(columns, ",;|\"");
  const auto column = [&](std::string_view name) -> std::optional<std::size_t> {
    const auto found = std::ranges::find(names, name);
    return found == names.end() ? std::nullopt : std::optional<std::size_t>(found - names.begin());
  };
  if (!column("x") || !column("y")) return std::nullopt;

  const Table table = table_in(text, request);
  TableLayout layout{.coordinates = {*column("x"), *column("y")}, .name = column("label")};
  layout.dialect =
      axes.empty() || is_among(axes[0], "ras 0") ? Dialect::slicer_ras : Dialect::slicer_lps;
  if (column("z")) layout.z_columns = {*column("z")};
  // Slicer 5 adds two cells that the header does not name. The first says if the point is placed.
  layout.status = names.size();
  layout.width = names.size() + 2;
  layout.first = std::ranges::find(table.rows, false, &TableRow::comment) - table.rows.begin();
  Reading reading = read_rows(table, layout);
  reading.is_table = false;
  return reading;
}

}  // namespace rubbersheet
