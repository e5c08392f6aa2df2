// How a warp's movement fades out towards the outline of a region.
//
// The depth of a point is a smoothed distance to the outline. Its share of the movement is 0
// outside and on the outline, and 1 at each pin and from `feather` inwards. In between it is the
// smoothstep of d / (d + e), where d is the depth, and e is a smooth distance to all that moves in
// full. With no pin near, that ratio is d / feather.
#pragma once

#include <array>
#include <atomic>

#include "region/outline.h"

namespace rubbersheet {

/// Rises from 0 at 0 to 1 at 1, and is level at both.
inline Dual smoothstep(const Dual& t) {
  const double s = std::clamp(t.value, 0.0, 1.0);
  return {s * s * (3 - 2 * s), 6 * s * (1 - s) * t.gradient};
}

/// A smoothed distance field. The exact distance to the outline has creases along the medial axis,
/// which would show as kinks in the picture, so away from the outline a cubic B-spline of it takes
/// over. Safe from several threads. It fills its tables as points are asked for.
class RegionDepth {
 public:
  RegionDepth(std::shared_ptr<const Outline> outline, double feather);
  ~RegionDepth();
  RegionDepth(const RegionDepth&) = delete;
  RegionDepth& operator=(const RegionDepth&) = delete;

  const Outline& outline() const { return *outline_; }
  double feather() const { return feather_; }
  /// The least depth of a point that is `feather` from the outline.
  double full_depth() const;
  /// Nearer to the outline than this, the depth depends on the exact distance.
  double exact_band() const { return spacing_ > 0 ? 2 * spacing_ : feather_; }

  /// For a place inside, whose distance is `exact`. It is 0 only on the outline.
  Dual at(Point p, const Dual& exact) const;
  /// The same for one that is at least exact_band() inside, if that is less than feather().
  Dual smooth_at(Point p) const;

 private:
  static constexpr int kCells = 16;
  static constexpr int kSide = kCells + 3;
  /// The signed distance at the nodes around so many cells. NaN until it is known.
  using Block = std::array<std::atomic<float>, std::size_t{kSide} * kSide>;

  Block& block_at(int column, int row) const;
  float node_value(int column, int row) const;

  std::shared_ptr<const Outline> outline_;
  double feather_;
  /// The distance between the nodes. 0 where the fade is too narrow for its creases to show.
  double spacing_ = 0;
  std::size_t blocks_across_ = 0;
  mutable std::vector<std::atomic<Block*>> blocks_;
};

/// The share of the movement that each point gets. Immutable, and safe from several threads.
class Fade {
 public:
  /// Those of `pins` that are not inside are ignored.
  Fade(std::shared_ptr<const RegionDepth> depth, std::span<const Point> pins);

  const RegionDepth& depth() const { return *depth_; }

  /// A disc that the outline does not enter. It spares the places within it a search of the edges.
  struct EmptyDisc {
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
  Dual at(Point p, EmptyDisc& known, NearPins& near) const;
  /// The values at `size` by `size` points, `step` apart, row by row. `size` is a multiple of 8.
  void fill_grid(Point first, double step, int size, double* shares) const;

 private:
  void pins_near(Point p, double reach, std::vector<Pin>& found) const;
  Dual share_at(Point p, const Dual& depth, std::span<const Pin> pins) const;
  void fill_square(Point first, double step, const char* inside, int stride, double* shares) const;

  std::shared_ptr<const RegionDepth> depth_;
  /// Those that are too near the outline to move in full without help.
  std::vector<Pin> pins_;
  double mean_reach_ = 0;
  std::shared_ptr<const BoxTree> pin_tree_;
};

}  // namespace rubbersheet
