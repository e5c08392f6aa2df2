#pragma once

#include "arguments.h"
#include "rubbersheet/inspect.h"
#include "rubbersheet/point_files.h"

namespace rubbersheet::cli {

/// An error from any of these is unusable input.
Status run_align(const Arguments& arguments);
Status run_check(const Arguments& arguments);
Status run_convert(const Arguments& arguments);
Status run_map(const Arguments& arguments);
Status run_match(const Arguments& arguments);
Status run_morph(const Arguments& arguments);
Status run_warp(const Arguments& arguments);

/// Writes a line to standard error.
void tell(const std::string& text);

/// The points that the options name, not yet scaled by `points-size`. What their files were taken
/// for is told, and so are their notices.
Result<PointSet> points_as_measured(const Options& options);

struct Given {
  /// Both are in the input's pixels, whatever size the points were measured on.
  std::vector<Pair> pairs;
  Options options;
  std::vector<std::string> notices;
  /// As in PointSet, with the map in those same pixels.
  std::string read_as = {};
  std::optional<MapFrame> map = {};
};

/// The points that the arguments name. Their notices are told.
Result<Given> points_from(const Arguments& arguments);

struct Fitted {
  std::vector<Pair> pairs;
  Warp warp;
  /// From reading and from fitting. They have been told already.
  std::vector<std::string> notices;
  /// As in Given.
  Options options;
  std::string read_as = {};
  std::optional<MapFrame> map = {};
};

Result<Fitted> fit_from(const Arguments& arguments);

}  // namespace rubbersheet::cli
