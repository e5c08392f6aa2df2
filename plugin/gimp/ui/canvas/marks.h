// The marks on the canvas. Each is light on a dark outline, so it shows on any picture, and each
// state has its own shape as well as its own colour. Positions are on the screen.
#pragma once

#include <gdk/gdk.h>

#include <span>

#include "rubbersheet/geometry.h"

namespace rubbersheet {

inline constexpr GdkRGBA kAlarm{1, 0.3, 0.25, 1};

/// Up to this many pins are shown large, with their numbers.
inline constexpr int kFewPins = 40;

enum class PinStyle {
  plain,     ///< A disc.
  off,       ///< A ring.
  outlier,   ///< A cross.
  clashing,  ///< A warning triangle.
};

void trace_circle(cairo_t* cr, Point centre, double radius);
void stroke_outlined(cairo_t* cr, const GdkRGBA& colour, double width);
/// In black and white, as GIMP outlines a selection.
void stroke_as_ants(cairo_t* cr);

void paint_pin(cairo_t* cr, Point at, PinStyle style, bool selected, double radius);
/// Draws plain pins when there are very many, as open squares, which neither hide a star nor look
/// like one.
void paint_crowd(cairo_t* cr, std::span<const Point> places, bool selected);
/// A dashed rectangle between opposite corners.
void paint_band(cairo_t* cr, Point a, Point b);
/// The handles of a group's box: squares that scale it, and a knob that turns it.
void paint_grips(cairo_t* cr, std::span<const Point> corners, Point knob);
/// Four short lines that point at a place, from `inner` to `outer` away, and leave it visible.
void paint_crosshair(cairo_t* cr, Point at, double inner, double outer);
/// A proposed twin: a whole green ring if it is `sure`, and otherwise a broken orange one.
void paint_proposal(cairo_t* cr, Point at, bool sure);
void paint_border_pin(cairo_t* cr, Point at);
/// From a small square, the source's handle, to the pin.
void paint_arrow(cairo_t* cr, Point from, Point to, bool selected);
void paint_number(cairo_t* cr, Point pin, std::size_t number);

}  // namespace rubbersheet
