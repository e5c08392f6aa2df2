// The part of the input that one output pixel covers where the warp shrinks the image.
#pragma once

#include "rubbersheet/geometry.h"
#include "rubbersheet/options.h"

namespace rubbersheet {

/// Up to this shrink factor, the sampler's own roll-off removes nearly as much aliasing as a wider
/// filter would, and keeps the picture sharper.
inline constexpr double kUnfilteredShrink = 1.25;

/// These bound the cost of a pixel. Beyond them only the middle of a footprint is averaged.
inline constexpr double kLongestStretch = 64;
inline constexpr double kLargestFootprint = 256;

/// No footprint reaches further. The longest stretch, 64, reaches 1.21 times its length along an
/// axis when it is slanted, and the widest kernel's radius is 3.
inline constexpr int kLongestReach = 240;

/// Half the width of the sampler's kernel, in samples.
constexpr int radius_of(Sampler sampler) {
  return sampler == Sampler::lanczos ? 3 : sampler == Sampler::cubic ? 2 : 1;
}

/// The sampler's kernel, stretched along the directions in which the warp shrinks.
struct Footprint {
  /// The symmetric matrix that takes an offset in the input to the kernel's own coordinates.
  float xx;
  float xy;
  float yy;
  /// The kernel ends within this many pixels of its middle.
  int reach_x;
  int reach_y;
};

/// `jacobian` is d(source) / d(output), and must be finite.
Footprint footprint_of(const Matrix2& jacobian, int radius);

}  // namespace rubbersheet
