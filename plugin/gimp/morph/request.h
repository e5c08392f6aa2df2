#pragma once

#include <libgimp/gimp.h>

#include <vector>

#include "rubbersheet/points.h"

namespace rubbersheet {

inline constexpr int kUsualFrames = 10;
inline constexpr int kMostFrames = 1000;

struct MorphRequest {
  GimpDrawable* first;
  GimpDrawable* second;
  /// Each end is relative to its own drawable.
  std::vector<Pair> pairs = {};
  Options options = {};
  /// With the first and the last.
  int frames = kUsualFrames;
};

}  // namespace rubbersheet
