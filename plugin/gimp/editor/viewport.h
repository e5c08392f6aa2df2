// Zooming and panning.
#pragma once

#include "rubbersheet/warp.h"

namespace rubbersheet {

/// Which part of the layer's plane a canvas shows.
struct Viewport {
  /// Screen pixels per layer pixel.
  double zoom = 1;
  /// Where the layer's corner is on the screen. Whole numbers, so that pixels stay sharp.
  Point corner;

  Point to_screen(Point p) const { return corner + zoom * p; }
  Point to_layer(Point p) const { return (1 / zoom) * (p - corner); }

  void pan(Point by) { corner = {std::round(corner.x + by.x), std::round(corner.y + by.y)}; }

  /// What is at `anchor` on the screen stays there.
  void zoom_about(Point anchor, double wanted) {
    const Point held = to_layer(anchor);
    zoom = std::clamp(wanted, 1.0 / 4096, 32.0);
    pan(anchor - to_screen(held));
  }

  /// Shows all of `rect` in a canvas of `size`, with room to drag pins outside it.
  void fit(const Rect& rect, Point size) {
    constexpr double kMargin = 28;
    zoom = std::max(1.0 / 4096, std::min((size.x - 2 * kMargin) / rect.width,
                                         (size.y - 2 * kMargin) / rect.height));
    if (zoom > 1) zoom = std::min(std::floor(zoom), 8.0);
    pan(0.5 * size - to_screen({rect.x + rect.width / 2.0, rect.y + rect.height / 2.0}));
  }

  friend bool operator==(const Viewport&, const Viewport&) = default;
};

}  // namespace rubbersheet
