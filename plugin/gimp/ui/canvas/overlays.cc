#include "ui/canvas/overlays.h"

#include "common/owned.h"
#include "editor/document.h"
#include "editor/page_mode.h"
#include "ui/canvas/marks.h"
#include "ui/preview/paint.h"

namespace rubbersheet {
namespace {

// Stripes, so that it is not colour alone that marks a fold.
void paint_folds(cairo_t* cr, const Workspace& workspace, const Viewport& viewport,
                 const PreviewFrame& frame) {
  if (frame.folds.surface) {
    const Pattern stripes(cairo_pattern_create_linear(0, 0, 5, 5), cairo_pattern_destroy);
    cairo_pattern_add_color_stop_rgba(stripes.get(), 0.5, 0.9, 0.1, 0.1, 0.8);
    cairo_pattern_add_color_stop_rgba(stripes.get(), 0.5, 1, 1, 1, 0.25);
    cairo_pattern_set_extend(stripes.get(), CAIRO_EXTEND_REPEAT);
    cairo_set_source(cr, stripes.get());
    cairo_mask(cr, pattern_of(frame.folds, viewport).get());
  }
  // A ring finds a fold that is too small to see, or hidden under the layer above it.
  if (!workspace.view.folds || !workspace.analysis().has_folds() || workspace.is_busy()) return;
  trace_circle(cr, viewport.to_screen(workspace.analysis().folds->folds[0]), 16);
  stroke_outlined(cr, kAlarm, 1.5);
}

void paint_grid(cairo_t* cr, const Viewport& viewport, const PreviewFrame& frame) {
  for (const std::vector<Point>& line : frame.grid) {
    cairo_new_sub_path(cr);
    for (const Point p : line) cairo_line_to(cr, viewport.to_screen(p).x, viewport.to_screen(p).y);
  }
  stroke_outlined(cr, {1, 1, 1, 0.55}, 0.7);
}

// Only what can be seen is traced, for a zoomed outline has more dashes than Cairo can count.
void paint_region(cairo_t* cr, const Workspace& workspace, const Viewport& viewport) {
  Point low;
  Point high;
  cairo_clip_extents(cr, &low.x, &low.y, &high.x, &high.y);
  for (const Ring& ring : workspace.outline()) {
    Point last = viewport.to_screen(ring.back());
    bool is_tracing = false;
    for (const Point& corner : ring) {
      const Point p = viewport.to_screen(corner);
      if (distance(p, last) < 1.5 && &corner != &ring.back()) continue;
      const bool is_seen = std::max(p.x, last.x) >= low.x && std::min(p.x, last.x) <= high.x &&
                           std::max(p.y, last.y) >= low.y && std::min(p.y, last.y) <= high.y;
      if (!std::exchange(is_tracing, is_seen) && is_seen)
        cairo_move_to(cr, last.x + 0.5, last.y + 0.5);
      if (is_seen) cairo_line_to(cr, p.x + 0.5, p.y + 0.5);
      last = p;
    }
  }
  stroke_as_ants(cr);
}

std::string banner_for(Proposal proposal) {
  switch (proposal) {
    case Proposal::awaited:
      return message("Looking for the same feature…");
    case Proposal::seen:
      return message("Found here. Press Enter, or click a better place");
    case Proposal::guessed:
      return message("Not found, only guessed. Click the feature, or press Enter");
    case Proposal::nudged:
      return message("Press Enter to add the pair");
    case Proposal::none:
      break;
  }
  return message("Now click the same feature here");
}

std::string banner_for(const Workspace& workspace, Pane pane) {
  const auto& pending = workspace.view.pending_pair;
  if (pane != Pane::warped && pending && pending->end != end_in(pane))
    return banner_for(pending->proposal);
  if (workspace.is_straightening()) {
    if (pane == Pane::warped) return "";
    return workspace.state.document().pairs.size() < 4
               ? message("Click the page’s four corners, in any order.")
               : message("Drag a corner to correct it");
  }
  if (workspace.morphs)
    return pane == Pane::source ? message("First picture: click a feature")
                                : message("Second picture");
  if (pane == Pane::source) return message("This layer: click a feature");
  if (pane == Pane::reference) return message("The reference");
  if (workspace.view.original) return message("Original");
  return workspace.state.document().pairs.empty()
             ? message("Click the picture to add a pin, and drag the pin to warp it")
             : "";
}

void paint_banner(GtkWidget* widget, cairo_t* cr, const std::string& text) {
  if (text.empty()) return;
  const int width = gtk_widget_get_allocated_width(widget);
  const Ref<PangoLayout> layout(gtk_widget_create_pango_layout(widget, text.c_str()));
  pango_layout_set_width(layout.get(), (width - 32) * PANGO_SCALE);
  PangoRectangle size;
  pango_layout_get_pixel_extents(layout.get(), nullptr, &size);
  const double left = std::floor((width - size.width) / 2.0);
  cairo_rectangle(cr, left - 10, 3, size.width + 20, size.height + 6);
  cairo_set_source_rgba(cr, 0, 0, 0, 0.75);
  cairo_fill(cr);
  cairo_set_source_rgb(cr, 1, 1, 1);
  cairo_move_to(cr, left, 6);
  pango_cairo_show_layout(cr, layout.get());
  cairo_new_path(cr);
}

PinStyle pin_style_of(const Workspace& workspace, std::size_t index) {
  if (workspace.analysis().is_at_fault(index)) return PinStyle::clashing;
  if (!workspace.state.document().pairs[index].in_use()) return PinStyle::off;
  return workspace.analysis().is_outlier(index) ? PinStyle::outlier : PinStyle::plain;
}

void paint_border_pins(cairo_t* cr, const Workspace& workspace, const Viewport& viewport) {
  if (!fit_reads_input(workspace.options())) return;
  if (workspace.options().pin == Pin::edges) {
    trace_rect(cr, viewport, workspace.layer, {}, 1);
    stroke_outlined(cr, {0.8, 0.8, 0.8, 1}, 2);
  }
  for (const Pair& pin : border_pins(Pin::corners, workspace.layer, {}))
    paint_border_pin(cr, viewport.to_screen(pin.target));
}

void paint_pairs(GtkWidget* widget, cairo_t* cr, const Workspace& workspace, Pane pane,
                 const Viewport& viewport) {
  const Document& document = workspace.state.document();
  const End main_end = end_in(pane);
  const auto is_visible = [width = gtk_widget_get_allocated_width(widget),
                           height = gtk_widget_get_allocated_height(widget)](Point at) {
    return at.x > -20 && at.y > -20 && at.x < width + 20 && at.y < height + 20;
  };
  // The more pins are in view, the smaller they get, or they would hide the picture.
  const auto in_view = std::ranges::count_if(document.pairs, [&](const Pair& pair) {
    return is_visible(viewport.to_screen(main_end == End::source ? pair.source : pair.target));
  });
  const bool few = in_view <= kFewPins;
  // Without arrows, as after Find Points, it is the features under the pins that are looked at.
  const bool crowded =
      in_view > 400 || (!workspace.view.arrows && std::ssize(document.pairs) > kFewPins);
  const EditorState& state = workspace.state;
  const bool few_selected = std::ssize(state.selection()) <= kFewPins;
  std::vector<Point> crowd;
  const auto paint_pair = [&](std::size_t i, bool selected) {
    const std::optional<Point> source = handle_of(workspace, pane, i, End::source);
    const std::optional<Point> target = handle_of(workspace, pane, i, End::target);
    const std::optional<Point> pin = main_end == End::source || !target ? source : target;
    if (!pin) return;
    const Point at = viewport.to_screen(*pin);
    const bool in_crowd =
        crowded && !(selected && few_selected) && pin_style_of(workspace, i) == PinStyle::plain;
    if (source && target && !in_crowd && (is_visible(at) || document.pairs.size() <= 400)) {
      paint_arrow(cr, viewport.to_screen(*source), at, selected);
    }
    if (!is_visible(at)) return;
    if (in_crowd) return crowd.push_back(at);
    const bool large = few || (selected && few_selected);
    paint_pin(cr, at, pin_style_of(workspace, i), selected, large ? 5.5 : 4);
    if (large) paint_number(cr, at, i + 1);
  };
  for (std::size_t i = 0; i < document.pairs.size(); ++i) {
    if (!state.is_selected(i)) paint_pair(i, false);
  }
  paint_crowd(cr, std::exchange(crowd, {}), false);
  for (const std::size_t i : state.selection()) paint_pair(i, true);
  paint_crowd(cr, crowd, true);
}

// The edges join the corners whose targets are neighbours.
void paint_page_outline(cairo_t* cr, const Workspace& workspace, const Viewport& viewport) {
  const std::vector<Pair>& corners = workspace.state.document().pairs;
  if (!check_page(workspace.state.document())) return;
  for (const Pair& a : corners) {
    for (const Pair& b : corners) {
      if (&a >= &b || (a.target.x != b.target.x && a.target.y != b.target.y)) continue;
      cairo_move_to(cr, viewport.to_screen(a.source).x, viewport.to_screen(a.source).y);
      cairo_line_to(cr, viewport.to_screen(b.source).x, viewport.to_screen(b.source).y);
    }
  }
  stroke_outlined(cr, {1, 1, 1, 0.9}, 1);
}

void paint_pending_pair(cairo_t* cr, const Workspace& workspace, Pane pane,
                        const Viewport& viewport) {
  const std::optional<PendingPair>& pending = workspace.view.pending_pair;
  const std::optional<Point> place = pending ? pending->place_of(end_in(pane)) : std::nullopt;
  if (!place) return;
  if (pending->end == end_in(pane))
    return paint_pin(cr, viewport.to_screen(*place), PinStyle::off, true, 5.5);
  paint_proposal(cr, viewport.to_screen(*place), pending->proposal != Proposal::guessed);
}

}  // namespace

std::optional<Point> handle_of(const Workspace& workspace, Pane pane, std::size_t index, End end) {
  const Pair& pair = workspace.state.document().pairs[index];
  const bool with_source =
      workspace.view.arrows || index == workspace.state.selected() || !pair.has_target;
  const bool drawn = end == End::target
                         ? pane != Pane::source
                         : pane == Pane::source || (pane == Pane::warped && with_source);
  return drawn ? shown_at(pair, end, workspace.options().amount) : std::nullopt;
}

void paint_canvas(GtkWidget* widget, cairo_t* cr, const Workspace& workspace, Pane pane,
                  const Viewport& viewport, const PreviewFrame& frame) {
  cairo_set_source_rgba(cr, 0, 0, 0, 0.18);
  cairo_paint(cr);
  paint_pictures(cr, frame, viewport, workspace.view.comparison,
                 pane == Pane::reference ? workspace.reference_corner() : Point{});
  if (workspace.is_straightening()) {
    if (pane == Pane::source) paint_page_outline(cr, workspace, viewport);
  } else if (pane == Pane::warped) {
    trace_rect(cr, viewport, workspace.layer, {}, 0.5);
    cairo_set_line_width(cr, 1);
    cairo_set_source_rgba(cr, 0, 0, 0, 0.6);
    cairo_stroke(cr);
  }
  if (pane == Pane::warped && !workspace.view.original) {
    paint_grid(cr, viewport, frame);
    paint_region(cr, workspace, viewport);
    paint_folds(cr, workspace, viewport, frame);
    paint_border_pins(cr, workspace, viewport);
  }
  if (pane != Pane::warped || !(workspace.view.original || workspace.is_straightening()))
    paint_pairs(widget, cr, workspace, pane, viewport);
  if (pane != Pane::warped) paint_pending_pair(cr, workspace, pane, viewport);
  paint_banner(widget, cr, banner_for(workspace, pane));
}

}  // namespace rubbersheet
