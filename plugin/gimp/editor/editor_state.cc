#include "editor/editor_state.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "editor/page_mode.h"

namespace rubbersheet {
namespace {

// A new pin would change a moving least squares or a least squares fit just by being there. With
// this weight it does not, until the next move gives it its full weight.
constexpr double kDormantWeight = 1e-9;
constexpr const char* kDrag = "drag";

// Pairs from Find Points may have weights in the thousands, and a pair that is placed by hand has
// to count as much. So it gets the power of ten nearest to their median, and at least 1.
double weight_for_new_pair(const Document& document) {
  std::vector<double> weights{1};
  for (const Pair& pair : document.pairs) {
    if (pair.in_use() && pair.weight != kExact) weights.push_back(std::max(1.0, pair.weight));
  }
  const auto middle = weights.begin() + (std::ssize(weights) - 1) / 2;
  std::ranges::nth_element(weights, middle);
  return std::pow(10.0, std::round(std::log10(*middle)));
}

}  // namespace

std::optional<Point> shown_at(const Pair& pair, End end, double amount) {
  if (end == End::source) return pair.has_source ? std::optional(pair.source) : std::nullopt;
  if (!pair.has_target) return std::nullopt;
  return pair.has_source ? with_amount({&pair, 1}, amount)[0].target : pair.target;
}

void EditorState::notify(bool document_changed) const {
  if (on_change) on_change(document_changed);
}

std::optional<std::size_t> EditorState::selected() const {
  return selection_.size() == 1 ? std::optional(selection_[0]) : std::nullopt;
}

void EditorState::select(std::optional<std::size_t> index) {
  select_many(index ? std::vector{*index} : std::vector<std::size_t>{});
}

void EditorState::select_many(std::vector<std::size_t> indices) {
  std::ranges::sort(indices);
  indices.erase(std::ranges::unique(indices).begin(), indices.end());
  std::erase_if(indices, [&](std::size_t i) { return i >= document_.pairs.size(); });
  if (indices == selection_) return;
  selection_ = std::move(indices);
  end_gesture();
  notify(false);
}

void EditorState::select_all() {
  std::vector<std::size_t> all(document_.pairs.size());
  std::iota(all.begin(), all.end(), 0);
  select_many(std::move(all));
}

void EditorState::toggle_selected(std::size_t index) {
  std::vector<std::size_t> indices = selection_;
  if (std::erase(indices, index) == 0) indices.push_back(index);
  select_many(std::move(indices));
}

void EditorState::end_gesture() {
  gesture_.clear();
  grabbed_.clear();
}

void EditorState::edit(const std::function<void(Document&)>& change, const std::string& gesture) {
  Snapshot before{document_, selection_};
  change(document_);
  if (document_ != before.document) update_page_targets(before.document, document_);
  if (document_ == before.document) return;
  if (gesture.empty() || gesture != gesture_) {
    // Each step holds the whole document, so large ones get a shorter history.
    const std::size_t most_steps =
        1 + 2'000'000 /
                (document_.pairs.size() + document_.options.region.size() / sizeof(Pair) + 2000);
    if (past_.size() >= most_steps) past_.erase(past_.begin());
    past_.push_back(std::move(before));
  }
  future_.clear();
  gesture_ = gesture;
  if (gesture != kDrag) grabbed_.clear();
  std::erase_if(selection_, [&](std::size_t i) { return i >= document_.pairs.size(); });
  notify(true);
}

void EditorState::add_pin(Point place, const Warp* warp) {
  const Point source = warp != nullptr ? warp->to_source(place).value_or(place) : place;
  end_gesture();
  edit(
      [&](Document& document) {
        Options& options = document.options;
        const double amount = options.amount != 0 ? options.amount : 1;
        const bool interpolates = options.model == Model::spline && options.centres == 0;
        document.pairs.push_back(
            {.source = source,
             .target = amount == 1 ? place : source + (1 / amount) * (place - source),
             .weight = interpolates ? weight_for_new_pair(document) : kDormantWeight});
        // The rule for the shape follows the spacing of the points, which a new one changes.
        if (warp != nullptr && options.shape == 0 && document.pairs.size() > 1)
          options.shape = warp->shape();
        selection_ = {document.pairs.size() - 1};
      },
      kDrag);
}

void EditorState::add_pair(Point source, Point target) {
  edit([&](Document& document) {
    if (document.pairs.empty()) release_border(document.options);
    document.page.reset();
    document.pairs.push_back(
        {.source = source, .target = target, .weight = weight_for_new_pair(document)});
    selection_ = {document.pairs.size() - 1};
  });
}

void EditorState::replace_pairs(std::vector<Pair> pairs) {
  edit([&](Document& document) {
    // With fewer than three pairs and no pins, the picture could only shift and turn. The pairs may
    // be meant for reshaping, so gaps at the border are still filled.
    if (document.pairs.empty() && pairs.size() >= 3) document.options.pin = Pin::none;
    if (!pairs.empty()) document.page.reset();
    document.pairs = std::move(pairs);
    selection_.clear();
  });
}

void EditorState::add_corner(Point place) {
  end_gesture();
  edit([&](Document& document) { selection_ = {place_corner(document, place)}; }, kDrag);
}

std::vector<std::optional<Point>> EditorState::places_of_selected(End end) const {
  std::vector<std::optional<Point>> places;
  for (const std::size_t i : selection_)
    places.push_back(shown_at(document_.pairs[i], end, document_.options.amount));
  return places;
}

void EditorState::move_ends(End end, std::span<const std::optional<Point>> from, const Move& move,
                            const std::string& gesture) {
  if (from.empty()) return;
  edit(
      [&](Document& document) {
        const double weight = weight_for_new_pair(document);
        for (Pair& pair : document.pairs) {
          if (pair.weight == kDormantWeight) pair.weight = weight;
        }
        double& amount = document.options.amount;
        if (amount == 0 && end == End::target) amount = 1;  // Otherwise the pin could not move.
        for (std::size_t i = 0; i < from.size(); ++i) {
          if (!from[i]) continue;
          const Point place = move * *from[i];
          Pair& pair = document.pairs[selection_[i]];
          const bool is_direct = end == End::source || amount == 1 || !pair.has_source;
          (end == End::source ? pair.source : pair.target) =
              is_direct ? place : pair.source + (1 / amount) * (place - pair.source);
        }
      },
      gesture);
}

void EditorState::drag(End end, const Move& move) {
  if (grabbed_.empty()) grabbed_ = places_of_selected(end);
  move_ends(end, grabbed_, move, kDrag);
}

void EditorState::nudge(End end, const Move& move) {
  move_ends(end, places_of_selected(end), move, "nudge");
}

void EditorState::switch_selected() {
  edit([&](Document& document) {
    const bool any_on =
        std::ranges::any_of(selection_, [&](std::size_t i) { return document.pairs[i].enabled; });
    for (const std::size_t i : selection_) document.pairs[i].enabled = !any_on;
  });
}

void EditorState::remove_selected() {
  edit([&](Document& document) {
    std::vector<Pair> kept;
    for (std::size_t i = 0; i < document.pairs.size(); ++i) {
      if (!is_selected(i)) kept.push_back(std::move(document.pairs[i]));
    }
    document.pairs = std::move(kept);
    selection_.clear();
  });
}

void EditorState::step_history(std::vector<Snapshot>& from, std::vector<Snapshot>& to) {
  if (from.empty()) return;
  to.push_back({std::move(document_), selection_});
  document_ = std::move(from.back().document);
  selection_ = std::move(from.back().selection);
  from.pop_back();
  end_gesture();
  notify(true);
}

std::optional<Point> PendingPair::place_of(End wanted) const {
  if (wanted == end) return place;
  if (proposal == Proposal::awaited || proposal == Proposal::none) return std::nullopt;
  return twin;
}

void PendingPair::propose(const std::optional<Twin>& found, const Rect& other) {
  if (proposal == Proposal::nudged) return;
  proposal = Proposal::none;
  if (!found) return;
  twin = found->place;
  if (twin.x >= other.x && twin.y >= other.y && twin.x <= other.right() && twin.y <= other.bottom())
    proposal = found->seen ? Proposal::seen : Proposal::guessed;
}

void PendingPair::nudge(Point by) {
  if (!place_of(End::source) || !place_of(End::target)) return;
  twin = twin + by;
  proposal = Proposal::nudged;
}

void click_end(std::optional<PendingPair>& pending, EditorState& state, End end, Point place) {
  if (pending && pending->end != end) {
    pending->proposal = Proposal::nudged;
    pending->twin = place;
    accept_twin(pending, state);
  } else {
    pending = PendingPair{end, place};
    state.select(std::nullopt);
  }
}

bool accept_twin(std::optional<PendingPair>& pending, EditorState& state) {
  if (!pending) return false;
  const std::optional<Point> source = pending->place_of(End::source);
  const std::optional<Point> target = pending->place_of(End::target);
  if (!source || !target) return false;
  pending.reset();
  state.add_pair(*source, *target);
  return true;
}

}  // namespace rubbersheet
