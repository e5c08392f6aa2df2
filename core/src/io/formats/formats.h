// The readers of point files. A format is recognised by its content, never by the file's name.
//
// To add a format, write a FormatReader in a file of this folder, declare it here, and list it in
// read_by_signature(). A JSON format is one function in json.cc, and a program that writes tables
// with a header is a Dialect in table/dialects.cc. If the format was refused by name until now,
// remove its row from formats.cc or json.cc.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "io/reading.h"
#include "io/request.h"

namespace rubbersheet {

/// Reads the bytes of a file in any known format. Fails if it holds pairs where the request is for
/// landmarks, or the reverse.
Reading read_any_format(std::string_view bytes, const ReadRequest& request);

/// A reader takes decoded text. It returns nothing if the text is not in its format, and fails if
/// the text is in its format but is broken.
using FormatReader = std::optional<Reading>(std::string_view text, const ReadRequest& request);

FormatReader read_elastix, read_ibug, read_webmorph;  // In counted_lists.cc.
FormatReader read_envi;
FormatReader read_gdal;
FormatReader read_hugin;
FormatReader read_imagej_roi;   // This format is binary, so it takes the bytes undecoded.
FormatReader read_json;         // Allmaps, BigWarp, LabelMe and 3D Slicer.
FormatReader read_points_text;  // In points_or_table.cc.
FormatReader read_slicer;
FormatReader read_tpsdig;
FormatReader read_transformix;

/// Tries each text format that has a signature, which is all but points text and tables.
FormatReader read_by_signature;

/// True if the text is plainly points text by its words and punctuation, wherever its lines break.
bool is_plainly_points_text(std::string_view text);

/// Fails, saying that files of the format called `name` are not read.
[[noreturn]] void refuse_format(const std::string& name);

}  // namespace rubbersheet
