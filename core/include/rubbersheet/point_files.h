// What a host needs besides load_points(): the preview of a table, checks of the pairs against the
// picture, lists of positions, and world files.
#pragma once

#include <iosfwd>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "rubbersheet/placement.h"
#include "rubbersheet/points.h"
#include "rubbersheet/warp.h"

namespace rubbersheet {

enum class PairSide { source, target };

struct PreviewRow {
  int line = 0;
  /// One for each column, cut short if it is long.
  std::vector<std::string> cells;
};

/// The start of a table, from which the user can choose Options::columns.
struct TablePreview {
  /// The first rows of points, and the row above them.
  std::vector<PreviewRow> rows;
  /// The line on which the points were taken to start.
  int first_line = 0;
  /// The columns, counted from 0, of x and y and perhaps of the target's x and y. Empty if `doubt`
  /// is not.
  std::vector<std::size_t> coordinates = {};
  /// The column of the points' names.
  std::optional<std::size_t> name = {};
  /// Why the user has to choose the columns, worded to follow the file's name and a colon. Empty if
  /// the table makes them clear.
  std::string doubt = {};
};

/// Previews `points_file`, or `target_file` for PairSide::target. Fails if that file is not a
/// table.
RUBBERSHEET_API Result<TablePreview> preview_table(const Options& options, PairSide side);

/// True if the sources differ, yet all lie in or near the top-left pixel, as they would if they
/// were fractions of the picture's size.
RUBBERSHEET_API bool could_be_fractions(std::span<const Pair> pairs);

/// Notices for pairs that do not suit a picture that covers `input`, if that is known. Both `pairs`
/// and `options` are as place_points() returns them.
RUBBERSHEET_API std::vector<Notice> notices_about(std::span<const Pair> pairs,
                                                  const Options& options,
                                                  const std::optional<Rect>& input);
/// The messages of notices_about(), without their codes.
RUBBERSHEET_API std::vector<std::string> doubts_about(std::span<const Pair> pairs,
                                                      const Options& options,
                                                      const std::optional<Rect>& input);

/// A notice if the output would show nothing of `input`, or else an empty string. Its code is
/// notice_codes::kEmptyResult.
RUBBERSHEET_API std::string notice_if_empty(const Warp& warp, const Options& options,
                                            const Rect& input);

/// Single points to be mapped through a warp.
struct PositionList {
  /// Converted from the file's convention to ours. One is empty where the file marks it as missing.
  std::vector<std::optional<Point>> points;
  /// Converts the mapped points from our convention back to the file's.
  Move back;
  std::vector<std::string> notices;
  /// What the list was taken for. Empty for plain lines of `x y`.
  std::string read_as;
  /// The code of each of `notices`.
  std::vector<Code> notice_codes = {};
};

/// Reads positions in the source image or in the target image, as `side` says. `options` are those
/// with which the pairs were loaded. Given PointSet::map, positions in the target may be in map
/// units.
RUBBERSHEET_API Result<PositionList> read_position_list(std::istream& stream, PairSide side,
                                                        const Options& options = {},
                                                        const std::optional<MapFrame>& map = {});

/// Adjusts `map` to the pairs that place_points() returns for the same options and input.
RUBBERSHEET_API Result<MapFrame> place_map(const MapFrame& map, const Options& options,
                                           const std::optional<Rect>& input);

/// The six lines of an Esri world file, for a result that covers `output` in the targets'
/// coordinates.
RUBBERSHEET_API std::string world_file_text(const MapFrame& map, const Rect& output);

}  // namespace rubbersheet
