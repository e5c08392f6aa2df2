#include "dialog/canvas.h"

namespace rubbersheet {
namespace {

constexpr double kZoomStep = 1.25;

}  // namespace

Canvas::Canvas(Workspace& workspace, Pane pane)
    : workspace_(workspace),
      pane_(pane),
      area_(gtk_drawing_area_new()),
      loupe_(workspace, pane, area_) {
  g_object_set(area_, "can-focus", TRUE, "expand", TRUE, "width-request", 200, "height-request",
               200, nullptr);
  atk_object_set_name(gtk_widget_get_accessible(area_), translate("Preview"));
  gtk_widget_add_events(area_, GDK_BUTTON_PRESS_MASK | GDK_BUTTON_RELEASE_MASK |
                                   GDK_POINTER_MOTION_MASK | GDK_SCROLL_MASK |
                                   GDK_SMOOTH_SCROLL_MASK | GDK_KEY_PRESS_MASK |
                                   GDK_KEY_RELEASE_MASK);
  on(area_, "draw", [this](cairo_t* cr) {
    paint_canvas(area_, cr, workspace_, pane_, viewport_, frame_);
    loupe_.paint(cr, viewport_);
    return TRUE;
  });
  on(area_, "size-allocate", [this](GdkRectangle*) { fits_ ? zoom_to_fit() : request_frame(); });
  on(area_, "map", [this] { fits_ ? zoom_to_fit() : request_frame(); });
  on(area_, "button-press-event", [this](GdkEventButton* event) {
    if (event->type == GDK_BUTTON_PRESS && !drag_) press(*event);
    return TRUE;
  });
  on(area_, "button-release-event", [this](GdkEventButton*) {
    drag_.reset();
    workspace_.state.end_gesture();
    return TRUE;
  });
  on(area_, "motion-notify-event", [this](GdkEventMotion* event) {
    move(*event);
    return TRUE;
  });
  on(area_, "scroll-event", [this](GdkEventScroll* event) {
    scroll(*event);
    return TRUE;
  });
  on(area_, "key-press-event",
     [this](GdkEventKey* event) { return static_cast<gboolean>(key_down(*event)); });
  for (const char* signal : {"key-release-event", "focus-out-event"}) {
    on(area_, signal, [this](GdkEvent*) {
      space_held_ = false;
      return FALSE;
    });
  }
  workspace_.watch(kDocument | kSelection | kReports, [this] { gtk_widget_queue_draw(area_); });
  workspace_.watch(pane == Pane::warped ? kWarp | kView : kView, [this] { request_frame(); });
  workspace_.watch(kSelection, [this] { reveal_twin(); });
  workspace_.watch(kPictures, [this] {
    if (fits_ && gtk_widget_get_mapped(area_) != FALSE) zoom_to_fit();
  });
  // Other changes to the document come back as a new warp.
  workspace_.watch(kDocument | kReports, [this] {
    if (pane_ == Pane::warped && !workspace_.is_fitting()) request_frame();
  });
}

Point Canvas::size() const {
  return {1.0 * gtk_widget_get_allocated_width(area_),
          1.0 * gtk_widget_get_allocated_height(area_)};
}

void Canvas::zoom_to_fit() {
  Rect shown = pane_ == Pane::warped ? hull(workspace_.layer, frame_.output) : workspace_.layer;
  if (workspace_.reference() && pane_ != Pane::source) {
    const Rect reference = workspace_.reference_rect();
    shown = pane_ == Pane::reference ? reference : hull(shown, reference);
  }
  viewport_.fit(shown, size());
  fits_ = true;
  request_frame();
}

void Canvas::zoom_about(Point anchor, double factor) {
  viewport_.zoom_about(anchor, viewport_.zoom * factor);
  fits_ = false;
  request_frame();
}

void Canvas::request_frame() {
  gtk_widget_queue_draw(area_);
  // GTK maps a canvas at one pixel before it sizes it, and GEGL takes seconds to shrink a layer so.
  if (gtk_widget_get_mapped(area_) == FALSE || size().x <= 1) return;
  const bool warped = pane_ == Pane::warped && !workspace_.view.original;
  const FrameRequest request{
      .viewport = viewport_,
      .size = size(),
      .density = gtk_widget_get_scale_factor(area_),
      .image = pane_ != Pane::reference ? workspace_.pixels() : nullptr,
      .reference = pane_ == Pane::reference || warped ? workspace_.reference() : nullptr,
      .reference_corner = workspace_.reference_corner(),
      .warp = warped ? workspace_.analysis().warp : std::nullopt,
      .options = workspace_.options(),
      .grid = warped && workspace_.view.grid,
      .folds = workspace_.view.folds && workspace_.analysis().has_folds(),
      .brightened = workspace_.view.brightened};
  worker_.submit([this, request](const LatestWorker::Ticket&) {
    mailbox_.post([this, frame = render_frame(request)] {
      frame_ = frame;
      gtk_widget_queue_draw(area_);
    });
  });
}

std::optional<Canvas::Handle> Canvas::handle_at(Point screen, bool prefer_source) const {
  std::optional<Handle> best;
  double nearest = 11;
  for (std::size_t i = 0; i < workspace_.state.document().pairs.size(); ++i) {
    for (const End end : {End::target, End::source}) {
      const std::optional<Point> handle = handle_of(workspace_, pane_, i, end);
      if (!handle) continue;
      // The two ends of a pin that has not moved lie on each other.
      const double handicap =
          (end == End::source) == prefer_source || pane_ == Pane::source ? 0 : 4;
      const double away = distance(viewport_.to_screen(*handle), screen) + handicap;
      if (away < nearest) std::tie(best, nearest) = std::pair(Handle{i, end}, away);
    }
  }
  return best;
}

void Canvas::show_cursor(const char* name) const {
  const Ref<GdkCursor> cursor(gdk_cursor_new_from_name(gtk_widget_get_display(area_), name));
  gdk_window_set_cursor(gtk_widget_get_window(area_), cursor.get());
}

void Canvas::press(const GdkEventButton& event) {
  gtk_widget_grab_focus(area_);
  const Point pointer{event.x, event.y};
  if (event.button == GDK_BUTTON_MIDDLE || space_held_) {
    drag_ = {std::nullopt, pointer, viewport_.corner - pointer};
    return;
  }
  if (const auto& half = workspace_.view.half_pair) {
    if (event.button != GDK_BUTTON_PRIMARY) return drop_half_pair();
    // Among many pins, the second click would otherwise seldom miss them all.
    if (half->end != end_in(pane_)) return click_side_by_side(viewport_.to_layer(pointer));
    drop_half_pair();
  }
  EditorState& state = workspace_.state;
  if (const std::optional<Handle> handle =
          handle_at(pointer, (event.state & GDK_SHIFT_MASK) != 0)) {
    state.select(handle->index);
    if (event.button == GDK_BUTTON_SECONDARY) return state.remove_selected();
    drag_ = {
        handle->end, pointer,
        viewport_.to_screen(*handle_of(workspace_, pane_, handle->index, handle->end)) - pointer};
  } else if (event.button != GDK_BUTTON_PRIMARY) {
    state.select(std::nullopt);
  } else if (pane_ == Pane::warped) {
    const std::optional<Warp>& shown = workspace_.analysis().warp;
    state.add_pin(viewport_.to_layer(pointer), shown ? &*shown : nullptr);
    drag_ = {End::target, pointer, {}};
  } else {
    click_side_by_side(viewport_.to_layer(pointer));
  }
}

void Canvas::click_side_by_side(Point place) {
  click_end(workspace_.view.half_pair, workspace_.state, end_in(pane_), place);
  workspace_.announce(kSelection);
}

void Canvas::drop_half_pair() {
  workspace_.view.half_pair.reset();
  workspace_.announce(kSelection);
}

void Canvas::reveal_twin() {
  const std::optional<HalfPair>& half = workspace_.view.half_pair;
  const bool is_here = half && pane_ != Pane::warped && half->end != end_in(pane_);
  const std::optional<Point> twin = is_here ? half->place_of(end_in(pane_)) : std::nullopt;
  if (std::exchange(revealed_, twin) == twin || !twin || fits_) return;
  constexpr double kMargin = 24;
  const Point at = viewport_.to_screen(*twin);
  if (std::min({at.x, at.y, size().x - at.x, size().y - at.y}) > kMargin) return;
  viewport_.pan(0.5 * size() - at);
  request_frame();
}

void Canvas::nudge(Point by) {
  if (!workspace_.view.half_pair) return workspace_.state.nudge(end_in(pane_), by);
  workspace_.view.half_pair->nudge(by);
  workspace_.announce(kSelection);
}

void Canvas::move(const GdkEventMotion& event) {
  const Point pointer{event.x, event.y};
  loupe_.avoid(pointer);
  if (!drag_)
    return show_cursor(space_held_                 ? "all-scroll"
                       : handle_at(pointer, false) ? "move"
                                                   : "crosshair");
  constexpr double kShakyClick = 3;
  drag_->moving = drag_->moving || distance(pointer, drag_->start) >= kShakyClick;
  if (!drag_->moving) return;
  if (drag_->end)
    return workspace_.state.drag(*drag_->end, viewport_.to_layer(pointer + drag_->grip));
  viewport_.pan(pointer + drag_->grip - viewport_.corner);
  fits_ = false;
  request_frame();
}

// As in GIMP's own windows: the wheel pans, sideways with Shift, and zooms with Ctrl.
void Canvas::scroll(GdkEventScroll& event) {
  Point by;
  if (gdk_event_get_scroll_deltas(reinterpret_cast<GdkEvent*>(&event), &by.x, &by.y) == FALSE) {
    const double way =
        event.direction == GDK_SCROLL_UP || event.direction == GDK_SCROLL_LEFT ? -1 : 1;
    (event.direction == GDK_SCROLL_UP || event.direction == GDK_SCROLL_DOWN ? by.y : by.x) = way;
  }
  if ((event.state & GDK_CONTROL_MASK) != 0)
    return zoom_about({event.x, event.y}, std::pow(kZoomStep, -by.y));
  if ((event.state & GDK_SHIFT_MASK) != 0) std::swap(by.x, by.y);
  viewport_.pan(-48 * by);
  fits_ = false;
  request_frame();
}

bool Canvas::key_down(const GdkEventKey& event) {
  EditorState& state = workspace_.state;
  const double stride = (event.state & GDK_SHIFT_MASK) != 0     ? 10
                        : (event.state & GDK_CONTROL_MASK) != 0 ? 0.1
                                                                : 1;
  switch (event.keyval) {
    case GDK_KEY_Return:
    case GDK_KEY_KP_Enter:
      return accept_twin(workspace_.view.half_pair, state);
    case GDK_KEY_Left:
      nudge({-stride, 0});
      break;
    case GDK_KEY_Right:
      nudge({stride, 0});
      break;
    case GDK_KEY_Up:
      nudge({0, -stride});
      break;
    case GDK_KEY_Down:
      nudge({0, stride});
      break;
    case GDK_KEY_Delete:
    case GDK_KEY_KP_Delete:
    case GDK_KEY_BackSpace:
      workspace_.view.half_pair ? drop_half_pair() : state.remove_selected();
      break;
    case GDK_KEY_plus:
    case GDK_KEY_equal:
    case GDK_KEY_KP_Add:
      zoom_by(kZoomStep);
      break;
    case GDK_KEY_minus:
    case GDK_KEY_KP_Subtract:
      zoom_by(1 / kZoomStep);
      break;
    case GDK_KEY_0:
      zoom_to_fit();
      break;
    case GDK_KEY_1:
      zoom_by(1 / viewport_.zoom);
      break;
    case GDK_KEY_space:
      space_held_ = true;
      break;
    default:
      return false;
  }
  return true;
}

}  // namespace rubbersheet
