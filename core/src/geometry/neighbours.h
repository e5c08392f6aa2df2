// Nearest-neighbour queries, on nanoflann's k-d tree.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "rubbersheet/geometry.h"

namespace rubbersheet {

/// Finds points near a place. Queries are safe from several threads.
class Neighbours {
 public:
  explicit Neighbours(std::span<const Point> points);
  ~Neighbours();

  /// Replaces `found` with the indices of the points closer than `radius`, in ascending order.
  void within(Point place, double radius, std::vector<std::uint32_t>& found) const;

  /// The indices of at most `count` points, nearest first.
  std::vector<std::uint32_t> nearest(Point place, std::size_t count) const;
  /// The index of the nearest. There must be a point.
  std::uint32_t closest(Point place) const;

 private:
  struct Tree;
  std::unique_ptr<Tree> tree_;
};

}  // namespace rubbersheet
