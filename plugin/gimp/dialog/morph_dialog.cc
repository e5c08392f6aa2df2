// The window of Rubber Sheet Morph.
#include "dialog/morph_dialog.h"

#include "dialog/editor_window.h"
#include "dialog/morph_preview.h"
#include "dialog/parts.h"
#include "dialog/toolbar.h"
#include "dialog/twin_finder.h"

namespace rubbersheet {
namespace {

// The workspace fits from one picture's pixels to the other's, where no border could be held.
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
    // Found pairs reach the border, and say better than pins where it goes.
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
      const Status status = preview_.settle();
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
    const auto control = [&](const char* name) { return make_option_control(workspace_, name); };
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
