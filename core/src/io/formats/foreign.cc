// Formats that people have points or transforms in, and that we do not read.
#include "io/formats/foreign.h"

#include <array>

#include "base/failure.h"
#include "io/lines.h"
#include "io/reading.h"

namespace rubbersheet {
namespace {

struct Signature {
  std::string_view start;
  /// Somewhere near the start.
  std::string_view part;
  const char* name;
};

constexpr auto kForeign = std::to_array<Signature>({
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

}  // namespace

void refuse_format(const std::string& name) {
  fail(error_code::kBadPoints,
       message("this format ({0}) is not read. Save the points as CSV.", name));
}

void refuse_foreign_format(std::string_view content) {
  const std::string_view head = trimmed(content.substr(0, 4096));
  if (head.starts_with("PK\3\4") && head.substr(0, 300).find(".roi") != head.npos) {
    fail(error_code::kBadPoints,
         message("this is an ImageJ RoiSet. Join its points into one selection, and save that as a "
                 ".roi file."));
  }
  for (const Signature& signature : kForeign) {
    if (head.starts_with(signature.start) && head.find(signature.part) != head.npos)
      refuse_format(signature.name);
  }
}

}  // namespace rubbersheet
