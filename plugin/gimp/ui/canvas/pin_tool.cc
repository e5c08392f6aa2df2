#include "ui/canvas/pin_tool.h"

#include "ui/canvas/marks.h"
#include "ui/shared/widgets.h"

namespace rubbersheet {

std::optional<PinTool::Handle> PinTool::handle_at(Point pointer, bool prefer_source) const {
  std::optional<Handle> best;
  double nearest = 11;
  for (std::size_t i = 0; i < workspace_.state.document().pairs.size(); ++i) {
    for (const End end : {End::target, End::source}) {
      const std::optional<Point> handle = handle_of(workspace_, pane_, i, end);
      if (!handle) continue;
      // The two ends of a pin that has not moved lie on each other.
      const double penalty = (end == End::source) == prefer_source || pane_ == Pane::source ? 0 : 4;
      const double away = distance(viewport_.to_screen(*handle), pointer) + penalty;
      if (away < nearest) std::tie(best, nearest) = std::pair(Handle{i, end}, away);
    }
  }
  return best;
}

std::optional<GroupBox> PinTool::box() const {
  if (is_view_only() || (pane_ == Pane::warped && workspace_.view.original)) return std::nullopt;
  return box_around(workspace_.state, end_in(pane_), viewport_);
}

const char* PinTool::cursor_at(Point pointer) const {
  if (is_view_only()) return "default";
  const std::optional<GroupBox> group = box();
  const std::optional<Grip> grip = group ? group->grip_at(pointer) : std::nullopt;
  if (grip == Grip::turn) return "grab";
  if (grip == Grip::scale) {
    const Point outward = pointer - group->pivot;
    return outward.x * outward.y > 0 ? "nwse-resize" : "nesw-resize";
  }
  if (grip || handle_at(pointer, false)) return "move";
  return workspace_.view.selects ? "cell" : "crosshair";
}

void PinTool::press(const GdkEventButton& event) {
  if (is_view_only()) return;
  const Point pointer{event.x, event.y};
  const Point place = viewport_.to_layer(pointer);
  if (const auto& pending = workspace_.view.pending_pair) {
    if (event.button != GDK_BUTTON_PRIMARY) return drop_pending_pair();
    // Among many pins, the second click would otherwise seldom miss them all.
    if (pending->end != end_in(pane_)) return click_side_by_side(place);
    drop_pending_pair();
  }
  const bool plain =
      event.button == GDK_BUTTON_PRIMARY && (event.state & (GDK_SHIFT_MASK | primary_mask())) == 0;
  const std::optional<GroupBox> group = plain ? box() : std::nullopt;
  const std::optional<Grip> grip = group ? group->grip_at(pointer) : std::nullopt;
  const std::optional<Handle> handle = handle_at(pointer, (event.state & GDK_SHIFT_MASK) != 0);
  if (handle && (!grip || grip == Grip::move)) return press_pin(event, *handle);
  if (!grip) return press_picture(event);
  drag_ = {grip, end_in(pane_), place, viewport_.to_layer(group->pivot)};
  if (grip != Grip::move) drag_->on_click = workspace_.state.selection();
}

void PinTool::press_pin(const GdkEventButton& event, Handle handle) {
  EditorState& state = workspace_.state;
  if (event.button == GDK_BUTTON_PRIMARY && (event.state & primary_mask()) != 0)
    return state.toggle_selected(handle.index);
  if (!state.is_selected(handle.index)) state.select(handle.index);
  if (event.button == GDK_BUTTON_SECONDARY) return state.remove_selected();
  drag_ = {.grip = Grip::move,
           .end = handle.end,
           .start = viewport_.to_layer({event.x, event.y}),
           .on_click = {handle.index}};
}

void PinTool::press_picture(const GdkEventButton& event) {
  EditorState& state = workspace_.state;
  const Point place = viewport_.to_layer({event.x, event.y});
  if (event.button != GDK_BUTTON_PRIMARY) return state.select(std::nullopt);
  // A click beside several selected pins lets go of them, and adds none.
  if (workspace_.view.selects || state.selection().size() > 1 ||
      (event.state & (GDK_SHIFT_MASK | primary_mask())) != 0) {
    drag_ = {std::nullopt, end_in(pane_), place};
    if ((event.state & primary_mask()) != 0) drag_->on_click = state.selection();
    return;
  }
  if (workspace_.is_side_by_side()) return click_side_by_side(place);
  drag_ = {Grip::move, end_in(pane_), place};
  const std::optional<Warp>& shown = workspace_.analysis().warp;
  pane_ == Pane::source ? state.add_corner(place) : state.add_pin(place, shown ? &*shown : nullptr);
  drag_->on_click = state.selection();
}

void PinTool::move(Point pointer) {
  constexpr double kDragThreshold = 3;
  drag_->now = viewport_.to_layer(pointer);
  drag_->moving =
      drag_->moving || distance(pointer, viewport_.to_screen(drag_->start)) >= kDragThreshold;
  if (!drag_->moving) return;
  EditorState& state = workspace_.state;
  if (drag_->grip)
    return state.drag(drag_->end,
                      move_by_grip(*drag_->grip, drag_->pivot, drag_->start, drag_->now));
  std::vector<std::size_t> chosen =
      pairs_within(state.document(), drag_->end, drag_->start, drag_->now);
  chosen.insert(chosen.end(), drag_->on_click.begin(), drag_->on_click.end());
  state.select_many(std::move(chosen));
}

void PinTool::release() {
  const std::optional<Drag> drag = std::exchange(drag_, std::nullopt);
  EditorState& state = workspace_.state;
  state.end_gesture();
  if (!drag) return;
  if (!drag->moving) state.select_many(drag->on_click);
  if (workspace_.is_straightening()) workspace_.announce(kView);
}

void PinTool::paint(cairo_t* cr) const {
  if (drag_ && drag_->moving && !drag_->grip) {
    paint_band(cr, viewport_.to_screen(drag_->start), viewport_.to_screen(drag_->now));
  } else if (const std::optional<GroupBox> group = box()) {
    paint_band(cr, group->low, group->high);
    paint_grips(cr, group->corners(), group->knob());
  }
}

void PinTool::click_side_by_side(Point place) {
  click_end(workspace_.view.pending_pair, workspace_.state, end_in(pane_), place);
  workspace_.announce(kSelection);
}

void PinTool::drop_pending_pair() {
  workspace_.view.pending_pair.reset();
  workspace_.announce(kSelection);
}

void PinTool::nudge(Point by) {
  if (!workspace_.view.pending_pair) return workspace_.state.nudge(end_in(pane_), {.shift = by});
  workspace_.view.pending_pair->nudge(by);
  workspace_.announce(kSelection);
}

void PinTool::nudge_group(double degrees, double factor) {
  if (const std::optional<GroupBox> group = box_around(workspace_.state, end_in(pane_), {}))
    workspace_.state.nudge(end_in(pane_), turned_and_scaled(group->pivot, degrees, factor));
}

bool PinTool::key_down(const GdkEventKey& event) {
  if (is_view_only() || (event.state & GDK_MOD1_MASK) != 0) return false;
  EditorState& state = workspace_.state;
  const double stride = (event.state & GDK_SHIFT_MASK) != 0   ? 10
                        : (event.state & primary_mask()) != 0 ? 0.1
                                                              : 1;
  switch (const guint key = gdk_keyval_to_lower(event.keyval)) {
    case GDK_KEY_Return:
    case GDK_KEY_KP_Enter:
      return accept_twin(workspace_.view.pending_pair, state);
    case GDK_KEY_Left:
    case GDK_KEY_Right:
      nudge({key == GDK_KEY_Left ? -stride : stride, 0});
      break;
    case GDK_KEY_Up:
    case GDK_KEY_Down:
      nudge({0, key == GDK_KEY_Up ? -stride : stride});
      break;
    case GDK_KEY_l:
    case GDK_KEY_r:
      nudge_group(key == GDK_KEY_l ? -stride : stride, 1);
      break;
    case GDK_KEY_Page_Up:
    case GDK_KEY_Page_Down:
      nudge_group(0, std::pow(1.01, key == GDK_KEY_Page_Up ? stride : -stride));
      break;
    case GDK_KEY_d:
      state.switch_selected();
      break;
    case GDK_KEY_Delete:
    case GDK_KEY_KP_Delete:
    case GDK_KEY_BackSpace:
      workspace_.view.pending_pair ? drop_pending_pair() : state.remove_selected();
      break;
    default:
      return false;
  }
  return true;
}

}  // namespace rubbersheet
