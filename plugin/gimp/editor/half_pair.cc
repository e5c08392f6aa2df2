#include "editor/half_pair.h"

#include <utility>

namespace rubbersheet {

std::optional<Point> HalfPair::place_of(End wanted) const {
  if (wanted == end) return place;
  if (proposal == Proposal::awaited || proposal == Proposal::none) return std::nullopt;
  return twin;
}

void HalfPair::propose(const std::optional<Twin>& found, const Rect& other) {
  if (proposal == Proposal::nudged) return;
  proposal = Proposal::none;
  if (!found) return;
  twin = found->place;
  if (twin.x >= other.x && twin.y >= other.y && twin.x <= other.right() && twin.y <= other.bottom())
    proposal = found->seen ? Proposal::seen : Proposal::guessed;
}

void HalfPair::nudge(Point by) {
  if (!place_of(End::source) || !place_of(End::target)) return;
  twin = twin + by;
  proposal = Proposal::nudged;
}

void click_end(std::optional<HalfPair>& half, EditorState& state, End end, Point place) {
  if (half && half->end != end) {
    half->proposal = Proposal::nudged;
    half->twin = place;
    accept_twin(half, state);
  } else {
    half = HalfPair{end, place};
    state.select(std::nullopt);
  }
}

bool accept_twin(std::optional<HalfPair>& half, EditorState& state) {
  if (!half) return false;
  const std::optional<Point> source = half->place_of(End::source);
  const std::optional<Point> target = half->place_of(End::target);
  if (!source || !target) return false;
  half.reset();
  state.add_pair(*source, *target);
  return true;
}

}  // namespace rubbersheet
