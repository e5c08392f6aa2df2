#include "region/outline.h"

#include "base/failure.h"
#include "geometry/box_tree.h"

namespace rubbersheet {

Outline::Outline(std::span<const Ring> rings) {
  std::vector<Box> boxes;
  for (const Ring& ring : rings) {
    for (std::size_t i = 0; i < ring.size(); ++i) {
      const std::array ends{ring[i], ring[(i + 1) % ring.size()]};
      bounds_.add(ring[i]);
      if (!(distance(ends[0], ends[1]) > 0)) continue;
      edges_.push_back({ends[0], ends[1]});
      boxes.push_back(Box::around(ends));
    }
  }
  tree_ = std::make_unique<BoxTree>(boxes);
  measure();
}

Outline::~Outline() = default;

template <class Use>
std::size_t Outline::for_each_crossing(Point p, const Use& use) const {
  const auto gap = [p](const Box& box) {
    return box.low.y <= p.y && box.high.y >= p.y && box.high.x >= p.x ? 0.0 : 1.0;
  };
  return tree_->visit(gap, 0, [&](std::size_t i) {
    const auto [a, b] = edges_[i];
    if ((a.y > p.y) == (b.y > p.y)) return;
    const double x = a.x + (p.y - a.y) / (b.y - a.y) * (b.x - a.x);
    if (x > p.x) use(x);
  });
}

std::size_t Outline::find_nearest(Point p, Dual& nearest) const {
  return tree_->visit([p](const Box& box) { return box.distance_to(p); }, nearest.value,
                      [&](std::size_t i) {
                        const Point away = p - edges_[i].nearest(p);
                        const double separation = length(away);
                        if (separation < nearest.value)
                          nearest = {separation,
                                     separation > 0 ? (1 / separation) * away : Point{}};
                      });
}

// Polygons may cross, so the area is found from rows and not from a formula.
void Outline::measure() {
  constexpr int kRows = 64;
  constexpr double kWorkOfANode = 15;
  // A fit's search for folds asks a few hundred thousand times.
  constexpr double kMostNodes = 4000;
  std::size_t nodes = 0;
  for (int row = 0; row < kRows; ++row) {
    const double down = (row + 0.5) / kRows;
    std::vector<double> xs;
    nodes += for_each_crossing(bounds_.at(-1, down), [&](double x) { xs.push_back(x); }) / 2;
    std::ranges::sort(xs);
    for (std::size_t i = 0; i + 1 < xs.size(); i += 2)
      area_ += (xs[i + 1] - xs[i]) * bounds_.size().y / kRows;
    Dual nearest{kInfinity};
    nodes += find_nearest(bounds_.at(std::fmod(23 * down, 1.0), down), nearest);
  }
  if (static_cast<double>(nodes) > kMostNodes * kRows)
    fail(error_codes::kTooLarge,
         message("The region’s outline is too tangled. Draw it with fewer or shorter edges."));
  work_ = kWorkOfANode * static_cast<double>(nodes) / kRows;
  for (const OutlineEdge& edge : edges_) perimeter_ += distance(edge.start, edge.end);
}

bool Outline::contains(Point p) const {
  bool inside = false;
  if (bounds_.contains(p)) for_each_crossing(p, [&](double) { inside = !inside; });
  return inside;
}

void Outline::mark_row(Point first, double step, std::span<char> inside) const {
  std::vector<double> xs;
  bool odd = false;
  const double last = first.x + step * static_cast<double>(inside.size());
  for_each_crossing(first, [&](double x) {
    odd = !odd;
    if (x <= last) xs.push_back(x);
  });
  std::ranges::sort(xs);
  auto next = xs.begin();
  for (std::size_t i = 0; i < inside.size(); ++i) {
    for (; next != xs.end() && *next <= first.x + step * static_cast<double>(i); ++next) odd = !odd;
    inside[i] = static_cast<char>(odd);
  }
}

Dual Outline::distance_from(Point p, double reach) const {
  Dual nearest{reach};
  find_nearest(p, nearest);
  return nearest;
}

void Outline::edges_near(Point p, double reach, std::vector<OutlineEdge>& found) const {
  found.clear();
  tree_->visit([p](const Box& box) { return box.distance_to(p); }, reach,
               [&](std::size_t i) {
                 if (distance(p, edges_[i].nearest(p)) <= reach) found.push_back(edges_[i]);
               });
}

}  // namespace rubbersheet
