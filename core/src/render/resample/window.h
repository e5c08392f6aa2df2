// Reads rectangles of the input, and extends it beyond its edges as `abyss-policy` says.
#pragma once

#include <array>
#include <vector>

#include "rubbersheet/render.h"

namespace rubbersheet {

using Colour = std::array<float, 4>;

/// The colour of pixels that come from nowhere.
Colour abyss_colour(Abyss abyss);

/// The part of `input` that Window::load() reads for `area`.
Rect input_read_for(const Rect& area, const Rect& input, Abyss abyss);

/// Pixels in memory, with rows back to back, addressed by their place in the input's plane.
struct PixelView {
  const float* floats;
  Rect area;

  /// Floats from one row to the next.
  std::ptrdiff_t stride() const { return std::ptrdiff_t{4} * area.width; }
  const float* at(int x, int y) const {
    return floats + (y - area.y) * stride() + std::ptrdiff_t{4} * (x - area.x);
  }
};

/// A rectangle of the input plane in memory, with the abyss filled in, so that samplers need no
/// bounds checks.
class Window {
 public:
  /// Vector code may read this many pixels past the end of any row.
  static constexpr std::size_t kSlack = 16;

  void load(const Rect& area, const PixelSource& source, const Rect& input, Abyss abyss);

  PixelView view() const { return {floats_.data(), area_}; }

 private:
  std::ptrdiff_t stride() const { return view().stride(); }
  const float* at(int x, int y) const { return view().at(x, y); }
  std::ptrdiff_t offset(int x, int y) const {
    return (y - area_.y) * stride() + std::ptrdiff_t{4} * (x - area_.x);
  }
  float* pixel(int x, int y) { return floats_.data() + offset(x, y); }
  void load_clamped(const PixelSource& source, const Rect& input);
  void load_looped(const PixelSource& source, const Rect& input);

  Rect area_;
  std::vector<float> floats_;
};

}  // namespace rubbersheet
