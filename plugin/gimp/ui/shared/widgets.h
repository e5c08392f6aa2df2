// The few widget shapes that the panels share. Labels and tips are given in English, and translated
// here.
#pragma once

#include <libgimp/gimp.h>
#include <libgimp/gimpui.h>

#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "rubbersheet/message.h"
#include "rubbersheet/options.h"

namespace rubbersheet {

/// The modifier of shortcuts: Ctrl, or Command on macOS.
inline guint primary_mask() {
  return gdk_keymap_get_modifier_mask(gdk_keymap_get_for_display(gdk_display_get_default()),
                                      GDK_MODIFIER_INTENT_PRIMARY_ACCELERATOR);
}

/// Translates `english`, and puts that key's name in its blank {0}.
inline std::string with_primary_key(const char* english) {
  return message(english, primary_mask() == GDK_CONTROL_MASK ? translate("Ctrl") : "⌘");
}

struct DestroyWidget {
  void operator()(GtkWidget* widget) const { gtk_widget_destroy(widget); }
};
using Window = std::unique_ptr<GtkWidget, DestroyWidget>;

GtkWidget* column(const std::vector<GtkWidget*>& children, int spacing = 6);
GtkWidget* row(const std::vector<GtkWidget*>& children, int spacing = 6);
GtkWidget* expanding(GtkWidget* widget);
/// Lets `content` scroll vertically where the screen is too low for it.
GtkWidget* scrolling(GtkWidget* content);
/// A tip may have a blank for with_primary_key().
GtkWidget* with_tip(GtkWidget* widget, const char* english);
/// A frame with a bold title, as in GIMP's own dialogs.
GtkWidget* section(const char* english, GtkWidget* content);
/// A label in italics that wraps, for secondary text.
GtkWidget* hint_label(const std::string& text = "");
GtkWidget* labelled(const char* english, GtkWidget* control);
GtkWidget* button(const char* english, const char* tip, std::function<void()> action);
GtkWidget* icon_button(const char* icon, const char* tip, std::function<void()> action);
GtkWidget* check_button(const char* english, const char* tip, bool active,
                        std::function<void(bool)> toggled);
GtkWidget* choice_box(std::span<const Choice> choices);

/// Shows or hides a widget in a way that gtk_widget_show_all() respects.
void set_shown(GtkWidget* widget, bool shown);
void show_problem(GtkWidget* beside, const std::string& text,
                  GtkMessageType type = GTK_MESSAGE_ERROR);

}  // namespace rubbersheet
