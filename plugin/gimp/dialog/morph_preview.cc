#include "dialog/morph_preview.h"

#include "common/buffers.h"
#include "dialog/picture_painter.h"
#include "editor/local_numbers.h"

namespace rubbersheet {
namespace {

Viewport filling(GtkWidget* view, const Rect& rect) {
  const Point size{1.0 * gtk_widget_get_allocated_width(view),
                   1.0 * gtk_widget_get_allocated_height(view)};
  Viewport viewport{std::min(size.x / rect.width, size.y / rect.height), {}};
  viewport.pan(0.5 * (size - viewport.zoom * Point{1.0 * rect.width, 1.0 * rect.height}));
  return viewport;
}

Result<PlacedSurface> render_moment(const Morph& morph, const MorphFrame& frame, MorphZoom zoom,
                                    std::array<GeglBuffer*, 2> pictures, const Options& options) {
  const Babl* format = mixing_format(gegl_buffer_get_format(pictures[0]), options);
  const Rect region = reduced_rect(morph.rect(), zoom.output_step);
  return render_for_screen(region, zoom.output_step, format, [&](PixelSink& sink) {
    return frame.render(region, BufferSource(pictures[0], format, zoom.first_step),
                        BufferSource(pictures[1], format, zoom.second_step), sink);
  });
}

}  // namespace

MorphPreview::MorphPreview(Workspace& workspace, std::function<Options()> options)
    : workspace_(workspace),
      options_(std::move(options)),
      small_(make_view(220)),
      large_(make_view(200)),
      slider_(with_tip(gtk_scale_new_with_range(GTK_ORIENTATION_HORIZONTAL, 0, 100, 1),
                       translatable("How far the morph has come, in per cent"))),
      remarks_(note()),
      panel_(column({small_, labelled(translatable("Moment"), slider_), remarks_}, 2)) {
  g_object_set(large_, "expand", TRUE, nullptr);
  g_object_set(slider_, "value-pos", GTK_POS_RIGHT, nullptr);
  gtk_range_set_value(GTK_RANGE(slider_), 50);
  set_shown(remarks_, false);
  on(slider_, "value-changed", [this] { request_moment(); });
  on(large_, "show", [this] { set_shown(small_, false); });
  on(large_, "hide", [this] { set_shown(small_, true); });
  workspace_.watch(kDocument | kPictures, [this] { refit(); });
}

GtkWidget* MorphPreview::make_view(int height) {
  GtkWidget* view = gtk_drawing_area_new();
  gtk_widget_set_size_request(view, -1, height);
  atk_object_set_name(gtk_widget_get_accessible(view), translate("Preview"));
  on(view, "size-allocate", [this](GdkRectangle*) { request_moment(); });
  on(view, "draw", [=, this](cairo_t* cr) {
    const Viewport viewport = filling(view, workspace_.layer);
    trace_rect(cr, viewport, workspace_.layer);
    cairo_clip(cr);
    paint_pictures(cr, frame_, viewport);
    return TRUE;
  });
  return view;
}

GtkWidget* MorphPreview::view_on_show() const {
  return gtk_widget_get_visible(large_) != FALSE ? large_ : small_;
}

void MorphPreview::refit() {
  if (!workspace_.reference()) return;
  job_ = std::make_shared<Job>(Job{workspace_.state.document().pairs, options_(),
                                   workspace_.pixels(), workspace_.reference()});
  request_moment();
}

void MorphPreview::request_moment() {
  GtkWidget* view = view_on_show();
  if (!job_ || gtk_widget_get_allocated_width(view) <= 1) return;
  const double step =
      std::max(1.0, 1 / (filling(view, workspace_.layer).zoom * gtk_widget_get_scale_factor(view)));
  worker_.submit([this, step, job = job_, number = ++asked_,
                  moment = gtk_range_get_value(GTK_RANGE(slider_)) /
                           100](const LatestWorker::Ticket& ticket) {
    const FitContext context{.progress = [&](double) { return ticket.is_wanted(); }};
    const Result<Morph> morph = job->morph
                                    ? Result<Morph>(*job->morph)
                                    : Morph::create(job->pairs, job->options, job->first->rect(),
                                                    job->second->rect(), context);
    if (morph) job->morph = *morph;
    const double scale = morph ? morph->second_placement().linear.xx : 1;
    const MorphZoom zoom{step, step, std::max(1.0, step / scale)};
    const Result<MorphFrame> frame = morph ? morph->frame(moment, zoom, context) : morph.error();
    if (!frame && !ticket.is_latest()) return;
    const Result<PlacedSurface> picture =
        frame ? render_moment(*morph, *frame, zoom, {job->first->buffer(), job->second->buffer()},
                              job->options)
              : frame.error();
    mailbox_.post([=, this, notices = morph ? morph->notices() : std::vector<std::string>{}] {
      answered_ = number;
      show(picture, notices);
    });
  });
}

void MorphPreview::show(const Result<PlacedSurface>& picture,
                        std::span<const std::string> notices) {
  error_ = picture ? std::nullopt : std::optional(picture.error());
  frame_.picture = picture ? *picture : PlacedSurface{};
  frame_.output = workspace_.layer;
  std::string text = error_ ? error_->message : "";
  for (const std::string& notice : notices) text += (text.empty() ? "" : " ") + notice;
  text = with_local_numbers(text);
  // Setting it, even to the same, lays the window out anew, which asks for another preview.
  if (text != gtk_label_get_text(GTK_LABEL(remarks_)))
    gtk_label_set_text(GTK_LABEL(remarks_), text.c_str());
  set_shown(remarks_, !text.empty());
  gtk_widget_queue_draw(view_on_show());
}

Status MorphPreview::settle() {
  while (answered_ != asked_) gtk_main_iteration();
  return error_ ? Status(*error_) : Done{};
}

}  // namespace rubbersheet
