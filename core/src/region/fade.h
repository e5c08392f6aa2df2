// The share of a warp's movement that a place gets: 0 outside a region and on its outline, and 1
// at each pin and from `feather` inwards. With depth d, it eases in with d / (d + e), where e is a
// smooth distance to all that moves in full. With no pin near, that is d / feather.
#pragma once

#include "region/depth.h"

namespace rubbersheet {

/// Immutable, and safe from several threads.
class Fade {
 public:
  /// Those of `pins` that are not inside are ignored.
  Fade(std::shared_ptr<const RegionDepth> depth, std::span<const Point> pins);

  const RegionDepth& depth() const { return *depth_; }

  /// A disc that the outline does not enter. It spares the places within it a search of the edges.
  struct Clearing {
    Point centre;
    double radius = 0;
    bool inside = false;
  };

  struct Pin {
    Point place;
    double reach;
    /// 1 / reach.
    double rate;
  };

  /// The pins that reach into a disc.
  struct NearPins {
    Point centre;
    double radius = 0;
    std::vector<Pin> pins;
  };

  /// `known` is from an earlier call with the same outline, and `near` from one to this fade. Each
  /// may be empty, and is renewed as needed.
  Graded at(Point p, Clearing& known, NearPins& near) const;
  /// The values at `size` by `size` points, `step` apart, row by row. `size` is a multiple of 8.
  void fill_grid(Point first, double step, int size, double* shares) const;

 private:
  void pins_near(Point p, double reach, std::vector<Pin>& found) const;
  Graded share_at(Point p, const Graded& depth, std::span<const Pin> pins) const;
  void fill_square(Point first, double step, const char* inside, int stride, double* shares) const;

  std::shared_ptr<const RegionDepth> depth_;
  /// Those that are too near the outline to move in full without help.
  std::vector<Pin> pins_;
  double mean_reach_ = 0;
  std::shared_ptr<const BoxTree> pin_tree_;
};

}  // namespace rubbersheet
