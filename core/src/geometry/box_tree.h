// A bounding volume hierarchy of upright boxes, on Eigen's KdBVH. The count of nodes that a query
// visits decides how many steps a ragged region gets, so another tree would change stored filters.
#pragma once

#include <unsupported/Eigen/BVH>

#include "geometry/box.h"

namespace rubbersheet {

/// Finds which of many boxes lie near something. Queries are safe from several threads.
class BoxTree {
 public:
  explicit BoxTree(std::span<const Box> boxes) : empty_(boxes.empty()) {
    std::vector<int> indices;
    std::vector<Tree::Volume> volumes;
    for (const Box& box : boxes) {
      indices.push_back(static_cast<int>(indices.size()));
      volumes.emplace_back(Eigen::Vector2d(box.low.x, box.low.y),
                           Eigen::Vector2d(box.high.x, box.high.y));
    }
    tree_.init(indices.begin(), indices.end(), volumes.begin(), volumes.end());
  }

  /// Calls `use(index)` for each box whose `gap(box)` is at most `reach`, and for a few others. The
  /// nearer come first, and `use` may shorten `reach`. Returns how many nodes it looked at.
  template <class Gap, class Use>
  std::size_t visit(const Gap& gap, const double& reach, const Use& use) const {
    return empty_ ? 0 : visit_node(tree_.getRootIndex(), gap, reach, use);
  }

 private:
  using Tree = Eigen::KdBVH<double, 2, int>;

  // Eigen's own traversals allocate for each query, which costs more than the search.
  template <class Gap, class Use>
  std::size_t visit_node(int node, const Gap& gap, const double& reach, const Use& use) const {
    Tree::VolumeIterator child = nullptr;
    Tree::VolumeIterator children_end = nullptr;
    Tree::ObjectIterator object = nullptr;
    Tree::ObjectIterator objects_end = nullptr;
    tree_.getChildren(node, child, children_end, object, objects_end);
    for (; object != objects_end; ++object) use(static_cast<std::size_t>(*object));
    std::array<std::pair<double, int>, 2> order{{{kInfinity, -1}, {kInfinity, -1}}};
    for (std::size_t i = 0; child != children_end; ++child, ++i) {
      const Tree::Volume& volume = tree_.getVolume(*child);
      order[i] = {
          gap(Box{{volume.min().x(), volume.min().y()}, {volume.max().x(), volume.max().y()}}),
          *child};
    }
    if (order[1].first < order[0].first) std::swap(order[0], order[1]);
    std::size_t nodes = 1;
    for (const auto& [apart, next] : order) {
      if (next >= 0 && apart <= reach) nodes += visit_node(next, gap, reach, use);
    }
    return nodes;
  }

  Tree tree_;
  bool empty_;
};

}  // namespace rubbersheet
