#include "ui/canvas/canvas.h"

#include "common/owned.h"
#include "editor/editor_state.h"
#include "ui/shared/widgets.h"

namespace rubbersheet {
namespace {

constexpr double kZoomStep = 1.25;

}  // namespace

Canvas::Canvas(Workspace& workspace, Pane pane)
    : workspace_(workspace),
      pane_(pane),
      area_(gtk_drawing_area_new()),
      tool_(workspace, pane, viewport_),
      loupe_(workspace, pane, area_) {
  g_object_set(area_, "can-focus", TRUE, "expand", TRUE, "width-request", 200, "height-request",
               200, nullptr);
  atk_object_set_name(gtk_widget_get_accessible(area_), translate("Preview"));
  connect_events();
  workspace_.watch(kDocument | kSelection | kReports, [this] { gtk_widget_queue_draw(area_); });
  workspace_.watch(pane == Pane::warped ? kWarp | kView : kView, [this] { request_frame(); });
  workspace_.watch(kSelection, [this] { reveal_twin(); });
  workspace_.watch(kPictures, [this] {
    if (fits_ && gtk_widget_get_mapped(area_) != FALSE) zoom_to_fit();
  });
  workspace_.watch(kView | kWarp, [this] {
    if (fits_ && !is_dragging() && rect_to_fit() != fitted_) zoom_to_fit();
  });
  // Other changes to the document come back as a new warp.
  workspace_.watch(kDocument | kReports, [this] {
    if (pane_ == Pane::warped && !workspace_.is_fitting()) request_frame();
  });
}

void Canvas::connect_events() {
  gtk_widget_add_events(area_, GDK_BUTTON_PRESS_MASK | GDK_BUTTON_RELEASE_MASK |
                                   GDK_POINTER_MOTION_MASK | GDK_SCROLL_MASK |
                                   GDK_SMOOTH_SCROLL_MASK | GDK_KEY_PRESS_MASK |
                                   GDK_KEY_RELEASE_MASK);
  on(area_, "draw", [this](cairo_t* cr) {
    paint_canvas(area_, cr, workspace_, pane_, viewport_, frame_);
    tool_.paint(cr);
    loupe_.paint(cr, viewport_);
    return TRUE;
  });
  on(area_, "size-allocate", [this](GdkRectangle*) { fits_ ? zoom_to_fit() : request_frame(); });
  on(area_, "map", [this] { fits_ ? zoom_to_fit() : request_frame(); });
  on(area_, "button-press-event", [this](GdkEventButton* event) {
    if (event->type == GDK_BUTTON_PRESS && !pan_grip_ && !is_dragging()) press(*event);
    return TRUE;
  });
  on(area_, "button-release-event", [this](GdkEventButton*) {
    pan_grip_.reset();
    tool_.release();
    gtk_widget_queue_draw(area_);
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
}

Point Canvas::size() const {
  return {1.0 * gtk_widget_get_allocated_width(area_),
          1.0 * gtk_widget_get_allocated_height(area_)};
}

Rect Canvas::rect_to_fit() const {
  const Rect& layer = workspace_.layer;
  if (pane_ == Pane::source) return layer;
  if (workspace_.reference()) {
    const Rect reference = workspace_.reference_rect();
    return pane_ == Pane::reference ? reference : hull(layer, reference);
  }
  const Options& options = workspace_.options();
  if (workspace_.is_straightening() && options.extent == Extent::custom)
    return {options.x, options.y, options.width, options.height};
  if (!workspace_.shows_context()) return layer;
  // Enough of the others to see where the layer is, while it stays large enough to work on.
  const int room = std::max(layer.width, layer.height) / 2;
  return hull(layer, intersection(workspace_.canvas,
                                  {-room, -room, layer.width + 2 * room, layer.height + 2 * room}));
}

void Canvas::zoom_to_fit() {
  fitted_ = rect_to_fit();
  const bool with_output = pane_ == Pane::warped && !workspace_.is_straightening();
  viewport_.fit(with_output ? hull(fitted_, frame_.output) : fitted_, size());
  fits_ = true;
  request_frame();
}

void Canvas::pan(Point by) {
  viewport_.pan(by);
  fits_ = false;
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
      .brightened = workspace_.view.brightened,
      .context = pane_ == Pane::warped ? workspace_.shown_context() : nullptr,
      .warps_mask = workspace_.warps_mask(),
      .last_context = frame_.context};
  worker_.submit(
      [this, request](const LatestWorker::Ticket& ticket) {
        ticket.reply([this, frame = render_frame(request)] {
          frame_ = frame;
          gtk_widget_queue_draw(area_);
        });
      },
      [this](const Error& error) { workspace_.report_failure(error); });
}

void Canvas::press(const GdkEventButton& event) {
  gtk_widget_grab_focus(area_);
  if (event.button != GDK_BUTTON_MIDDLE && !space_held_) return tool_.press(event);
  pan_grip_ = viewport_.corner - Point{event.x, event.y};
}

void Canvas::reveal_twin() {
  const std::optional<PendingPair>& pending = workspace_.view.pending_pair;
  const bool is_here = pending && pane_ != Pane::warped && pending->end != end_in(pane_);
  const std::optional<Point> twin = is_here ? pending->place_of(end_in(pane_)) : std::nullopt;
  if (std::exchange(revealed_, twin) == twin || !twin || fits_) return;
  constexpr double kMargin = 24;
  const Point at = viewport_.to_screen(*twin);
  if (std::min({at.x, at.y, size().x - at.x, size().y - at.y}) > kMargin) return;
  pan(0.5 * size() - at);
}

void Canvas::move(const GdkEventMotion& event) {
  const Point pointer{event.x, event.y};
  loupe_.avoid(pointer);
  if (pan_grip_) return pan(pointer + *pan_grip_ - viewport_.corner);
  if (is_dragging()) {
    tool_.move(pointer);
    return gtk_widget_queue_draw(area_);
  }
  const Ref<GdkCursor> cursor(gdk_cursor_new_from_name(
      gtk_widget_get_display(area_), space_held_ ? "all-scroll" : tool_.cursor_at(pointer)));
  gdk_window_set_cursor(gtk_widget_get_window(area_), cursor.get());
}

// As in GIMP's own windows: the wheel pans, sideways with Shift, and zooms with Ctrl.
void Canvas::scroll(GdkEventScroll& event) {
  Point by;
  if (gdk_event_get_scroll_deltas(reinterpret_cast<GdkEvent*>(&event), &by.x, &by.y) == FALSE) {
    const double sign =
        event.direction == GDK_SCROLL_UP || event.direction == GDK_SCROLL_LEFT ? -1 : 1;
    (event.direction == GDK_SCROLL_UP || event.direction == GDK_SCROLL_DOWN ? by.y : by.x) = sign;
  }
  if ((event.state & primary_mask()) != 0)
    return zoom_about({event.x, event.y}, std::pow(kZoomStep, -by.y));
  if ((event.state & GDK_SHIFT_MASK) != 0) std::swap(by.x, by.y);
  pan(-48 * by);
}

bool Canvas::key_down(const GdkEventKey& event) {
  switch (event.keyval) {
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
      return tool_.key_down(event);
  }
  return true;
}

}  // namespace rubbersheet
