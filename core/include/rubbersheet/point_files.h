// What a host needs around load_points(): a look into a table, checks against the picture, lists of
// positions, and world files.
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
  /// The columns, from 0, that are x, y and perhaps another x, y. Empty if there is a doubt.
  std::vector<std::size_t> coordinates = {};
  std::optional<std::size_t> name = {};
  /// Why the table does not settle them, as it would follow the file's name and a colon.
  std::string doubt = {};
};

/// Of `points_file`, or of `target_file` for PairSide::target. An error if that is not a table.
RUBBERSHEET_API Result<TablePreview> preview_table(const Options& options, PairSide side);

/// True if the sources differ, yet all lie at about the top-left pixel.
RUBBERSHEET_API bool could_be_fractions(std::span<const Pair> pairs);

/// Notices for pairs that do not suit a picture that covers `input`, if that is known. Both `pairs`
/// and `options` are as place_points() returns them.
RUBBERSHEET_API std::vector<Notice> notices_about(std::span<const Pair> pairs,
                                                  const Options& options,
                                                  const std::optional<Rect>& input);
/// Their sentences alone.
RUBBERSHEET_API std::vector<std::string> doubts_about(std::span<const Pair> pairs,
                                                      const Options& options,
                                                      const std::optional<Rect>& input);

/// A notice if the output would show nothing of `input`, or else an empty string. Its code is
/// notice_code::kEmptyResult.
RUBBERSHEET_API std::string notice_if_empty(const Warp& warp, const Options& options,
                                            const Rect& input);

/// Single points, read by the convention of their file.
struct PositionList {
  /// In our convention. Empty where the file marks one as missing.
  std::vector<std::optional<Point>> points;
  /// From our convention back to the file's, for their counterparts in the other image.
  Move back;
  std::vector<std::string> notices;
  /// What the list was taken for. Empty for plain lines of `x y`.
  std::string read_as;
  /// One for each of `notices`.
  std::vector<Code> notice_codes = {};
};

/// Reads positions in the image of one `side` of the job that `options` describes. With `map`,
/// those of the target may be in map units.
RUBBERSHEET_API Result<PositionList> read_position_list(std::istream& stream, PairSide side,
                                                        const Options& options = {},
                                                        const std::optional<MapFrame>& map = {});

/// `map` for the pairs that place_points() gives with the same options and input.
RUBBERSHEET_API Result<MapFrame> place_map(const MapFrame& map, const Options& options,
                                           const std::optional<Rect>& input);

/// The six lines of a world file, for a picture that covers `output` in the targets' plane.
RUBBERSHEET_API std::string world_file_text(const MapFrame& map, const Rect& output);

}  // namespace rubbersheet
