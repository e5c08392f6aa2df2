// The document while it is edited: its selection, its undo history, and the pair that is being
// placed side by side, of which one end has been clicked and the other, its twin, is proposed.
#pragma once

#include <functional>

#include "editor/document.h"
#include "rubbersheet/match.h"

namespace rubbersheet {

enum class End { source, target };

/// Where a pair's end is drawn. `amount` scales the displacement from the source to the target.
std::optional<Point> shown_at(const Pair& pair, End end, double amount);

/// The document, the selected pairs, and the history.
class EditorState {
 public:
  explicit EditorState(Document document) : document_(std::move(document)) {}

  const Document& document() const { return document_; }
  /// Indices of pairs, in rising order.
  const std::vector<std::size_t>& selection() const { return selection_; }
  bool is_selected(std::size_t index) const {
    return std::ranges::binary_search(selection_, index);
  }
  /// Empty unless just one is selected.
  std::optional<std::size_t> selected() const;
  /// Called after each change, with false if only the selection changed.
  std::function<void(bool document_changed)> on_change;

  void select(std::optional<std::size_t> index);
  /// The indices may be in any order, and may repeat.
  void select_many(std::vector<std::size_t> indices);
  void select_all();
  /// Adds the pair to the selection, or takes it out.
  void toggle_selected(std::size_t index);

  /// One undo step. Edits in a row with the same `gesture`, such as a drag's, share one.
  void edit(const std::function<void(Document&)>& change, const std::string& gesture = "");
  void end_gesture();

  /// Pins the spot of the picture that `warp` shows at `place`, and selects it. The picture does
  /// not change. Dragging the new pin at once is part of the same step.
  void add_pin(Point place, const Warp* warp);
  /// These two add pairs that describe the whole warp. In an empty editor they unpin the border,
  /// which was pinned only so that a first drag bends the picture instead of shifting it.
  void add_pair(Point source, Point target);
  void replace_pairs(std::vector<Pair> pairs);
  /// Places a page's corner, and selects it. Dragging it at once is part of the same step.
  void add_corner(Point place);

  /// Moves that end of every selected pair, from where it appeared when the drag began.
  void drag(End end, const Move& move);
  /// The same from where it appears now. A run of nudges is one step.
  void nudge(End end, const Move& move);
  /// Turns all the selected pairs off, or on if all of them are off.
  void switch_selected();
  void remove_selected();

  bool can_undo() const { return !past_.empty(); }
  bool can_redo() const { return !future_.empty(); }
  void undo() { step_history(past_, future_); }
  void redo() { step_history(future_, past_); }

 private:
  struct Snapshot {
    Document document;
    std::vector<std::size_t> selection;
  };

  std::vector<std::optional<Point>> places_of_selected(End end) const;
  void move_ends(End end, std::span<const std::optional<Point>> from, const Move& move,
                 const std::string& gesture);
  void step_history(std::vector<Snapshot>& from, std::vector<Snapshot>& to);
  void notify(bool document_changed) const;

  Document document_;
  std::vector<std::size_t> selection_;
  /// Where the selected ends appeared when the present drag began.
  std::vector<std::optional<Point>> grabbed_;
  std::vector<Snapshot> past_;
  std::vector<Snapshot> future_;
  std::string gesture_;
};

/// What is known of the other end.
enum class Proposal {
  awaited,  ///< It is being looked for.
  none,     ///< The warp predicts a place outside the other picture.
  guessed,  ///< The warp predicts it, but it was not found in the picture.
  seen,     ///< It was found in the picture.
  nudged,   ///< The user has moved it.
};

/// Places are in the layer's plane.
struct PendingPair {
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
void click_end(std::optional<PendingPair>& pending, EditorState& state, End end, Point place);

/// Completes the pair with its proposed twin. False if there is none.
bool accept_twin(std::optional<PendingPair>& pending, EditorState& state);

}  // namespace rubbersheet
