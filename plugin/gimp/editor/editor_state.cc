#include "editor/editor_state.h"

#include <algorithm>
#include <cmath>

namespace rubbersheet {
namespace {

// A new pin would change a moving least squares or a least squares fit just by being there. With
// this weight it does not, until the next move gives it its full weight.
constexpr double kResting = 1e-9;
constexpr const char* kDrag = "drag";

// Found pairs may weigh thousands, and a correction by hand has to count beside them. It is the
// power of ten nearest to the median, and at least 1.
double weight_for_new_pair(const Document& document) {
  std::vector<double> weights{1};
  for (const Pair& pair : document.pairs) {
    if (pair.in_use() && pair.weight != kExact) weights.push_back(std::max(1.0, pair.weight));
  }
  const auto middle = weights.begin() + (std::ssize(weights) - 1) / 2;
  std::ranges::nth_element(weights, middle);
  return std::pow(10.0, std::round(std::log10(*middle)));
}

void release_starting_pins(Document& document) {
  if (document.pairs.empty() && document.options.pin == Pin::corners)
    document.options.pin = Pin::none;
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

void EditorState::select(std::optional<std::size_t> index) {
  if (index == selected_) return;
  selected_ = index;
  end_gesture();
  notify(false);
}

void EditorState::edit(const std::function<void(Document&)>& change, const std::string& gesture) {
  Moment before{document_, selected_};
  change(document_);
  if (document_ == before.document) return;
  if (gesture.empty() || gesture != gesture_) {
    // Each step holds the whole document, so large ones get a shorter history.
    const std::size_t most_steps = 1 + 2'000'000 / (document_.pairs.size() + 2000);
    if (past_.size() >= most_steps) past_.erase(past_.begin());
    past_.push_back(std::move(before));
  }
  future_.clear();
  gesture_ = gesture;
  if (selected_ >= document_.pairs.size()) selected_.reset();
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
             .weight = interpolates ? weight_for_new_pair(document) : kResting});
        // The rule for the shape follows the spacing of the points, which a new one changes.
        if (warp != nullptr && options.shape == 0 && document.pairs.size() > 1)
          options.shape = warp->shape();
        selected_ = document.pairs.size() - 1;
      },
      kDrag);
}

void EditorState::add_pair(Point source, Point target) {
  edit([&](Document& document) {
    release_starting_pins(document);
    document.pairs.push_back(
        {.source = source, .target = target, .weight = weight_for_new_pair(document)});
    selected_ = document.pairs.size() - 1;
  });
}

void EditorState::replace_pairs(std::vector<Pair> pairs) {
  edit([&](Document& document) {
    if (pairs.size() >= 3) release_starting_pins(document);  // Fewer could only slide and turn.
    document.pairs = std::move(pairs);
    selected_.reset();
  });
}

void EditorState::place_end(End end, Point place, const std::string& gesture) {
  edit(
      [&](Document& document) {
        for (Pair& pair : document.pairs) {
          if (pair.weight == kResting) pair.weight = weight_for_new_pair(document);
        }
        Pair& pair = document.pairs[*selected_];
        double& amount = document.options.amount;
        if (end == End::source) {
          pair.source = place;
          pair.has_source = true;
          return;
        }
        if (amount == 0) amount = 1;  // Or nothing could follow the pointer.
        pair.target = amount == 1 || !pair.has_source
                          ? place
                          : pair.source + (1 / amount) * (place - pair.source);
        pair.has_target = true;
      },
      gesture);
}

void EditorState::drag(End end, Point place) {
  if (selected_) place_end(end, place, kDrag);
}

void EditorState::nudge(End end, Point by) {
  if (!selected_) return;
  if (const auto place = shown_at(document_.pairs[*selected_], end, document_.options.amount)) {
    place_end(end, *place + by, "nudge");
  }
}

void EditorState::remove_selected() {
  if (!selected_) return;
  edit([&](Document& document) {
    document.pairs.erase(document.pairs.begin() + static_cast<std::ptrdiff_t>(*selected_));
    selected_.reset();
  });
}

void EditorState::travel(std::vector<Moment>& from, std::vector<Moment>& to) {
  if (from.empty()) return;
  to.push_back({std::move(document_), selected_});
  document_ = std::move(from.back().document);
  selected_ = from.back().selected;
  from.pop_back();
  end_gesture();
  notify(true);
}

}  // namespace rubbersheet
