// The dialog of Rubber Sheet Morph: two pictures side by side, and a preview of any moment.
#include "common/buffers.h"
#include "editor/analysis.h"
#include "editor/document.h"
#include "editor/latest_worker.h"
#include "editor/viewport.h"
#include "filter/apply.h"
#include "layer/drawable.h"
#include "rubbersheet/morph.h"
#include "ui/canvas/canvas.h"
#include "ui/canvas/overlays.h"
#include "ui/canvas/twin_finder.h"
#include "ui/dialogs/dialogs.h"
#include "ui/dialogs/editor_window.h"
#include "ui/import/files_section.h"
#include "ui/panels/panels.h"
#include "ui/preview/frame.h"
#include "ui/preview/image.h"
#include "ui/preview/paint.h"
#include "ui/shared/callbacks.h"
#include "ui/shared/widgets.h"
#include "ui/shared/workspace.h"

namespace rubbersheet {
namespace {

/// Any moment of the morph from a workspace's layer to its reference, off the interface thread.
class MorphPreview {
 public:
  /// `options` gives the morph's, and is not called until there is a reference.
  MorphPreview(Workspace& workspace, std::function<Options()> options);

  /// A small view, the slider, and what there is to say of the morph.
  GtkWidget* panel() const { return panel_; }
  /// While this is shown, it takes the small view's place.
  GtkWidget* large_view() const { return large_; }

  /// Call it when the options change other than through the workspace.
  void refit();
  /// Waits for the preview, and fails if the morph does.
  Status wait();

 private:
  struct Job {
    std::vector<Pair> pairs;
    Options options;
    std::shared_ptr<PreviewImage> first;
    std::shared_ptr<PreviewImage> second;
    /// Made by the worker, once for all moments.
    std::optional<Morph> morph = {};
  };

  GtkWidget* make_view(int height);
  GtkWidget* view_on_show() const;
  void request_moment();
  void show(const Result<PlacedSurface>& picture, std::span<const std::string> notices);

  Workspace& workspace_;
  std::function<Options()> options_;
  GtkWidget* small_;
  GtkWidget* large_;
  GtkWidget* slider_;
  GtkWidget* remarks_;
  GtkWidget* panel_;
  std::shared_ptr<Job> job_;
  PreviewFrame frame_;
  std::optional<Error> error_;
  /// The number of the last request, and of the last that was answered.
  unsigned asked_ = 0;
  unsigned answered_ = 0;
  LatestWorker worker_{post_to_main_loop};
};

Viewport viewport_filling(GtkWidget* view, const Rect& rect) {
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

MorphPreview::MorphPreview(Workspace& workspace, std::function<Options()> options)
    : workspace_(workspace),
      options_(std::move(options)),
      small_(make_view(220)),
      large_(make_view(200)),
      slider_(with_tip(gtk_scale_new_with_range(GTK_ORIENTATION_HORIZONTAL, 0, 100, 1),
                       translatable("How far the morph has come, in per cent"))),
      remarks_(hint_label()),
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
    const Viewport viewport = viewport_filling(view, workspace_.layer);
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
  const double step = std::max(
      1.0, 1 / (viewport_filling(view, workspace_.layer).zoom * gtk_widget_get_scale_factor(view)));
  const unsigned number = asked_ + 1;
  auto render = [this, step, number, job = job_,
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
    // Only a newer request cancels this one.
    if (!frame && frame.error().code == error_codes::kCancelled) return;
    const Result<PlacedSurface> picture =
        frame ? render_moment(*morph, *frame, zoom, {job->first->buffer(), job->second->buffer()},
                              job->options)
              : frame.error();
    ticket.reply([=, this, notices = morph ? morph->notices() : std::vector<std::string>{}] {
      answered_ = number;
      show(picture, notices);
    });
  };
  worker_.submit(std::move(render), [=, this](const Error& error) {
    answered_ = number;
    show(error, {});
  });
  asked_ = number;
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

Status MorphPreview::wait() {
  while (answered_ != asked_) gtk_main_iteration();
  return error_ ? Status(*error_) : Done{};
}

// The workspace fits from the first picture's pixels to the second's, and has no use for border
// pins. The morph adds its own.
WarpRequest pairing_request(const MorphRequest& morph) {
  WarpRequest request{.document = {morph.pairs, morph.options}, .new_filter = true};
  request.document.options.pin = Pin::none;
  return request;
}

class MorphEditor {
 public:
  explicit MorphEditor(const MorphRequest& offered)
      : workspace_(offered.first, pairing_request(offered), {rect_of(offered.first)}),
        first_(workspace_, Pane::source),
        second_(workspace_, Pane::reference),
        preview_(workspace_, [this] { return morph_options(); }),
        window_(workspace_, translatable("Rubber Sheet Morph"),
                translatable("Click a feature in one picture, and then the same feature in the "
                             "other: eyes, mouth, outline. The slider shows any moment of the "
                             "morph. OK makes a new image with a layer for each frame."),
                [this] { reset(); }),
        layers_(with_tip(gimp_layer_combo_box_new(nullptr, nullptr, nullptr),
                         translatable("The layer that the morph ends with, in any open image"))),
        frames_(with_tip(gimp_spin_button_new_with_range(2, kMostFrames, 1),
                         translatable("How many, with the first and the last"))),
        border_(check_button(translatable("Hold the _border"),
                             translatable("Keep the edges of the frame still"),
                             offered.options.pin != Pin::none, [this](bool) { preview_.refit(); })),
        has_found_(offered.options.model == Model::automatic) {
    workspace_.morphs = true;
    workspace_.view.comparison = Comparison::side_by_side;
    gimp_int_combo_box_set_active(GIMP_INT_COMBO_BOX(layers_),
                                  gimp_item_get_id(GIMP_ITEM(offered.second)));
    gtk_spin_button_set_value(GTK_SPIN_BUTTON(frames_), offered.frames);
    choose_second(offered.second);
    on(layers_, "changed", [this] {
      int id = -1;
      gimp_int_combo_box_get_active(GIMP_INT_COMBO_BOX(layers_), &id);
      if (id > 0) choose_second(gimp_drawable_get_by_id(id));
    });
    // Pairs from Find Points reach the border, and place it better than pins would.
    workspace_.watch(kDocument, [this] {
      const bool found = workspace_.options().model == Model::automatic;
      if (std::exchange(has_found_, found) != found) hold_border(!found);
      set_shown(border_, find_option("pin")->applies(workspace_.options()));
    });
    GtkWidget* pair = row({first_.widget(), second_.widget()}, 4);
    gtk_box_set_homogeneous(GTK_BOX(pair), TRUE);
    set_shown(preview_.large_view(), false);
    GtkWidget* large = check_button(translatable("_Large preview"),
                                    translatable("Show the morph in place of the two pictures"),
                                    false, [=, this](bool shown) {
                                      set_shown(pair, !shown);
                                      set_shown(preview_.large_view(), shown);
                                    });
    window_.fill(make_toolbar(workspace_, {&first_, &second_}, large),
                 row({pair, preview_.large_view()}), make_side());
  }

  std::optional<MorphRequest> run() {
    gtk_widget_grab_focus(first_.widget());
    while (window_.run()) {
      gtk_spin_button_update(GTK_SPIN_BUTTON(frames_));
      MorphRequest request{workspace_.drawable, chosen_, workspace_.state.document().pairs,
                           morph_options(),
                           gtk_spin_button_get_value_as_int(GTK_SPIN_BUTTON(frames_))};
      const Status status = preview_.wait();
      if (status) return request;
      show_problem(window_.widget(), status.error().message);
    }
    return std::nullopt;
  }

 private:
  Options morph_options() const {
    Options options = workspace_.options();
    set_output(options, {});
    options.abyss_policy = Morph::usual_options().abyss_policy;
    const bool holds = gtk_toggle_button_get_active(GTK_TOGGLE_BUTTON(border_)) != FALSE;
    options.pin = holds ? Morph::usual_options().pin : Pin::none;
    return without_unused(options);
  }

  void hold_border(bool holds) {
    gtk_toggle_button_set_active(GTK_TOGGLE_BUTTON(border_), static_cast<gboolean>(holds));
  }

  void choose_second(GimpDrawable* layer) {
    chosen_ = layer;
    workspace_.set_reference(layer);
  }

  void reset() {
    workspace_.start_from({});
    hold_border(true);
    gtk_spin_button_set_value(GTK_SPIN_BUTTON(frames_), kUsualFrames);
  }

  GtkWidget* make_side() {
    const auto control = [&](const char* name) {
      return make_option_control(workspace_, *find_option(name));
    };
    GtkWidget* settings =
        column({labelled(translatable("Second picture"), layers_),
                labelled(translatable("Frames"), frames_), border_,
                make_find_section(workspace_, [] {}), make_files_section(workspace_),
                section(translatable("Details"),
                        column({control("model"), control("smoothing"), control("prevent-folds"),
                                control("reject-outliers"), control("linear-light")},
                               4))});
    GtkWidget* scroller = scrolling(settings);
    gtk_widget_set_vexpand(scroller, TRUE);
    GtkWidget* side = column({preview_.panel(), scroller});
    g_object_set(side, "hexpand", FALSE, "width-request", 340, nullptr);
    return side;
  }

  Workspace workspace_;
  TwinFinder twins_{workspace_};
  Canvas first_;
  Canvas second_;
  MorphPreview preview_;
  EditorWindow window_;
  GtkWidget* layers_;
  GtkWidget* frames_;
  GtkWidget* border_;
  GimpDrawable* chosen_ = nullptr;
  bool has_found_;
};

}  // namespace

std::optional<MorphRequest> run_morph_dialog(const MorphRequest& offered) {
  gimp_ui_init("rubbersheet-gimp");
  std::optional<MorphRequest> request = MorphEditor(offered).run();
  // No main loop runs after this, so the window would stay on the screen throughout the work.
  gdk_display_flush(gdk_display_get_default());
  return request;
}

}  // namespace rubbersheet
