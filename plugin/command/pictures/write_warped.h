// From an open picture and a warp to a finished file.
#pragma once

#include "pictures/file_format.h"
#include "rubbersheet/warp.h"

namespace rubbersheet::cli {

struct Written {
  /// The part of the target plane that the file shows.
  Rect rect;
  std::vector<std::string> notices;
};

/// The file appears whole or not at all.
Result<Written> write_warped(const Picture& input, const Warp& warp, const Options& options,
                             const OutputName& name);

}  // namespace rubbersheet::cli
