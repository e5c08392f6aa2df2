#include "editor/pin_group.h"

#include <numbers>

namespace rubbersheet {
namespace {

constexpr double kDegree = std::numbers::pi / 180;

bool lies_between(Point p, Point a, Point b) {
  return (p.x - a.x) * (p.x - b.x) <= 0 && (p.y - a.y) * (p.y - b.y) <= 0;
}

}  // namespace

std::vector<std::size_t> pairs_within(const Document& document, End end, Point a, Point b) {
  std::vector<std::size_t> within;
  for (std::size_t i = 0; i < document.pairs.size(); ++i) {
    const std::optional<Point> p = shown_at(document.pairs[i], end, document.options.amount);
    if (p && lies_between(*p, a, b)) within.push_back(i);
  }
  return within;
}

// The knob is above the box, unless the box reaches the top of the canvas.
Point GroupBox::knob() const {
  constexpr double kKnobDistance = 24;
  return {(low.x + high.x) / 2,
          low.y > kKnobDistance + 8 ? low.y - kKnobDistance : high.y + kKnobDistance};
}

std::optional<Grip> GroupBox::grip_at(Point pointer) const {
  const auto is_hit = [&](Point handle) { return distance(handle, pointer) <= 9; };
  if (is_hit(knob())) return Grip::turn;
  if (std::ranges::any_of(corners(), is_hit)) return Grip::scale;
  return lies_between(pointer, low, high) ? std::optional(Grip::move) : std::nullopt;
}

std::optional<GroupBox> box_around(const EditorState& state, End end, const Viewport& viewport) {
  const Document& document = state.document();
  GroupBox box{{HUGE_VAL, HUGE_VAL}, {-HUGE_VAL, -HUGE_VAL}, {}};
  int count = 0;
  for (const std::size_t i : state.selection()) {
    const std::optional<Point> place = shown_at(document.pairs[i], end, document.options.amount);
    if (!place) continue;
    const Point p = viewport.to_screen(*place);
    box = {{std::min(box.low.x, p.x), std::min(box.low.y, p.y)},
           {std::max(box.high.x, p.x), std::max(box.high.y, p.y)},
           box.pivot + p};
    ++count;
  }
  if (count < 2) return std::nullopt;
  // This margin keeps the handles clear of the pins.
  constexpr Point kRoom{18, 18};
  return GroupBox{box.low - kRoom, box.high + kRoom, (1.0 / count) * box.pivot};
}

Move move_by_grip(Grip grip, Point pivot, Point from, Point to) {
  const Point a = from - pivot;
  const Point b = to - pivot;
  if (grip == Grip::move || a == Point{}) return {.shift = to - from};
  if (grip == Grip::turn)
    return turned_and_scaled(pivot, std::atan2(cross(a, b), dot(a, b)) / kDegree, 1);
  // Pins that met in one place could never be drawn apart again.
  constexpr double kSmallest = 0.02;
  return turned_and_scaled(pivot, 0, std::max(kSmallest, dot(a, b) / dot(a, a)));
}

Move turned_and_scaled(Point pivot, double degrees, double factor) {
  const double c = factor * std::cos(degrees * kDegree);
  const double s = factor * std::sin(degrees * kDegree);
  const Matrix2 linear{c, -s, s, c};
  return {linear, pivot - linear * pivot};
}

}  // namespace rubbersheet
