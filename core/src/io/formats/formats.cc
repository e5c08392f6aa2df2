// Choosing a file's reader. Formats with a signature are tried first, then points text, and any
// other text is read as a table. Formats that we know but do not read are refused by name.
#include "io/formats/formats.h"

#include <array>

#include "base/failure.h"
#include "base/limits.h"
#include "io/file.h"
#include "io/table/layout.h"
#include "io/words.h"

namespace rubbersheet {
namespace {

// A format in which people have points or transforms, and which we do not read.
struct FormatSignature {
  std::string_view start;
  /// This must also occur in the first 4096 bytes.
  std::string_view part;
  const char* name;
};

constexpr auto kUnsupportedFormats = std::to_array<FormatSignature>({
    {"\x93NUMPY", "", "NumPy"},
    {"MATLAB ", "MAT-file", "MATLAB"},
    {"\x89HDF", "", "HDF5"},
    {"PAR1\x15", "", "Parquet"},
    {"SQLite format 3", "", "SQLite, GeoPackage"},
    {"# vtk DataFile", "", "VTK"},
    {"#Insight Transform File", "", "ITK transform"},
    {"(", "(Transform \"", "elastix TransformParameters"},
    {"MNI Tag Point File", "", "MNI tag"},
    {"# AmiraMesh", "", "Amira"},
    {"# HyperMesh", "", "Amira"},
    {"# Region file format: DS9", "", "DS9 regions"},
    {"OziExplorer Map Data File", "", "OziExplorer"},
    {"!table", "!version", "MapInfo TAB"},
    {"[individuals]", "", "Morphologika"},
    {"[Individuals]", "", "Morphologika"},
    {"scorer,", "\nbodyparts,", "DeepLabCut"},
    {"Driver: ", "\nSize is ", "gdalinfo"},
    {"<", "<VRTDataset", "GDAL VRT"},
    {"<", "<PAMDataset", "GDAL aux.xml"},
    {"<", "<point_set_file", "MITK point set"},
    {"<", "<CellCounter_Marker_File", "ImageJ Cell Counter"},
    {"<", "<annotations>", "CVAT XML"},
    {"<", "<dataset>", "dlib imglab XML"},
    {"<", "<kml", "KML"},
    {"<", "<gpx", "GPX"},
    {"<", "<svg", "SVG"},
    {"<?xml", "", "XML"},
});

// This is called on the raw bytes, to catch binary formats, and again on the decoded text.
void refuse_unsupported_format(std::string_view content) {
  const std::string_view head = trimmed(content.substr(0, 4096));
  if (head.starts_with("PK\3\4") && head.substr(0, 300).find(".roi") != head.npos) {
    fail(error_codes::kBadPoints,
         message("this is an ImageJ RoiSet. Join its points into one selection, and save that as a "
                 ".roi file."));
  }
  for (const FormatSignature& signature : kUnsupportedFormats) {
    if (head.starts_with(signature.start) && head.find(signature.part) != head.npos)
      refuse_format(signature.name);
  }
}

Reading read_decoded(std::string_view text, const ReadRequest& request) {
  std::optional<Reading> reading = read_by_signature(text, request);
  if (!reading && request.role == Role::pairs) reading = read_points_text(text, request);
  return reading ? std::move(*reading) : read_table(table_in(text, request), request);
}

void check_role(const Reading& reading, const ReadRequest& request) {
  if (request.role == Role::pairs && !reading.landmarks.empty()) {
    ask_for_option(
        "target-file", error_codes::kBadPoints,
        message("this holds the points of one image, not pairs. Give the other image’s points "
                "as target-file."));
  }
  if (request.role != Role::pairs && !reading.pairs.empty()) {
    fail(error_codes::kBadPoints, message("this holds pairs, where single points were expected."));
  }
}

}  // namespace

void refuse_format(const std::string& name) {
  fail(error_codes::kBadPoints,
       message("this format ({0}) is not read. Save the points as CSV.", name));
}

std::optional<Reading> read_by_signature(std::string_view text, const ReadRequest& request) {
  // The names in our own tables can hold anything, other formats' signatures included.
  if (text.starts_with(kOwnCsvHeader)) return std::nullopt;
  refuse_unsupported_format(text);
  for (FormatReader* reader : {read_json, read_envi, read_transformix, read_slicer, read_gdal,
                               read_hugin, read_ibug, read_webmorph, read_elastix, read_tpsdig}) {
    if (std::optional<Reading> reading = reader(text, request)) return reading;
  }
  return std::nullopt;
}

Reading read_any_format(std::string_view bytes, const ReadRequest& request) {
  refuse_unsupported_format(bytes);
  std::optional<Reading> reading = read_imagej_roi(bytes, request);
  if (!reading) {
    std::vector<Notice> notices;
    reading = read_decoded(decode_text(bytes, notices), request);
    reading->notices.insert(reading->notices.begin(), notices.begin(), notices.end());
  }
  check_role(*reading, request);
  if (!request.is_position_list)
    check_pair_count(reading->pairs.size() + reading->landmarks.size());
  return std::move(*reading);
}

}  // namespace rubbersheet
