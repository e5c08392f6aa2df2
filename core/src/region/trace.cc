// Turns a mask into polygons, by crack following and then a greedy simplification with a funnel.
//
// A gate is the short segment between the centres of a selected pixel and an unselected neighbour.
// An outline that passes through every gate in turn has exactly the selected centres inside it.
// Each edge of the polygon runs straight through as many gates as it can.
#include <tuple>

#include "base/failure.h"
#include "base/limits.h"
#include "rubbersheet/region.h"

namespace rubbersheet {
namespace {

constexpr int kHalfStrength = 128;

struct Gate {
  /// The centre of the selected pixel, and the step to its neighbour.
  Point inside;
  Point out;
  /// Where the mask is at half strength.
  Point crossing;
};

// An outline keeps this far from the centres, which rounding cannot undo.
constexpr double kGateMargin = 0.05;

class GateFinder {
 public:
  GateFinder(std::span<const std::uint8_t> mask, const Rect& rect)
      : mask_(mask), rect_(rect), visited_(mask.size()) {}

  /// The gates of the outline that runs along this pixel's top, in order. None if there is no such
  /// outline, or it has been given before.
  std::vector<Gate> outline_above(int x, int y) {
    std::vector<Gate> gates;
    if (!selected(x, y) || selected(x, y - 1)) return gates;
    for (int dx = 0, dy = -1;;) {
      if (dy == -1) {
        if (visited_[index(x, y)]) return gates;
        visited_[index(x, y)] = true;
      }
      gates.push_back(gate_at(x, y, dx, dy));
      const int ax = -dy;
      const int ay = dx;
      if (!selected(x + ax, y + ay)) {
        std::tie(dx, dy) = std::pair(ax, ay);
      } else if (!selected(x + ax + dx, y + ay + dy)) {
        std::tie(x, y) = std::pair(x + ax, y + ay);
      } else {
        std::tie(x, y, dx, dy) = std::tuple(x + ax + dx, y + ay + dy, -ax, -ay);
      }
    }
  }

 private:
  std::size_t index(int x, int y) const { return static_cast<std::size_t>(y) * rect_.width + x; }
  int strength(int x, int y) const {
    return x < 0 || y < 0 || x >= rect_.width || y >= rect_.height ? 0 : mask_[index(x, y)];
  }
  bool selected(int x, int y) const { return strength(x, y) >= kHalfStrength; }

  Gate gate_at(int x, int y, int dx, int dy) const {
    const int own = strength(x, y);
    const double share = (own - (kHalfStrength - 0.5)) / (own - strength(x + dx, y + dy));
    const Point inside{rect_.x + x + 0.5, rect_.y + y + 0.5};
    const Point out{1.0 * dx, 1.0 * dy};
    const Point p = inside + std::clamp(share, 2 * kGateMargin, 1 - 2 * kGateMargin) * out;
    return {inside, out, {std::round(100 * p.x) / 100, std::round(100 * p.y) / 100}};
  }

  std::span<const std::uint8_t> mask_;
  Rect rect_;
  std::vector<bool> visited_;
};

// The last gate whose crossing can be reached from `start`, passing those from `first` on.
std::size_t farthest_gate(Point start, std::span<const Gate> gates, std::size_t first) {
  std::size_t best = first;
  Point right;
  Point left;
  double reached = 0;
  for (std::size_t i = first; i < gates.size(); ++i) {
    const Point inner = gates[i].inside + kGateMargin * gates[i].out - start;
    const Point outer = gates[i].inside + (1 - kGateMargin) * gates[i].out - start;
    const Point direction = gates[i].crossing - start;
    if (cross(outer, inner) <= 0 || length(direction) <= reached) break;
    reached = length(direction);
    if (i == first || cross(inner, right) > 0) right = inner;
    if (i == first || cross(left, outer) > 0) left = outer;
    if (cross(left, right) <= 0) break;
    if (cross(left, direction) >= 0 && cross(direction, right) >= 0) best = i;
  }
  return best;
}

// The corner before gate `i`, if two straight runs meet there as they do in a rectangle.
std::optional<Point> square_corner(std::span<const Gate> gates, std::size_t i) {
  constexpr std::size_t kRun = 3;
  const auto at = [&](std::size_t k) -> const Gate& { return gates[(i + k) % gates.size()]; };
  const std::size_t back = kRun * gates.size();
  const Gate& before = at(back - 1);
  if (before.out == at(0).out) return std::nullopt;
  for (std::size_t k = 1; k < kRun; ++k) {
    if (at(k).out != at(0).out || at(back - 1 - k).out != before.out) return std::nullopt;
  }
  return before.out.x != 0 ? Point{before.crossing.x, at(0).crossing.y}
                           : Point{at(0).crossing.x, before.crossing.y};
}

Ring polygon_through(std::vector<Gate> gates) {
  std::size_t first = 0;
  while (first < gates.size() && !square_corner(gates, first)) ++first;
  const bool has_corners = first < gates.size();
  std::ranges::rotate(gates, gates.begin() + static_cast<std::ptrdiff_t>(first));
  Ring ring{has_corners ? *square_corner(gates, 0) : gates[0].crossing};
  for (std::size_t next = has_corners ? 0 : 1; next < gates.size();) {
    std::size_t end = next + 1;
    while (end < gates.size() && !square_corner(gates, end)) ++end;
    // The corner that ends the run is a last gate, which need not be the end of an edge before it.
    std::vector<Gate> run(gates.begin() + static_cast<std::ptrdiff_t>(next),
                          gates.begin() + static_cast<std::ptrdiff_t>(end));
    const Point goal = end < gates.size() ? *square_corner(gates, end) : ring[0];
    const Point out = end < gates.size() || has_corners ? run.back().out : gates[0].out;
    run.push_back({goal - 0.5 * out, out, goal});
    for (std::size_t i = 0; i < run.size(); ++i) {
      i = farthest_gate(ring.back(), run, i);
      ring.push_back(run[i].crossing);
    }
    next = end;
  }
  ring.pop_back();
  return ring;
}

}  // namespace

Result<std::string> region_of_mask(std::span<const std::uint8_t> mask, const Rect& rect) {
  return guarded([&] {
    if (!rect.empty() && mask.size() != static_cast<std::size_t>(rect.width) * rect.height)
      fail(error_codes::kBadOption,
           message("The mask does not have {0} × {1} pixels.", rect.width, rect.height));
    GateFinder finder(mask, rect);
    std::vector<Ring> rings;
    std::size_t corners = 0;
    for (int y = 0; y < rect.height; ++y) {
      for (int x = 0; x < rect.width; ++x) {
        std::vector<Gate> gates = finder.outline_above(x, y);
        if (gates.empty()) continue;
        corners += rings.emplace_back(polygon_through(std::move(gates))).size();
        if (corners > limits::kRegionCorners) {
          fail(error_codes::kTooLarge,
               message("The selection’s outline has over {0} corners. Feather it, or remove its "
                       "holes.",
                       limits::kRegionCorners));
        }
      }
    }
    if (rings.empty())
      fail(error_codes::kBadOption, message("No pixel is selected at half strength or more."));
    return region_text(rings);
  });
}

}  // namespace rubbersheet
