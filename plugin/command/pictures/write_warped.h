// From an open picture and a warp to a finished file.
#pragma once

#include "pictures/file_format.h"
#include "rubbersheet/warp.h"

namespace rubbersheet::cli {

/// The file appears whole or not at all. Returns the notices.
Result<std::vector<std::string>> write_warped(const Picture& input, const Warp& warp,
                                              const Options& options, const OutputName& name);

}  // namespace rubbersheet::cli
