#include "ui/dialogs/editor_window.h"

#include "editor/analysis.h"
#include "editor/document.h"
#include "editor/editor_state.h"
#include "ui/panels/panels.h"
#include "ui/shared/callbacks.h"

namespace rubbersheet {
namespace {

// A row of the help window, which needs neither a browser nor a network.
struct HelpRow {
  const char* aim;
  const char* means;
};

constexpr auto kHelpRows = std::to_array<HelpRow>({
    {translatable("Add a pin, move it"), translatable("Click, drag")},
    {translatable("Move where it came from"),
     translatable("Drag its small square, or Shift-drag the pin")},
    {translatable("Select several pins"),
     translatable("Shift-drag a band, {0}-click each, or {0}+A for all")},
    {translatable("Move, scale or turn them"),
     translatable("Drag inside their box, a corner of it, or its knob")},
    {translatable("Nudge by 1, 10 or 0.1 pixels"),
     translatable("Arrow keys, with Shift, or with {0}")},
    {translatable("Turn or scale in small steps"), translatable("L and R; Page Up and Page Down")},
    {translatable("Turn pins off or on"), translatable("D")},
    {translatable("Remove them"), translatable("Delete, or right-click")},
    {translatable("Name them, or type positions"), translatable("{0}+T shows the table")},
    {translatable("Accept a proposed twin"), translatable("Enter")},
    {translatable("Zoom"), translatable("{0} and the wheel; + and −; 1 for actual size, 0 to fit")},
    {translatable("Pan"), translatable("The wheel; drag with Space or the middle button")},
    {translatable("Undo, redo"), translatable("{0}+Z, {0}+Y")},
});

// `purpose` is its first paragraph, in English.
void show_help(GtkWidget* window, const char* purpose) {
  const Window dialog(gimp_dialog_new(translate("Rubber Sheet Help"), "rubbersheet-help", window,
                                      GTK_DIALOG_MODAL, nullptr, nullptr, translate("_OK"),
                                      GTK_RESPONSE_OK, nullptr));
  gtk_dialog_set_default_response(GTK_DIALOG(dialog.get()), GTK_RESPONSE_OK);
  const auto text = [](const char* english) {
    GtkWidget* label = gtk_label_new(with_primary_key(english).c_str());
    g_object_set(label, "xalign", 0.0, nullptr);
    return label;
  };
  GtkWidget* grid = gtk_grid_new();
  g_object_set(grid, "row-spacing", 4, "column-spacing", 18, nullptr);
  int line = 0;
  for (const HelpRow& help : kHelpRows) {
    gtk_grid_attach(GTK_GRID(grid), text(help.aim), 0, line, 1, 1);
    gtk_grid_attach(GTK_GRID(grid), text(help.means), 1, line++, 1, 1);
  }
  GtkWidget* paragraph = text(purpose);
  g_object_set(paragraph, "wrap", TRUE, "width-chars", 70, "max-width-chars", 70, nullptr);
  GtkWidget* content = column({paragraph, section(translatable("Mouse and keys"), grid)}, 12);
  g_object_set(content, "margin", 12, nullptr);
  gtk_container_add(GTK_CONTAINER(gtk_dialog_get_content_area(GTK_DIALOG(dialog.get()))), content);
  gtk_widget_show_all(dialog.get());
  gtk_dialog_run(GTK_DIALOG(dialog.get()));
}

// Quick fits come and go with every move of the pointer, and must not make anything flicker. So the
// bar appears only after several ticks without a new warp.
void show_progress_when_slow(Workspace& workspace, GtkWidget* box, GtkWidget* bar) {
  constexpr guint kTickMilliseconds = 100;
  constexpr int kTicksUnseen = 3;
  const auto timer = std::make_shared<RepeatingTimer>();
  const auto busy_ticks = std::make_shared<int>(0);
  const auto tick = [=, &workspace] {
    *busy_ticks = workspace.is_busy() ? *busy_ticks + 1 : 0;
    set_shown(box, *busy_ticks > kTicksUnseen);
    gtk_progress_bar_set_fraction(GTK_PROGRESS_BAR(bar), workspace.progress());
    return workspace.is_busy();
  };
  workspace.watch(kProgress, [=, &workspace] {
    if (workspace.is_busy()) return timer->start(kTickMilliseconds, tick);
    *busy_ticks = 0;
    set_shown(box, false);
  });
  workspace.watch(kWarp, [=] {
    if (*busy_ticks <= kTicksUnseen) *busy_ticks = 0;
  });
  set_shown(box, false);
}

GtkWidget* make_status_line(Workspace& workspace) {
  GtkWidget* icon = gtk_image_new_from_icon_name(GIMP_ICON_DIALOG_WARNING, GTK_ICON_SIZE_MENU);
  GtkWidget* label = gtk_label_new("");
  g_object_set(label, "xalign", 0.0, "ellipsize", PANGO_ELLIPSIZE_END, "wrap", TRUE, "lines", 2,
               "max-width-chars", 30, nullptr);
  GtkWidget* unfold =
      button(translatable("_Prevent Folds"), find_option("prevent-folds")->help, [&workspace] {
        workspace.state.edit([](Document& document) { document.options.prevent_folds = true; });
      });
  GtkWidget* bar = gtk_progress_bar_new();
  gtk_widget_set_valign(bar, GTK_ALIGN_CENTER);
  GtkWidget* busy = row({bar, button(translatable("S_top"), translatable("Give up on this fit"),
                                     [&workspace] { workspace.stop(); })});
  show_progress_when_slow(workspace, busy, bar);

  workspace.watch(kDocument | kReports | kPictures, [=, &workspace] {
    const Analysis& analysis = workspace.analysis();
    const std::optional<Error>& failure = workspace.failure();
    const std::string text =
        failure ? failure->message
                : status_text(workspace.state.document(), analysis, workspace.aligns());
    gtk_label_set_text(GTK_LABEL(label), text.c_str());
    gtk_widget_set_tooltip_text(label, text.c_str());
    const bool awaits_corners =
        workspace.is_straightening() && workspace.state.document().pairs.size() < 4;
    set_shown(icon, failure || (analysis.error && !awaits_corners) || analysis.has_folds());
    set_shown(unfold, analysis.has_folds() && !workspace.options().prevent_folds &&
                          find_option("prevent-folds")->applies(workspace.options()));
  });
  GtkWidget* line = row({icon, expanding(label), unfold, busy});
  // Tall enough for two lines or a button, so that the canvas does not resize under a drag.
  gtk_widget_set_size_request(line, -1, 40);
  gtk_widget_set_valign(unfold, GTK_ALIGN_CENTER);
  gtk_widget_set_valign(busy, GTK_ALIGN_CENTER);
  return line;
}

// This is not GTK_RESPONSE_HELP, for which libgimp would open GIMP's manual.
constexpr int kHelpResponse = 1;
constexpr int kResetResponse = 2;

void size_for_screen(GtkWidget* window) {
  GdkRectangle screen{0, 0, 1366, 768};
  if (GdkMonitor* monitor = gdk_display_get_monitor(gtk_widget_get_display(window), 0))
    gdk_monitor_get_workarea(monitor, &screen);
  gtk_window_set_default_size(GTK_WINDOW(window), std::min(screen.width * 9 / 10, 1600),
                              std::min(screen.height * 9 / 10, 1050));
}

GtkWidget* make_band_switch(Workspace& workspace) {
  const char* tip = translatable("Select pins with a band (or drag with Shift)");
  GtkWidget* band = with_tip(gtk_toggle_button_new(), tip);
  gtk_button_set_image(GTK_BUTTON(band), gtk_image_new_from_icon_name(GIMP_ICON_TOOL_RECT_SELECT,
                                                                      GTK_ICON_SIZE_BUTTON));
  atk_object_set_name(gtk_widget_get_accessible(band), translate(tip));
  g_object_set(band, "relief", GTK_RELIEF_NONE, "focus-on-click", FALSE, nullptr);
  on(band, "toggled", [=, &workspace] {
    workspace.view.selects = gtk_toggle_button_get_active(GTK_TOGGLE_BUTTON(band)) != FALSE;
  });
  return band;
}

GtkWidget* make_edit_buttons(Workspace& workspace) {
  EditorState& state = workspace.state;
  GtkWidget* undo =
      icon_button(GIMP_ICON_EDIT_UNDO, translatable("Undo ({0}+Z)"), [&] { state.undo(); });
  GtkWidget* redo =
      icon_button(GIMP_ICON_EDIT_REDO, translatable("Redo ({0}+Y)"), [&] { state.redo(); });
  GtkWidget* off =
      icon_button(GIMP_ICON_VISIBLE, translatable("Turn the selected pins off or on (D)"),
                  [&] { state.switch_selected(); });
  GtkWidget* remove =
      icon_button(GIMP_ICON_EDIT_DELETE, translatable("Remove the selected pins (Delete)"),
                  [&] { state.remove_selected(); });
  GtkWidget* clear = icon_button(GIMP_ICON_EDIT_CLEAR, translatable("Remove all pairs"),
                                 [&] { state.replace_pairs({}); });
  workspace.watch(kDocument | kSelection, [=, &state] {
    const bool any = !state.selection().empty();
    for (const auto& [widget, usable] :
         {std::pair(undo, state.can_undo()), std::pair(redo, state.can_redo()), std::pair(off, any),
          std::pair(remove, any), std::pair(clear, !state.document().pairs.empty())}) {
      gtk_widget_set_sensitive(widget, static_cast<gboolean>(usable));
    }
  });
  return row({undo, redo, make_band_switch(workspace), off, remove, clear}, 0);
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
      workspace_.view.pending_pair.reset();
      reset_();
      gtk_widget_child_focus(pictures_, GTK_DIR_TAB_FORWARD);
      workspace_.announce(kSelection);
    } else if (response != GTK_RESPONSE_OK) {
      return false;
    } else {
      // What is stored must be what the preview shows, so OK waits for the search and the fit. Each
      // ends with a result or an error, and Stop still works meanwhile.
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
  } else if (letter == GDK_KEY_Escape && workspace_.view.pending_pair) {
    workspace_.view.pending_pair.reset();
    workspace_.announce(kSelection);
  } else if (letter == GDK_KEY_Escape && state.selection().size() > 1 && !types) {
    state.select(std::nullopt);
  } else {
    return false;
  }
  return true;
}

GtkWidget* make_toolbar(Workspace& workspace, const std::vector<Canvas*>& canvases,
                        GtkWidget* at_end) {
  const auto zoom = [&](const char* icon, const char* tip, double factor) {
    return icon_button(icon, tip, [=] {
      for (Canvas* canvas : canvases) factor > 0 ? canvas->zoom_by(factor) : canvas->zoom_to_fit();
    });
  };
  return row(
      {make_edit_buttons(workspace), gtk_separator_new(GTK_ORIENTATION_VERTICAL),
       row({zoom(GIMP_ICON_ZOOM_OUT, translatable("Zoom out (−, or {0} and the wheel)"), 1 / 1.5),
            zoom(GIMP_ICON_ZOOM_IN,
                 translatable("Zoom in (+). Pan with Space or the middle button"), 1.5),
            zoom(GIMP_ICON_ZOOM_FIT_BEST, translatable("Show the whole layer (0)"), 0)},
           0),
       expanding(row({})),
       make_view_switch(workspace, &ViewSettings::table, translatable("Table"),
                        translatable("List the pairs, to name them or type positions ({0}+T)")),
       at_end},
      4);
}

}  // namespace rubbersheet
