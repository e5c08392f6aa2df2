#pragma once

#include <span>

#include "rubbersheet/geometry.h"
#include "rubbersheet/options.h"

namespace rubbersheet {

/// A job in plain words, and the options that suit it.
struct Preset {
  const char* label;
  const char* help;
  Model model = Model::spline;
  Kernel kernel = Kernel::thin_plate;
  bool affine_part = true;
  bool reject_outliers = false;
  Pin pin = Pin::none;

  /// `options` with their fit replaced. The amount and the rendering stay.
  Options applied_to(Options options, const Rect& layer) const;
};

/// An empty editor starts with the first.
std::span<const Preset> presets();

/// The preset that `options` amounts to, whatever its pins and numbers, or null.
const Preset* preset_of(const Options& options);

}  // namespace rubbersheet
