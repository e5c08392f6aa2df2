#include "ui/preview/paint.h"

#include "ui/preview/context.h"

namespace rubbersheet {
namespace {

// Squares of two ARGB colours, `side` screen pixels wide, with a corner at `origin`.
Pattern squares_of(std::uint32_t even, std::uint32_t odd, double side, Point origin = {}) {
  const std::shared_ptr<cairo_surface_t> surface(
      cairo_image_surface_create(CAIRO_FORMAT_ARGB32, 2, 2), cairo_surface_destroy);
  if (unsigned char* bytes = cairo_image_surface_get_data(surface.get()))
    std::ranges::copy(std::array{even, odd, odd, even}, reinterpret_cast<std::uint32_t*>(bytes));
  cairo_surface_mark_dirty(surface.get());
  Pattern pattern = pattern_of({surface, origin, side}, {});
  cairo_pattern_set_extend(pattern.get(), CAIRO_EXTEND_REPEAT);
  return pattern;
}

// Where only one of the pictures has pixels, it fills both kinds of square.
void paint_chequerboard(cairo_t* cr, const Viewport& viewport, const PreviewFrame& frame) {
  constexpr double kSquare = 64;
  paint_surface(cr, frame.picture, viewport);
  paint_surface(cr, frame.reference, viewport);
  cairo_set_source(cr, pattern_of(frame.picture, viewport).get());
  // Cairo's patterns reach only 32,767 pixels, and a zoomed layer's corner can be further away.
  const Point origin{std::fmod(viewport.corner.x, 2 * kSquare),
                     std::fmod(viewport.corner.y, 2 * kSquare)};
  cairo_mask(cr, squares_of(0xff000000, 0, kSquare, origin).get());
}

// In a group of their own, so that the modes act on the layers and not on the checks.
void paint_in_context(cairo_t* cr, const Viewport& viewport, const PreviewFrame& frame) {
  const PreviewContext& context = *frame.context.of;
  cairo_push_group(cr);
  for (const PlacedSurface& flat : frame.context.below) paint_surface(cr, flat, viewport);
  cairo_push_group(cr);
  paint_surface(cr, frame.picture, viewport, context.opacity);
  cairo_set_operator(cr, CAIRO_OPERATOR_DEST_IN);
  paint_surface(cr, frame.mask, viewport);
  cairo_pop_group_to_source(cr);
  cairo_set_operator(cr, context.blend);
  cairo_paint(cr);
  for (std::size_t i = 0; i < context.above.size(); ++i) {
    cairo_set_operator(cr, context.above[i].blend);
    paint_surface(cr, frame.context.above[i], viewport);
  }
  cairo_pop_group_to_source(cr);
  cairo_paint(cr);
}

}  // namespace

Pattern pattern_of(const PlacedSurface& placed, const Viewport& viewport) {
  Pattern pattern(cairo_pattern_create_for_surface(placed.surface.get()), cairo_pattern_destroy);
  const Point corner = viewport.to_screen(placed.corner);
  const double scale = 1 / (placed.step * viewport.zoom);
  cairo_matrix_t matrix;
  cairo_matrix_init_scale(&matrix, scale, scale);
  cairo_matrix_translate(&matrix, -std::round(corner.x), -std::round(corner.y));
  cairo_pattern_set_matrix(pattern.get(), &matrix);
  cairo_pattern_set_filter(pattern.get(), CAIRO_FILTER_NEAREST);
  return pattern;
}

void trace_rect(cairo_t* cr, const Viewport& viewport, const Rect& rect, Point shift,
                double outset) {
  const Point low = viewport.to_screen(shift + Point{1.0 * rect.x, 1.0 * rect.y});
  cairo_rectangle(cr, std::round(low.x) - outset, std::round(low.y) - outset,
                  std::round(rect.width * viewport.zoom) + 2 * outset,
                  std::round(rect.height * viewport.zoom) + 2 * outset);
}

void paint_surface(cairo_t* cr, const PlacedSurface& placed, const Viewport& viewport,
                   double alpha) {
  if (!placed.surface) return;
  cairo_set_source(cr, pattern_of(placed, viewport).get());
  cairo_paint_with_alpha(cr, alpha);
}

void paint_pictures(cairo_t* cr, const PreviewFrame& frame, const Viewport& viewport,
                    Comparison comparison, Point corner) {
  // GIMP's usual checks. libgimp 3.0 has a function for them, but without C linkage.
  cairo_set_source(cr, squares_of(0xff999999, 0xff666666, 8).get());
  trace_rect(cr, viewport, frame.output, corner);
  if (frame.context.of) trace_rect(cr, viewport, frame.context.of->canvas);
  cairo_fill(cr);
  if (frame.context.of) return paint_in_context(cr, viewport, frame);

  const bool compares = frame.reference.surface && frame.picture.surface;
  if (compares && comparison == Comparison::chequerboard)
    return paint_chequerboard(cr, viewport, frame);
  paint_surface(cr, frame.reference, viewport);
  const bool differs = compares && comparison == Comparison::difference;
  cairo_set_operator(cr, differs ? CAIRO_OPERATOR_DIFFERENCE : CAIRO_OPERATOR_OVER);
  paint_surface(cr, frame.picture, viewport, compares && !differs ? 0.5 : 1);
  cairo_set_operator(cr, CAIRO_OPERATOR_OVER);
}

}  // namespace rubbersheet
