// The dialog of Rubber Sheet Warp, which the manual calls the editor.
#include "common/owned.h"
#include "editor/analysis.h"
#include "filter/apply.h"
#include "ui/canvas/canvas.h"
#include "ui/canvas/overlays.h"
#include "ui/canvas/twin_finder.h"
#include "ui/dialogs/dialogs.h"
#include "ui/dialogs/editor_window.h"
#include "ui/dialogs/opening.h"
#include "ui/panels/panels.h"
#include "ui/preview/context.h"
#include "ui/shared/callbacks.h"
#include "ui/shared/widgets.h"
#include "ui/shared/workspace.h"

namespace rubbersheet {
namespace {

// A bar that hides when it is answered or closed.
GtkWidget* make_notice_bar(Workspace& workspace, const OpeningNotice& notice) {
  GtkWidget* bar = gtk_info_bar_new();
  gtk_info_bar_set_show_close_button(GTK_INFO_BAR(bar), TRUE);
  gtk_container_add(GTK_CONTAINER(gtk_info_bar_get_content_area(GTK_INFO_BAR(bar))),
                    expanding(hint_label(notice.text)));
  if (notice.offer != nullptr)
    gtk_info_bar_add_button(GTK_INFO_BAR(bar), translate(notice.offer), GTK_RESPONSE_APPLY);
  on(bar, "response", [bar, accept = notice.accept, &workspace](int response) {
    if (response == GTK_RESPONSE_APPLY) accept(workspace);
    gtk_widget_hide(bar);
  });
  return bar;
}

class Editor {
 public:
  Editor(GimpDrawable* drawable, const Opening& opening)
      : workspace_(drawable, opening.request, opening.traits, opening.pixels),
        warped_(workspace_, Pane::warped),
        source_(workspace_, Pane::source),
        reference_(workspace_, Pane::reference),
        window_(workspace_, translatable("Rubber Sheet Warp"),
                translatable("Click the parts that should stay, to pin them. Then drag the parts "
                             "that should move. “What for” sets the editor up for other jobs. Hold "
                             "O to see the original. OK adds a filter, which you can change later "
                             "by opening this editor again."),
                [this, fresh = opening.fresh] { workspace_.start_from(fresh); }) {
    workspace_.view.context = context_helps(drawable, opening.traits.is_cut_out);
    GtkWidget* top = column({}, 2);
    for (const OpeningNotice& notice : opening.notices)
      gtk_container_add(GTK_CONTAINER(top), make_notice_bar(workspace_, notice));
    gtk_container_add(GTK_CONTAINER(top),
                      make_toolbar(workspace_, {&warped_, &source_, &reference_}, make_switches()));
    GtkWidget* window = window_.widget();
    on(window, "key-press-event",
       [this](GdkEventKey* event) { return static_cast<gboolean>(key(*event, true)); });
    on(window, "key-release-event",
       [this](GdkEventKey* event) { return static_cast<gboolean>(key(*event, false)); });
    on(window, "focus-out-event", [this](GdkEvent*) {
      show_original(false);
      return FALSE;
    });
    window_.fill(top, make_canvases(), make_pages(opening.fresh.options.region));
  }

  std::optional<WarpRequest> run() {
    gtk_widget_grab_focus((workspace_.is_straightening() ? source_ : warped_).widget());
    while (window_.run()) {
      const Warp& warp = *workspace_.current_warp();
      WarpRequest request = workspace_.request();
      request.document.options = with_tuned_values(without_unused(request.document.options), warp);
      request.fitted = warp;
      const Status status = check_request(workspace_.drawable, request, warp);
      if (status) return request;
      show_problem(window_.widget(), status.error().message);
    }
    return std::nullopt;
  }

 private:
  GtkWidget* make_canvases() {
    workspace_.watch(kView | kDocument, [this] {
      const bool has_page =
          workspace_.is_straightening() && workspace_.state.document().pairs.size() == 4;
      const bool shows_source = workspace_.is_side_by_side() || workspace_.is_straightening();
      set_shown(source_.widget(), shows_source);
      set_shown(reference_.widget(), workspace_.is_side_by_side());
      // The photograph keeps its place under the pointer until the last corner is let go.
      set_shown(warped_.widget(),
                !shows_source || (has_page && (gtk_widget_get_visible(warped_.widget()) != FALSE ||
                                               !source_.is_dragging())));
    });
    GtkWidget* all = row({source_.widget(), reference_.widget(), warped_.widget()}, 4);
    gtk_box_set_homogeneous(GTK_BOX(all), TRUE);
    return all;
  }

  GtkWidget* make_switches() {
    const auto overlay = [this](bool ViewSettings::* field, const char* label, const char* tip) {
      return make_view_switch(workspace_, field, label, tip);
    };
    GtkWidget* layers = overlay(&ViewSettings::context, translatable("La_yers"),
                                translatable("Show the layers below and above this one"));
    workspace_.watch(kPictures, [=, this] {
      gtk_widget_set_sensitive(layers, static_cast<gboolean>(!workspace_.reference() &&
                                                             has_context(workspace_.drawable)));
    });
    GtkWidget* original =
        with_tip(gtk_button_new_with_label(translate("Original")),
                 translatable("Hold this button, or the O key, to see the original"));
    g_object_set(original, "focus-on-click", FALSE, nullptr);
    on(original, "pressed", [this] { show_original(true); });
    on(original, "released", [this] { show_original(false); });
    return row({layers,
                overlay(&ViewSettings::grid, translatable("_Grid"),
                        translatable("Show how a square grid is bent")),
                overlay(&ViewSettings::arrows, translatable("Arrows"),
                        translatable("Show where each point came from")),
                overlay(&ViewSettings::folds, translatable("_Folds"),
                        translatable("Mark where the picture folds over itself")),
                original},
               4);
  }

  GtkWidget* make_pages(const std::string& selection) {
    GtkWidget* pages = gtk_notebook_new();
    g_object_set(pages, "hexpand", FALSE, "width-request", 340, nullptr);
    for (const auto& [title, page] :
         {std::pair(translatable("Warp"), make_warp_page(workspace_, selection)),
          std::pair(translatable("Points"), make_points_page(workspace_)),
          std::pair(translatable("Align"), make_align_page(workspace_)),
          std::pair(translatable("Output"), make_output_page(workspace_))}) {
      g_object_set(page, "margin", 10, nullptr);
      gtk_notebook_append_page(GTK_NOTEBOOK(pages), scrolling(page),
                               gtk_label_new(translate(title)));
    }
    // Someone who has drawn paths, and has no points yet, most likely wants to use them.
    const bool has_paths =
        !take_array(gimp_image_get_paths(gimp_item_get_image(GIMP_ITEM(workspace_.drawable))))
             .empty();
    gtk_notebook_set_current_page(GTK_NOTEBOOK(pages),
                                  has_paths && workspace_.state.document().pairs.empty() ? 1 : 0);
    pages_ = GTK_NOTEBOOK(pages);
    return pages;
  }

  void show_original(bool shown) {
    if (std::exchange(workspace_.view.original, shown) != shown) workspace_.announce(kView);
  }

  bool key(const GdkEventKey& event, bool down) {
    GtkWidget* focus = gtk_window_get_focus(GTK_WINDOW(window_.widget()));
    const guint letter = gdk_keyval_to_lower(event.keyval);
    const guint held = event.state & (primary_mask() | GDK_MOD1_MASK);
    if (letter == GDK_KEY_o && (!down || (held == 0 && !GTK_IS_EDITABLE(focus)))) {
      show_original(down);
    } else if (down && held == GDK_MOD1_MASK && letter >= GDK_KEY_1 && letter <= GDK_KEY_4) {
      gtk_notebook_set_current_page(pages_, static_cast<int>(letter - GDK_KEY_1));
    } else {
      return false;
    }
    return true;
  }

  Workspace workspace_;
  TwinFinder twins_{workspace_};
  Canvas warped_;
  Canvas source_;
  Canvas reference_;
  GtkNotebook* pages_ = nullptr;
  EditorWindow window_;
};

}  // namespace

std::optional<WarpRequest> run_warp_dialog(GimpDrawable* drawable, const Options& last) {
  gimp_ui_init("rubbersheet-gimp");
  Editor editor(drawable, opening_for(drawable, last));
  return editor.run();
}

}  // namespace rubbersheet
