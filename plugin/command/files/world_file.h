// The files beside a picture that tell a GIS where it lies.
#pragma once

#include "files/inputs.h"
#include "rubbersheet/point_files.h"

namespace rubbersheet::cli {

/// An error if those of `output` would replace an input, or be taken for those of `picture`.
Status check_world_files(const std::string& output, const std::string& picture,
                         const Inputs& inputs);

/// Writes a world file and, if the coordinate system is known, GDAL's .aux.xml, and says so.
/// `rect` is the part of the targets' plane that `output` shows.
Status write_world_files(const std::string& output, const MapFrame& map, const Rect& rect);

/// For a result that gets no world file. One that is there is left, as it may be the user's own.
void tell_of_stale_world_file(const std::string& output);

}  // namespace rubbersheet::cli
