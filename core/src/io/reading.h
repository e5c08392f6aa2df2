// What every file format gives: its own numbers, and what they mean.
#pragma once

#include <optional>
#include <string_view>

#include "io/columns.h"
#include "io/geo/units.h"
#include "rubbersheet/placement.h"
#include "rubbersheet/points.h"

namespace rubbersheet {

/// Added to a position from a format that calls the top-left pixel's centre (0, 0).
inline constexpr Point kHalfPixel{0.5, 0.5};
inline constexpr Move kFromZeroBased{.shift = kHalfPixel};

/// A point in a file that describes one image.
struct Mark {
  /// Empty if it has not been placed.
  std::optional<Point> place;
  std::string name = {};
  bool enabled = true;
  /// What identifies it where it has no name.
  std::string id = {};
};

/// A file holds pairs or marks, never both.
struct Reading {
  /// What the file was taken for, to follow "read as".
  std::string kind = {};
  /// From the file's numbers to our convention, in the source image and in the target image.
  Move from_source = {};
  Move from_target = from_source;
  std::vector<Pair> pairs = {};
  std::vector<Mark> marks = {};
  std::vector<Notice> notices = {};
  /// Those of the targets, or of the marks.
  MapUnits map = {};
  /// For each row of nothing but separators, how many marks precede it.
  std::vector<std::size_t> gaps = {};
  /// The format always gives y before x.
  bool has_row_first = false;
  bool is_table = false;
  bool is_points_text = false;
};

enum class Role {
  pairs,    ///< The only file.
  sources,  ///< `points-file` beside a `target-file`.
  targets,
};

struct Request {
  const Options& options;
  Role role;
  /// The part of Options::columns that is for this file.
  Columns columns = {};
  /// The marks are positions to be mapped, and may be many.
  bool positions = false;
};

/// Recognises the format by its content. Fails if it holds pairs where the role wants marks, or the
/// reverse.
Reading read_any_format(std::string_view bytes, const Request& request);

/// Each gives nothing unless the text is in its format, and fails if it is but is broken.
using FormatReader = std::optional<Reading>(std::string_view text, const Request& request);
FormatReader read_json, read_envi, read_transformix, read_slicer, read_gdal, read_hugin, read_ibug,
    read_elastix, read_webmorph, read_tpsdig, read_points_text;
/// This one takes the bytes as they are.
FormatReader read_imagej_roi;

/// Tries all of those that have a signature of their own, which points text has not.
FormatReader read_signed_format;

/// Fails, naming the format, if it is one that we know and do not read. For bytes and for text.
void refuse_foreign_format(std::string_view content);

/// True if the text is plainly points text by its words, however they are laid out in lines.
bool is_worded_as_points(std::string_view text);

/// By label if both have the same labels, and otherwise row by row, as far as both go.
std::vector<Pair> pair_marks(const Reading& sources, const Reading& targets,
                             std::vector<Notice>& notices);

}  // namespace rubbersheet
