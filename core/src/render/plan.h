// From a tile's coordinates to what each of its pixels reads.
#pragma once

#include <array>
#include <cstdint>

#include "render/field.h"
#include "render/footprint.h"

namespace rubbersheet {

class Outline;

struct Sampling {
  Sampler sampler;
  bool antialias;
  Abyss abyss;
  /// The input's rectangle, and its pixels per unit of the field's coordinates.
  Rect input;
  double scale;
  /// Not null if the pixels outside it are to be copied.
  std::shared_ptr<const Outline> region = {};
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
  /// False for a row in which no action is `filter`; or `copy` or `blank`.
  std::array<bool, kTile> row_filters;
  std::array<bool, kTile> row_copies;
};

/// Not cleared, so that the system provides only the pages that get used.
inline std::shared_ptr<TilePlan> new_plan() {
  return std::shared_ptr<TilePlan>(std::make_unique_for_overwrite<TilePlan>());
}

/// Writes the margin of `coordinates`.
void plan_tile(TileCoordinates& coordinates, const Sampling& sampling, TilePlan& plan);

/// What some pixels of a tile read, which may reach outside the input.
struct Reads {
  Rect window;
  bool any_copies = false;
};

/// `part` counts from the tile's corner.
Reads reads_of(const TilePlan& plan, const Rect& part, Sampler sampler);

}  // namespace rubbersheet
