// Several selected pins, handled together: selecting them with a rubber band, and the box that
// moves, turns and scales them.
#pragma once

#include <array>

#include "editor/document.h"
#include "editor/editor_state.h"
#include "editor/viewport.h"

namespace rubbersheet {

/// The pairs whose `end` appears in the rectangle with opposite corners `a` and `b`.
std::vector<std::size_t> pairs_within(const Document& document, End end, Point a, Point b);

enum class Grip { move, turn, scale };

/// On the screen.
struct GroupBox {
  Point low;
  Point high;
  /// The mean of the pins, about which they turn and scale.
  Point pivot;

  /// Dragging one of these scales the group.
  std::array<Point, 4> corners() const { return {low, {high.x, low.y}, high, {low.x, high.y}}; }
  /// Dragging this turns the group.
  Point knob() const;
  std::optional<Grip> grip_at(Point pointer) const;
};

/// Empty unless that end of two or more selected pairs is placed.
std::optional<GroupBox> box_around(const EditorState& state, End end, const Viewport& viewport);

/// What dragging `grip` from `from` to `to` does to the group.
Move move_by_grip(Grip grip, Point pivot, Point from, Point to);

/// Clockwise on the screen.
Move turned_and_scaled(Point pivot, double degrees, double factor);

}  // namespace rubbersheet
