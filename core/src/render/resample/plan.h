// The plan of a tile: for each of its pixels, which input pixels it reads and how. Where the warp
// shrinks the image, the sampler's kernel is stretched over the pixel's footprint, along the
// singular vectors of the Jacobian, as in elliptical weighted averaging (Greene and Heckbert,
// 1986).
#pragma once

#include <array>
#include <cstdint>
#include <functional>

#include "render/field/field.h"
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

struct Sampling {
  Sampler sampler;
  bool antialias;
  Abyss abyss;
  /// The input's rectangle, and its pixels per unit of the field's coordinates.
  Rect input;
  double scale;
  /// If it is set, the pixels for which it is false are to be copied.
  std::function<bool(Point)> in_region = {};
};

// As wide as the other columns of a plan, for vector code.
enum class Action : std::int32_t {
  interpolate,  ///< The sampler's kernel as it is.
  copy,         ///< One input pixel.
  filter,       ///< The kernel stretched to a footprint.
  blank,        ///< Nothing of the input: the abyss's colour.
};

struct TilePlan {
  template <class T>
  using PerPixel = std::array<T, std::size_t{kTile} * kTile>;

  alignas(64) PerPixel<Action> action;
  /// The input pixel whose centre is at, or just left of and above, the source position.
  alignas(64) PerPixel<std::int32_t> column;
  alignas(64) PerPixel<std::int32_t> row;
  /// How far beyond that centre the position lies, from 0 to 1.
  alignas(64) PerPixel<float> fraction_x;
  alignas(64) PerPixel<float> fraction_y;
  /// The Footprint, where the action is `filter`. The kernel is 0 from these extents on.
  alignas(64) PerPixel<float> xx;
  alignas(64) PerPixel<float> xy;
  alignas(64) PerPixel<float> yy;
  alignas(64) PerPixel<float> extent_x;
  alignas(64) PerPixel<float> extent_y;
  /// For each row: whether any action may be `filter`, and whether any may be `copy` or `blank`.
  std::array<bool, kTile> row_filters;
  std::array<bool, kTile> row_copies;
};

/// Not cleared, so that the system provides only the pages that get used.
inline std::shared_ptr<TilePlan> new_plan() {
  return std::shared_ptr<TilePlan>(std::make_unique_for_overwrite<TilePlan>());
}

/// Fills `plan` from `coordinates`, whose margin it overwrites.
void plan_tile(TileCoordinates& coordinates, const Sampling& sampling, TilePlan& plan);

/// What some pixels of a tile read, which may reach outside the input.
struct Reads {
  Rect window;
  bool any_copies = false;
};

/// `part` counts from the tile's corner.
Reads reads_of(const TilePlan& plan, const Rect& part, Sampler sampler);

}  // namespace rubbersheet
