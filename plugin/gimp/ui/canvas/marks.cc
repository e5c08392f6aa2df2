#include "ui/canvas/marks.h"

#include <string>

namespace rubbersheet {
namespace {

constexpr GdkRGBA kPlain{1, 1, 1, 1};
constexpr GdkRGBA kSelected{0.3, 0.7, 1, 1};
constexpr GdkRGBA kCrowd{0.35, 1, 0.5, 0.8};
constexpr GdkRGBA kOutlier{1, 0.65, 0.1, 1};

void trace(cairo_t* cr, std::initializer_list<Point> points) {
  cairo_new_sub_path(cr);
  for (const Point p : points) cairo_line_to(cr, p.x, p.y);
}

void fill_outlined(cairo_t* cr, const GdkRGBA& colour) {
  cairo_set_source_rgba(cr, 0, 0, 0, 0.85);
  cairo_set_line_width(cr, 3);
  cairo_stroke_preserve(cr);
  gdk_cairo_set_source_rgba(cr, &colour);
  cairo_fill(cr);
}

}  // namespace

void trace_circle(cairo_t* cr, Point centre, double radius) {
  cairo_new_sub_path(cr);
  cairo_arc(cr, centre.x, centre.y, radius, 0, 2 * G_PI);
}

void stroke_outlined(cairo_t* cr, const GdkRGBA& colour, double width) {
  cairo_set_line_cap(cr, CAIRO_LINE_CAP_ROUND);
  cairo_set_line_join(cr, CAIRO_LINE_JOIN_ROUND);
  cairo_set_source_rgba(cr, 0, 0, 0, 0.6 * colour.alpha);
  cairo_set_line_width(cr, width + 1.6);
  cairo_stroke_preserve(cr);
  gdk_cairo_set_source_rgba(cr, &colour);
  cairo_set_line_width(cr, width);
  cairo_stroke(cr);
}

void stroke_as_ants(cairo_t* cr) {
  constexpr double kDash = 4;
  cairo_set_line_cap(cr, CAIRO_LINE_CAP_BUTT);
  cairo_set_line_join(cr, CAIRO_LINE_JOIN_BEVEL);
  cairo_set_line_width(cr, 1);
  cairo_set_source_rgb(cr, 0, 0, 0);
  cairo_stroke_preserve(cr);
  cairo_set_dash(cr, &kDash, 1, 0);
  cairo_set_source_rgb(cr, 1, 1, 1);
  cairo_stroke(cr);
  cairo_set_dash(cr, nullptr, 0, 0);
}

void paint_pin(cairo_t* cr, Point at, PinStyle style, bool selected, double radius) {
  if (selected) {
    trace_circle(cr, at, radius + 5);
    stroke_outlined(cr, kSelected, 2);
  }
  if (style == PinStyle::outlier) {
    trace(cr, {at - Point{5, 5}, at + Point{5, 5}});
    trace(cr, {at - Point{5, -5}, at + Point{5, -5}});
    stroke_outlined(cr, kOutlier, 2.5);
  } else if (style == PinStyle::clashing) {
    trace(cr, {at + Point{0, -9}, at + Point{9, 7}, at + Point{-9, 7}, at + Point{0, -9}});
    fill_outlined(cr, kAlarm);
    trace(cr, {at + Point{0, -3}, at + Point{0, 1}});
    trace(cr, {at + Point{0, 4}, at + Point{0, 4.1}});
    stroke_outlined(cr, kPlain, 1.5);
  } else if (style == PinStyle::off) {
    trace_circle(cr, at, radius);
    stroke_outlined(cr, {1, 1, 1, 0.8}, 1);
  } else {
    trace_circle(cr, at, radius - 1);
    fill_outlined(cr, selected ? kSelected : kPlain);
  }
}

// On whole pixels and with square joins, which Cairo draws many times faster than anything round.
void paint_crowd(cairo_t* cr, std::span<const Point> places, bool selected) {
  const double side = places.size() <= 400 ? 10 : places.size() <= 1200 ? 6 : 1;
  const double reach = std::floor(side / 2);
  const auto paint_squares = [&](double shift) {
    for (const Point at : places) {
      cairo_rectangle(cr, std::floor(at.x) + shift - reach, std::floor(at.y) + shift - reach, side,
                      side);
    }
    cairo_stroke(cr);
  };
  cairo_set_line_join(cr, CAIRO_LINE_JOIN_MITER);
  cairo_set_line_width(cr, 1);
  cairo_set_source_rgba(cr, 0, 0, 0, 0.6);
  paint_squares(1.5);
  gdk_cairo_set_source_rgba(cr, selected ? &kSelected : &kCrowd);
  paint_squares(0.5);
}

void paint_band(cairo_t* cr, Point a, Point b) {
  // Cairo would work out every dash of a side that is far off the screen.
  const auto near = [](double at) { return std::floor(std::clamp(at, -10.0, 1e4)) + 0.5; };
  constexpr double kDash = 4;
  cairo_set_dash(cr, &kDash, 1, 0);
  cairo_rectangle(cr, near(a.x), near(a.y), near(b.x) - near(a.x), near(b.y) - near(a.y));
  stroke_outlined(cr, kSelected, 1);
  cairo_set_dash(cr, nullptr, 0, 0);
}

void paint_grips(cairo_t* cr, std::span<const Point> corners, Point knob) {
  for (const Point at : corners) cairo_rectangle(cr, at.x - 4, at.y - 4, 8, 8);
  fill_outlined(cr, kSelected);
  const Point tip = knob + Point{7, 0};
  cairo_new_sub_path(cr);
  cairo_arc(cr, knob.x, knob.y, 7, 0.3 * G_PI, 2 * G_PI);
  trace(cr, {tip + Point{-4, -3}, tip, tip + Point{3, -4}});
  stroke_outlined(cr, kSelected, 2);
}

void paint_crosshair(cairo_t* cr, Point at, double inner, double outer) {
  for (const Point direction : {Point{1, 0}, Point{0, 1}, Point{-1, 0}, Point{0, -1}})
    trace(cr, {at + inner * direction, at + outer * direction});
  stroke_outlined(cr, kSelected, 2);
}

void paint_proposal(cairo_t* cr, Point at, bool sure) {
  constexpr double kDash = 5.2;
  paint_crosshair(cr, at, 5, 8);
  cairo_set_dash(cr, &kDash, sure ? 0 : 1, 0);
  trace_circle(cr, at, 10);
  stroke_outlined(cr, sure ? GdkRGBA{kCrowd.red, kCrowd.green, kCrowd.blue, 1} : kOutlier, 2);
  cairo_set_dash(cr, nullptr, 0, 0);
}

void paint_border_pin(cairo_t* cr, Point at) {
  trace(cr, {at + Point{0, -4}, at + Point{4, 0}, at + Point{0, 4}, at + Point{-4, 0},
             at + Point{0, -4}});
  fill_outlined(cr, {0.8, 0.8, 0.8, 1});
}

void paint_arrow(cairo_t* cr, Point from, Point to, bool selected) {
  const double span = distance(from, to);
  if (span < 8 || span > 1e5) return;
  const GdkRGBA& colour = selected ? kSelected : kPlain;
  const Point along = (1 / span) * (to - from);
  const Point side{-along.y, along.x};
  const Point tip = to - (selected ? 12 : 7) * along;
  trace(cr, {from, tip});
  if (span > 20) trace(cr, {tip - 6 * along + 3.5 * side, tip, tip - 6 * along - 3.5 * side});
  stroke_outlined(cr, colour, 1.2);
  cairo_rectangle(cr, from.x - 2, from.y - 2, 4, 4);
  fill_outlined(cr, colour);
}

void paint_number(cairo_t* cr, Point pin, std::size_t number) {
  cairo_select_font_face(cr, "sans-serif", CAIRO_FONT_SLANT_NORMAL, CAIRO_FONT_WEIGHT_BOLD);
  cairo_set_font_size(cr, 11);
  cairo_move_to(cr, pin.x + 9, pin.y - 8);
  cairo_text_path(cr, std::to_string(number).c_str());
  cairo_set_line_join(cr, CAIRO_LINE_JOIN_ROUND);
  fill_outlined(cr, kPlain);
}

}  // namespace rubbersheet
