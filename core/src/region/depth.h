// How deep a place lies in a region. The distance to the outline has creases, which would show as
// kinks in the picture, so away from the outline a cubic B-spline of that distance takes over.
#pragma once

#include <array>
#include <atomic>

#include "region/outline.h"

namespace rubbersheet {

/// From 0 at 0 to 1 at 1, and level at both.
inline Graded eased(const Graded& t) {
  const double s = std::clamp(t.value, 0.0, 1.0);
  return {s * s * (3 - 2 * s), 6 * s * (1 - s) * t.gradient};
}

/// Safe from several threads. It fills its tables as places are asked for.
class RegionDepth {
 public:
  RegionDepth(std::shared_ptr<const Outline> outline, double feather);
  ~RegionDepth();
  RegionDepth(const RegionDepth&) = delete;
  RegionDepth& operator=(const RegionDepth&) = delete;

  const Outline& outline() const { return *outline_; }
  double feather() const { return feather_; }
  /// What the depth has surely reached at `feather` from the outline.
  double full() const;
  /// Nearer to the outline than this, the depth depends on the exact distance.
  double creased() const { return spacing_ > 0 ? 2 * spacing_ : feather_; }

  /// For a place inside, whose distance is `exact`. It is 0 only on the outline.
  Graded at(Point p, const Graded& exact) const;
  /// The same for one that is at least creased() inside, if that is less than feather().
  Graded smooth_at(Point p) const;

 private:
  static constexpr int kCells = 16;
  static constexpr int kSide = kCells + 3;
  /// The signed distance at the nodes around so many cells. NaN until it is known.
  using Block = std::array<std::atomic<float>, std::size_t{kSide} * kSide>;

  Block& block_at(int column, int row) const;
  float node_value(int column, int row) const;

  std::shared_ptr<const Outline> outline_;
  double feather_;
  /// Of the nodes. 0 where the fade is too narrow for its creases to show.
  double spacing_ = 0;
  std::size_t blocks_across_ = 0;
  mutable std::vector<std::atomic<Block*>> blocks_;
};

}  // namespace rubbersheet
