// The subcommands, which program.cc lists, and the first steps that they share: loading the points,
// and fitting the warp.
#pragma once

#include "arguments.h"
#include "messages.h"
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

/// The points that the options name, not yet scaled by `points-size`. It tells the user what their
/// files were taken for, and their notices.
Result<PointSet> points_as_measured(const Options& options);

struct PlacedPoints {
  /// Both are in the input's pixels, whatever size the points were measured on.
  std::vector<Pair> pairs;
  Options options;
  /// The user has been told these already.
  std::vector<Notice> notices;
  /// As in PointSet, with the map in those same pixels.
  std::string read_as;
  std::optional<MapFrame> map;
};

/// The points that the arguments name, for an input of Arguments::size.
Result<PlacedPoints> points_from(const Arguments& arguments);

/// Its notices include those of the fit.
struct Fitted : PlacedPoints {
  Warp warp;
};

Result<Fitted> fit_from(const Arguments& arguments);

/// The name of the choice that an option has.
const char* choice_name(const Options& options, const char* option);

}  // namespace rubbersheet::cli
