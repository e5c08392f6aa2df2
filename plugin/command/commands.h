#pragma once

#include "arguments.h"
#include "rubbersheet/inspect.h"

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

struct Given {
  /// Both are in the input's pixels, whatever size the points were measured on.
  std::vector<Pair> pairs;
  Options options;
  std::vector<std::string> notices;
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
};

Result<Fitted> fit_from(const Arguments& arguments);

}  // namespace rubbersheet::cli
