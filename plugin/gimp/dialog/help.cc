// The help window. It needs neither a browser nor a network.
#include "dialog/parts.h"

namespace rubbersheet {
namespace {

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

}  // namespace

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

}  // namespace rubbersheet
