// The editor's window.
#include "dialog/dialog.h"

#include "common/owned.h"
#include "dialog/canvas.h"
#include "dialog/opening.h"
#include "dialog/parts.h"
#include "dialog/twin_finder.h"

namespace rubbersheet {
namespace {

class Editor {
 public:
  Editor(GimpDrawable* drawable, const Opening& opening)
      : workspace_(drawable, opening.request),
        warped_(workspace_, Pane::warped),
        source_(workspace_, Pane::source),
        reference_(workspace_, Pane::reference),
        window_(gimp_dialog_new(translate("Rubber Sheet Warp"), "rubbersheet", nullptr, {}, nullptr,
                                nullptr, translate("_Cancel"), GTK_RESPONSE_CANCEL,
                                translate("_OK"), GTK_RESPONSE_OK, nullptr)) {
    gimp_window_set_transient(GTK_WINDOW(window_));
    GtkWidget* split = gtk_paned_new(GTK_ORIENTATION_VERTICAL);
    gtk_paned_pack1(GTK_PANED(split), make_canvases(), TRUE, FALSE);
    gtk_paned_pack2(GTK_PANED(split), make_pair_table(workspace_), FALSE, TRUE);
    GtkWidget* notices = column({}, 0);
    for (const OpeningNotice& notice : opening.notices)
      gtk_container_add(GTK_CONTAINER(notices), make_notice_bar(workspace_, notice));
    GtkWidget* content = row(
        {column({notices, make_toolbar(), split, make_status_line(workspace_)}, 2), make_pages()},
        10);
    g_object_set(content, "margin", 8, "margin-bottom", 0, nullptr);
    gtk_container_add(GTK_CONTAINER(gtk_dialog_get_content_area(GTK_DIALOG(window_))), content);
    size_for_screen();

    on(window_, "key-press-event",
       [this](GdkEventKey* event) { return static_cast<gboolean>(key(*event, true)); });
    on(window_, "key-release-event",
       [this](GdkEventKey* event) { return static_cast<gboolean>(key(*event, false)); });
    on(window_, "focus-out-event", [this](GdkEvent*) {
      show_original(false);
      return FALSE;
    });
    workspace_.watch(kWarp, [this] {
      gtk_dialog_set_response_sensitive(GTK_DIALOG(window_), GTK_RESPONSE_OK,
                                        static_cast<gboolean>(!workspace_.analysis().error));
    });
  }

  ~Editor() { gtk_widget_destroy(window_); }
  Editor(const Editor&) = delete;
  Editor& operator=(const Editor&) = delete;

  std::optional<WarpRequest> run() {
    gtk_widget_show_all(window_);
    gtk_widget_grab_focus(warped_.widget());
    while (gimp_dialog_run(GIMP_DIALOG(window_)) == GTK_RESPONSE_OK) {
      // What is stored is what the preview shows, so OK waits for the fit. Stop still works.
      const bool was_searching = workspace_.searching;
      while (workspace_.searching || workspace_.is_fitting()) gtk_main_iteration();
      if (was_searching && workspace_.search_warned) continue;  // Or it would never be read.
      const Warp* warp = workspace_.current_warp();
      if (warp == nullptr) continue;
      WarpRequest request = workspace_.request();
      request.document.options = with_tuned_values(without_unused(request.document.options), *warp);
      if (const Status status = check_request(workspace_.drawable, request, *warp); !status) {
        show_problem(window_, status.error().message);
        continue;
      }
      return request;
    }
    return std::nullopt;
  }

 private:
  void size_for_screen() {
    GdkRectangle screen{0, 0, 1366, 768};
    if (GdkMonitor* monitor = gdk_display_get_monitor(gtk_widget_get_display(window_), 0))
      gdk_monitor_get_workarea(monitor, &screen);
    gtk_window_set_default_size(GTK_WINDOW(window_), std::min(screen.width * 9 / 10, 1600),
                                std::min(screen.height * 9 / 10, 1050));
  }

  GtkWidget* make_canvases() {
    GtkWidget* pair = row({source_.widget(), reference_.widget()}, 4);
    gtk_box_set_homogeneous(GTK_BOX(pair), TRUE);
    workspace_.watch(kView, [=, this] {
      set_shown(pair, workspace_.is_side_by_side());
      set_shown(warped_.widget(), !workspace_.is_side_by_side());
    });
    return row({warped_.widget(), pair});
  }

  GtkWidget* make_toolbar() {
    EditorState& state = workspace_.state;
    GtkWidget* undo =
        icon_button(GIMP_ICON_EDIT_UNDO, translatable("Undo (Ctrl+Z)"), [&] { state.undo(); });
    GtkWidget* redo =
        icon_button(GIMP_ICON_EDIT_REDO, translatable("Redo (Ctrl+Y)"), [&] { state.redo(); });
    GtkWidget* remove =
        icon_button(GIMP_ICON_EDIT_DELETE, translatable("Remove the selected pair (Delete)"),
                    [&] { state.remove_selected(); });
    GtkWidget* clear = icon_button(GIMP_ICON_EDIT_CLEAR, translatable("Remove all pairs"),
                                   [this] { workspace_.state.replace_pairs({}); });
    workspace_.watch(kDocument | kSelection, [=, &state] {
      for (const auto& [widget, usable] :
           {std::pair(undo, state.can_undo()), std::pair(redo, state.can_redo()),
            std::pair(remove, state.selected().has_value()),
            std::pair(clear, !state.document().pairs.empty())}) {
        gtk_widget_set_sensitive(widget, static_cast<gboolean>(usable));
      }
    });
    const auto zoom = [this](const char* icon, const char* tip, double factor) {
      return icon_button(icon, tip, [=, this] {
        for (Canvas* canvas : {&warped_, &source_, &reference_})
          factor > 0 ? canvas->zoom_by(factor) : canvas->zoom_to_fit();
      });
    };
    const auto overlay = [this](bool ViewSettings::* field, const char* label, const char* tip) {
      return make_view_switch(workspace_, field, label, tip);
    };
    GtkWidget* original =
        with_tip(gtk_button_new_with_label(translate("Original")),
                 translatable("Hold this button, or the O key, to see the original"));
    g_object_set(original, "focus-on-click", FALSE, nullptr);
    on(original, "pressed", [this] { show_original(true); });
    on(original, "released", [this] { show_original(false); });
    return row({row({undo, redo, remove, clear}, 0), gtk_separator_new(GTK_ORIENTATION_VERTICAL),
                row({zoom(GIMP_ICON_ZOOM_OUT, translatable("Zoom out (−, or Ctrl and the wheel)"),
                          1 / 1.5),
                     zoom(GIMP_ICON_ZOOM_IN,
                          translatable("Zoom in (+). Pan with Space or the middle button"), 1.5),
                     zoom(GIMP_ICON_ZOOM_FIT_BEST, translatable("Show the whole layer (0)"), 0)},
                    0),
                expanding(row({})),
                overlay(&ViewSettings::grid, translatable("_Grid"),
                        translatable("Show how a square grid is bent")),
                overlay(&ViewSettings::arrows, translatable("Arrows"),
                        translatable("Show where each point came from")),
                overlay(&ViewSettings::folds, translatable("_Folds"),
                        translatable("Mark where the picture folds over itself")),
                original});
  }

  GtkWidget* make_pages() {
    GtkWidget* pages = gtk_notebook_new();
    g_object_set(pages, "hexpand", FALSE, "width-request", 340, nullptr);
    for (const auto& [title, page] :
         {std::pair(translatable("Warp"), make_warp_page(workspace_)),
          std::pair(translatable("Points"),
                    column({make_paths_section(workspace_), make_files_section(workspace_)}, 10)),
          std::pair(translatable("Align"), make_align_page(workspace_)),
          std::pair(translatable("Output"), make_output_page(workspace_))}) {
      GtkWidget* scroller = gtk_scrolled_window_new(nullptr, nullptr);
      g_object_set(scroller, "hscrollbar-policy", GTK_POLICY_NEVER, nullptr);
      g_object_set(page, "margin", 10, nullptr);
      gtk_container_add(GTK_CONTAINER(scroller), page);
      gtk_widget_show(scroller);
      gtk_notebook_append_page(GTK_NOTEBOOK(pages), scroller, gtk_label_new(translate(title)));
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
    GtkWidget* focus = gtk_window_get_focus(GTK_WINDOW(window_));
    const guint letter = gdk_keyval_to_lower(event.keyval);
    const guint held = event.state & (GDK_CONTROL_MASK | GDK_MOD1_MASK);
    if (letter == GDK_KEY_o && (!down || (held == 0 && !GTK_IS_EDITABLE(focus)))) {
      show_original(down);
    } else if (down && held == GDK_CONTROL_MASK && (letter == GDK_KEY_z || letter == GDK_KEY_y)) {
      letter == GDK_KEY_y || (event.state & GDK_SHIFT_MASK) != 0 ? workspace_.state.redo()
                                                                 : workspace_.state.undo();
    } else if (down && held == GDK_MOD1_MASK && letter >= GDK_KEY_1 && letter <= GDK_KEY_4) {
      gtk_notebook_set_current_page(pages_, static_cast<int>(letter - GDK_KEY_1));
    } else if (down && letter == GDK_KEY_Escape && workspace_.view.half_pair) {
      workspace_.view.half_pair.reset();
      workspace_.announce(kSelection);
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
  GtkWidget* window_;
  GtkNotebook* pages_ = nullptr;
};

}  // namespace

std::optional<WarpRequest> run_dialog(GimpDrawable* drawable, const Options& last) {
  gimp_ui_init("rubbersheet-gimp");
  return Editor(drawable, opening_for(drawable, last)).run();
}

}  // namespace rubbersheet
