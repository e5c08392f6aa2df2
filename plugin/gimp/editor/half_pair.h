// A pair that is being placed side by side: one end is clicked, and the other is proposed.
#pragma once

#include "editor/editor_state.h"
#include "rubbersheet/match.h"

namespace rubbersheet {

/// What is known of the other end.
enum class Proposal {
  awaited,  ///< It is being looked for.
  none,     ///< The warp leads out of the other picture.
  guessed,  ///< Only the warp leads there.
  seen,     ///< The pictures show it there.
  nudged,   ///< The user has moved it.
};

/// Places are in the layer's plane.
struct HalfPair {
  End end;
  Point place;
  Proposal proposal = Proposal::awaited;
  Point twin = {};

  /// Empty for the other end, until something is proposed.
  std::optional<Point> place_of(End wanted) const;
  /// Takes the result of a search in the picture that covers `other`. A nudged twin stays.
  void propose(const std::optional<Twin>& found, const Rect& other);
  /// Moves the proposed twin, if there is one.
  void nudge(Point by);
};

/// A click in the picture of `end`. It begins a pair, begins it anew in the same picture, or
/// completes it in the other, whatever was proposed.
void click_end(std::optional<HalfPair>& half, EditorState& state, End end, Point place);

/// Completes the pair with its proposed twin. False if there is none.
bool accept_twin(std::optional<HalfPair>& half, EditorState& state);

}  // namespace rubbersheet
