#include "dialog/editor_window.h"

#include "dialog/parts.h"

namespace rubbersheet {
namespace {

// Not GTK's own for help, which libgimp would take to GIMP's manual.
constexpr int kHelpResponse = 1;
constexpr int kResetResponse = 2;

void size_for_screen(GtkWidget* window) {
  GdkRectangle screen{0, 0, 1366, 768};
  if (GdkMonitor* monitor = gdk_display_get_monitor(gtk_widget_get_display(window), 0))
    gdk_monitor_get_workarea(monitor, &screen);
  gtk_window_set_default_size(GTK_WINDOW(window), std::min(screen.width * 9 / 10, 1600),
                              std::min(screen.height * 9 / 10, 1050));
}

}  // namespace

EditorWindow::EditorWindow(Workspace& workspace, const char* title, const char* purpose,
                           std::function<void()> reset)
    : workspace_(workspace),
      purpose_(purpose),
      reset_(std::move(reset)),
      window_(gimp_dialog_new(translate(title), "rubbersheet", nullptr, {}, nullptr, nullptr,
                              translate("Help"), kHelpResponse, translate("Reset"), kResetResponse,
                              translate("_Cancel"), GTK_RESPONSE_CANCEL, translate("_OK"),
                              GTK_RESPONSE_OK, nullptr)) {
  GtkDialog* dialog = GTK_DIALOG(widget());
  gimp_window_set_transient(GTK_WINDOW(dialog));
  size_for_screen(widget());
  GtkWidget* help = with_tip(gtk_dialog_get_widget_for_response(dialog, kHelpResponse),
                             translatable("Show what the mouse and the keys do (F1)"));
  if (GtkWidget* box = gtk_widget_get_parent(help); GTK_IS_BUTTON_BOX(box))
    gtk_button_box_set_child_secondary(GTK_BUTTON_BOX(box), help, TRUE);
  with_tip(gtk_dialog_get_widget_for_response(dialog, kResetResponse),
           translatable("Start again, with no pairs and the first settings. This can be undone"));
  on(dialog, "key-press-event",
     [this](GdkEventKey* event) { return static_cast<gboolean>(key_down(*event)); });
  workspace_.watch(kWarp, [=, this] {
    gtk_dialog_set_response_sensitive(dialog, GTK_RESPONSE_OK,
                                      static_cast<gboolean>(!workspace_.analysis().error));
  });
}

void EditorWindow::fill(GtkWidget* top, GtkWidget* pictures, GtkWidget* side) {
  pictures_ = pictures;
  GtkWidget* table = make_pair_table(workspace_);
  workspace_.watch(kView, [=, this] { set_shown(table, workspace_.view.table); });
  GtkWidget* split = gtk_paned_new(GTK_ORIENTATION_VERTICAL);
  gtk_paned_pack1(GTK_PANED(split), pictures, TRUE, FALSE);
  gtk_paned_pack2(GTK_PANED(split), table, FALSE, TRUE);
  GtkWidget* content = row({column({top, split, make_status_line(workspace_)}, 2), side}, 10);
  g_object_set(content, "margin", 8, "margin-bottom", 0, nullptr);
  gtk_container_add(GTK_CONTAINER(gtk_dialog_get_content_area(GTK_DIALOG(widget()))), content);
  gtk_widget_show_all(widget());
}

bool EditorWindow::run() {
  for (;;) {
    const int response = gimp_dialog_run(GIMP_DIALOG(widget()));
    if (response == kHelpResponse) {
      show_help(widget(), purpose_);
      gtk_widget_child_focus(pictures_, GTK_DIR_TAB_FORWARD);
    } else if (response == kResetResponse) {
      workspace_.view.half_pair.reset();
      reset_();
      gtk_widget_child_focus(pictures_, GTK_DIR_TAB_FORWARD);
      workspace_.announce(kSelection);
    } else if (response != GTK_RESPONSE_OK) {
      return false;
    } else {
      // What is stored is what the preview shows, so OK waits for the fit. Stop still works.
      const bool was_searching = workspace_.searching;
      while (workspace_.searching || workspace_.is_fitting()) gtk_main_iteration();
      const bool has_unread_warning = was_searching && workspace_.search_warned;
      if (!has_unread_warning && workspace_.current_warp() != nullptr) return true;
    }
  }
}

bool EditorWindow::key_down(const GdkEventKey& event) {
  EditorState& state = workspace_.state;
  const guint letter = gdk_keyval_to_lower(event.keyval);
  const bool control = (event.state & (primary_mask() | GDK_MOD1_MASK)) == primary_mask();
  const bool types = GTK_IS_EDITABLE(gtk_window_get_focus(GTK_WINDOW(widget())));
  if (control && (letter == GDK_KEY_z || letter == GDK_KEY_y)) {
    letter == GDK_KEY_y || (event.state & GDK_SHIFT_MASK) != 0 ? state.redo() : state.undo();
  } else if (control && letter == GDK_KEY_a && !types) {
    state.select_all();
  } else if (control && letter == GDK_KEY_t) {
    workspace_.view.table = !workspace_.view.table;
    workspace_.announce(kView);
  } else if (letter == GDK_KEY_F1) {
    gtk_dialog_response(GTK_DIALOG(widget()), kHelpResponse);
  } else if (letter == GDK_KEY_Escape && workspace_.view.half_pair) {
    workspace_.view.half_pair.reset();
    workspace_.announce(kSelection);
  } else if (letter == GDK_KEY_Escape && state.selection().size() > 1 && !types) {
    state.select(std::nullopt);
  } else {
    return false;
  }
  return true;
}

}  // namespace rubbersheet
