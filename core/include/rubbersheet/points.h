// Pairs of points, and the text and files that hold them. docs/points.md has the formats.
#pragma once

#include <iosfwd>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "rubbersheet/geometry.h"
#include "rubbersheet/options.h"
#include "rubbersheet/result.h"

namespace rubbersheet {

/// The weight of a pair that no smoothing may move.
inline constexpr double kExact = std::numeric_limits<double>::infinity();

/// What is at `source` in the input appears at `target` in the output.
struct Pair {
  Point source;
  Point target;
  std::string name = {};
  bool enabled = true;
  /// It must be above 0. Where the pairs cannot all be met, one of weight 2 counts as two.
  double weight = 1;
  /// False for a side that has not been placed yet, whose coordinates then mean nothing.
  bool has_source = true;
  bool has_target = true;

  bool in_use() const { return enabled && has_source && has_target; }

  friend bool operator==(const Pair&, const Pair&) = default;
};

/// Relates the targets, which are in pixels, to the map coordinates that a file gave. North is up.
struct MapFrame {
  /// The map coordinates of the target position (0, 0).
  Point origin;
  /// The size of a pixel in map units. Its y is negative, because map coordinates grow upward.
  Point pixel;
  /// The coordinate system as WKT or as "EPSG:4326". Empty if the file names none.
  std::string system = {};
};

struct PointSet {
  std::vector<Pair> pairs;
  /// What the user should know about how they were read.
  std::vector<std::string> notices = {};
  /// One line that says what the files were taken for. Empty if there were none.
  std::string read_as = {};
  /// Set if the files gave the targets in map units.
  std::optional<MapFrame> map = {};
  /// The code of each of `notices`.
  std::vector<Code> notice_codes = {};
};

/// Reads points text: `sx,sy tx,ty` for each pair.
RUBBERSHEET_API Result<PointSet> parse_points(std::string_view text);

/// Writes points text that reads back exactly.
RUBBERSHEET_API std::string format_points(std::span<const Pair> pairs);

/// Pairs that take one polyline onto another, at equal fractions of their lengths. Neither may be
/// empty. If they are `closed`, each returns to its start.
RUBBERSHEET_API std::vector<Pair> pairs_along(std::span<const Point> source,
                                              std::span<const Point> target, bool closed);

enum class ExportFormat { points, csv, imagemagick, bigwarp };

/// The formats' names and labels, in the enum's order.
RUBBERSHEET_API std::span<const Choice> export_formats();

struct Exported {
  std::string text;
  /// Says what was left out, if the format cannot hold everything. Otherwise it is empty.
  std::string notice = {};
  static constexpr Code kNoticeCode = notice_codes::kLeftOut;
};

RUBBERSHEET_API Exported export_points(std::span<const Pair> pairs, ExportFormat format);

/// Reads the bytes of a file of pairs. The format is recognised by its content. `options` settles
/// what the file leaves open, through `columns`, `records` and the heights; where one of those is
/// needed, Error::option names it.
RUBBERSHEET_API Result<PointSet> read_points(std::string_view bytes, const Options& options = {});

/// The pairs that `options` gives: as text in `points`, in `points_file`, or as sources in
/// `points_file` and targets in `target_file`.
RUBBERSHEET_API Result<PointSet> load_points(const Options& options);

/// Reads a list of single points, such as `x y` on each line. A table's numbers are returned as
/// they are. To have them converted from the convention of the program that wrote them, use
/// read_position_list() in point_files.h.
RUBBERSHEET_API Result<std::vector<Point>> read_positions(std::istream& stream);

}  // namespace rubbersheet
