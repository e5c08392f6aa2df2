// From two open pictures and a morph to finished files.
#pragma once

#include "pictures/file_format.h"
#include "rubbersheet/morph.h"

namespace rubbersheet::cli {

struct MorphJob {
  /// Made alike.
  const Picture& first;
  const Picture& second;
  const Morph& morph;
  const Options& options;
  int frames;
};

/// Both return the notices. Each file appears whole or not at all.
Result<std::vector<std::string>> write_frames(const MorphJob& job,
                                              std::span<const OutputName> names);
/// `delay` is in milliseconds.
Result<std::vector<std::string>> write_animation(const MorphJob& job, const OutputName& name,
                                                 int delay);

}  // namespace rubbersheet::cli
