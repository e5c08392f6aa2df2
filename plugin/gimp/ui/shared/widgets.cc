#include "ui/shared/widgets.h"

#include "common/owned.h"
#include "ui/shared/callbacks.h"

namespace rubbersheet {
namespace {

GtkWidget* box_of(GtkOrientation orientation, const std::vector<GtkWidget*>& children,
                  int spacing) {
  GtkWidget* box = gtk_box_new(orientation, spacing);
  for (GtkWidget* child : children) gtk_container_add(GTK_CONTAINER(box), child);
  return box;
}

}  // namespace

GtkWidget* column(const std::vector<GtkWidget*>& children, int spacing) {
  return box_of(GTK_ORIENTATION_VERTICAL, children, spacing);
}

GtkWidget* row(const std::vector<GtkWidget*>& children, int spacing) {
  return box_of(GTK_ORIENTATION_HORIZONTAL, children, spacing);
}

GtkWidget* expanding(GtkWidget* widget) {
  gtk_widget_set_hexpand(widget, TRUE);
  return widget;
}

GtkWidget* scrolling(GtkWidget* content) {
  GtkWidget* scroller = gtk_scrolled_window_new(nullptr, nullptr);
  g_object_set(scroller, "hscrollbar-policy", GTK_POLICY_NEVER, nullptr);
  gtk_container_add(GTK_CONTAINER(scroller), content);
  gtk_widget_show(scroller);
  return scroller;
}

GtkWidget* with_tip(GtkWidget* widget, const char* english) {
  gtk_widget_set_tooltip_text(widget, with_primary_key(english).c_str());
  return widget;
}

GtkWidget* section(const char* english, GtkWidget* content) {
  GtkWidget* frame = gimp_frame_new(translate(english));
  gtk_container_add(GTK_CONTAINER(frame), content);
  return frame;
}

GtkWidget* hint_label(const std::string& text) {
  GtkWidget* label = gtk_label_new(text.c_str());
  g_object_set(label, "wrap", TRUE, "wrap-mode", PANGO_WRAP_WORD_CHAR, "xalign", 0.0, "yalign", 0.0,
               "max-width-chars", 20, nullptr);
  gimp_label_set_attributes(GTK_LABEL(label), PANGO_ATTR_STYLE, PANGO_STYLE_ITALIC, -1);
  return label;
}

GtkWidget* labelled(const char* english, GtkWidget* control) {
  GtkWidget* label = gtk_label_new(translate(english));
  g_object_set(label, "xalign", 0.0, "width-chars", 9, "max-width-chars", 12, "wrap", TRUE,
               "mnemonic-widget", control, nullptr);
  return row({label, expanding(control)});
}

GtkWidget* button(const char* english, const char* tip, std::function<void()> action) {
  GtkWidget* widget = with_tip(gtk_button_new_with_mnemonic(translate(english)), tip);
  on(widget, "clicked", std::move(action));
  return widget;
}

GtkWidget* icon_button(const char* icon, const char* tip, std::function<void()> action) {
  GtkWidget* widget = with_tip(gtk_button_new_from_icon_name(icon, GTK_ICON_SIZE_BUTTON), tip);
  atk_object_set_name(gtk_widget_get_accessible(widget), with_primary_key(tip).c_str());
  g_object_set(widget, "relief", GTK_RELIEF_NONE, "focus-on-click", FALSE, nullptr);
  on(widget, "clicked", std::move(action));
  return widget;
}

GtkWidget* check_button(const char* english, const char* tip, bool active,
                        std::function<void(bool)> toggled) {
  GtkWidget* widget = with_tip(gtk_check_button_new_with_mnemonic(translate(english)), tip);
  g_object_set(widget, "active", static_cast<gboolean>(active), "focus-on-click", FALSE, nullptr);
  on(widget, "toggled", [widget, toggled = std::move(toggled)] {
    toggled(gtk_toggle_button_get_active(GTK_TOGGLE_BUTTON(widget)) != FALSE);
  });
  return widget;
}

GtkWidget* choice_box(std::span<const Choice> choices) {
  GtkWidget* box = gtk_combo_box_text_new();
  for (const Choice& choice : choices)
    gtk_combo_box_text_append_text(GTK_COMBO_BOX_TEXT(box), translate(choice.label));
  GList* cells = gtk_cell_layout_get_cells(GTK_CELL_LAYOUT(box));
  g_object_set(cells->data, "ellipsize", PANGO_ELLIPSIZE_END, nullptr);
  g_list_free(cells);
  gtk_combo_box_set_popup_fixed_width(GTK_COMBO_BOX(box), FALSE);
  gtk_combo_box_set_active(GTK_COMBO_BOX(box), 0);
  return box;
}

void set_shown(GtkWidget* widget, bool shown) {
  if (gtk_widget_get_no_show_all(widget) == FALSE) {
    gtk_widget_show_all(widget);
    gtk_widget_set_no_show_all(widget, TRUE);
  }
  gtk_widget_set_visible(widget, static_cast<gboolean>(shown));
}

void show_problem(GtkWidget* beside, const std::string& text, GtkMessageType type) {
  GtkWidget* dialog = gtk_message_dialog_new(
      GTK_WINDOW(gtk_widget_get_toplevel(beside)), GTK_DIALOG_MODAL, type, GTK_BUTTONS_OK, "%s",
      take_string(g_utf8_make_valid(text.c_str(), -1)).c_str());
  gtk_dialog_run(GTK_DIALOG(dialog));
  gtk_widget_destroy(dialog);
}

}  // namespace rubbersheet
