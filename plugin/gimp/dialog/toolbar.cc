// The row above the pictures: history, the selected pins, zoom and overlays.
#include "dialog/toolbar.h"

#include "dialog/parts.h"

namespace rubbersheet {
namespace {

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
