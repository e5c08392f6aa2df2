// From open pictures and a warp or a morph to finished files. Each appears whole or not at all.
#pragma once

#include "output/file_format.h"
#include "rubbersheet/morph.h"
#include "rubbersheet/warp.h"

namespace rubbersheet::cli {

struct Written {
  /// The part of the target plane that the file shows.
  Rect rect;
  std::vector<Notice> notices;
};

Result<Written> write_warped(const Picture& input, const Warp& warp, const Options& options,
                             const OutputName& name);

struct MorphJob {
  /// These have the same kind of samples, and the same colours.
  const Picture& first;
  const Picture& second;
  const Morph& morph;
  const Options& options;
  int frames;
};

/// Both return the notices.
Result<std::vector<Notice>> write_frames(const MorphJob& job, std::span<const OutputName> names);
/// `delay` is in milliseconds.
Result<std::vector<Notice>> write_animation(const MorphJob& job, const OutputName& name, int delay);

}  // namespace rubbersheet::cli
