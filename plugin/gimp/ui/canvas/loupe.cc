#include "ui/canvas/loupe.h"

#include "ui/canvas/marks.h"
#include "ui/preview/paint.h"

namespace rubbersheet {
namespace {

// In screen pixels.
constexpr int kLoupeSide = 144;
constexpr int kLoupeMargin = 6;
constexpr int kLeastMagnification = 3;

bool is_near_box(const Rect& box, Point p) {
  constexpr double kClearance = 12;
  return !box.empty() && p.x > box.x - kClearance && p.x < box.right() + kClearance &&
         p.y > box.y - kClearance && p.y < box.bottom() + kClearance;
}

// The first corner that hides neither place. The upper ones leave room for the banner.
Rect free_corner(int width, int height, Point place, Point pointer) {
  constexpr int kBelowBanner = 48;
  const int side = std::min({kLoupeSide, width * 2 / 5, height * 2 / 5});
  Rect box;
  for (const int y : {height - kLoupeMargin - side, kBelowBanner}) {
    for (const int x : {kLoupeMargin, width - kLoupeMargin - side}) {
      box = {x, y, side, side};
      if (!is_near_box(box, place) && !is_near_box(box, pointer)) return box;
    }
  }
  return box;
}

}  // namespace

Loupe::Loupe(Workspace& workspace, Pane pane, GtkWidget* area)
    : workspace_(workspace), pane_(pane), area_(area) {
  workspace_.watch(kDocument | kSelection | kView | kPictures, [this] { request_detail(); });
}

std::optional<Point> Loupe::place() const {
  const bool marks_corners = pane_ == Pane::source && workspace_.is_straightening();
  if (!marks_corners && (pane_ == Pane::warped || !workspace_.is_side_by_side()))
    return std::nullopt;
  if (const auto& pending = workspace_.view.pending_pair) return pending->place_of(end_in(pane_));
  const std::optional<std::size_t> selected = workspace_.state.selected();
  return selected ? handle_of(workspace_, pane_, *selected, end_in(pane_)) : std::nullopt;
}

void Loupe::request_detail() {
  const std::optional<Point> centre = place();
  if (!centre) return;
  const bool own = pane_ == Pane::source;
  worker_.submit(
      [this, centre, image = own ? workspace_.pixels() : workspace_.reference(),
       corner = own ? Point{} : workspace_.reference_corner(),
       brightened = workspace_.view.brightened](const LatestWorker::Ticket& ticket) {
        // It renders twice the width that the loupe shows, so that a drag does not outrun it.
        const PlacedSurface detail =
            render_detail(*image, corner, *centre, kLoupeSide / kLeastMagnification, brightened);
        ticket.reply([this, detail] {
          detail_ = detail;
          gtk_widget_queue_draw(area_);
        });
      },
      [this](const Error& error) { workspace_.report_failure(error); });
}

void Loupe::avoid(Point pointer) {
  pointer_ = pointer;
  if (is_near_box(box_, pointer)) gtk_widget_queue_draw(area_);
}

void Loupe::paint(cairo_t* cr, const Viewport& canvas) {
  box_ = {};
  const std::optional<Point> centre = place();
  if (!centre) return;
  box_ = free_corner(gtk_widget_get_allocated_width(area_), gtk_widget_get_allocated_height(area_),
                     canvas.to_screen(*centre), pointer_);
  const Point middle{box_.x + box_.width / 2.0, box_.y + box_.height / 2.0};
  // A whole number, so that every pixel is a sharp square.
  Viewport view{std::max<double>(kLeastMagnification, std::ceil(2 * canvas.zoom)), {}};
  view.pan(middle - view.to_screen(*centre));

  cairo_save(cr);
  cairo_rectangle(cr, box_.x, box_.y, box_.width, box_.height);
  cairo_clip(cr);
  cairo_set_source_rgb(cr, 0.3, 0.3, 0.3);
  cairo_paint(cr);
  paint_surface(cr, detail_, view);
  cairo_restore(cr);
  paint_crosshair(cr, view.to_screen(*centre), 5, 18);
  cairo_rectangle(cr, box_.x - 0.5, box_.y - 0.5, box_.width + 1, box_.height + 1);
  stroke_outlined(cr, {1, 1, 1, 1}, 1);
}

}  // namespace rubbersheet
