// The modifier of shortcuts: Ctrl, or Command on macOS.
#pragma once

#include <gtk/gtk.h>

#include <string>

#include "rubbersheet/message.h"

namespace rubbersheet {

inline guint primary_mask() {
  return gdk_keymap_get_modifier_mask(gdk_keymap_get_for_display(gdk_display_get_default()),
                                      GDK_MODIFIER_INTENT_PRIMARY_ACCELERATOR);
}

/// Translates `english`, and puts that key's name in its blank {0}.
inline std::string with_primary_key(const char* english) {
  return message(english, primary_mask() == GDK_CONTROL_MASK ? translate("Ctrl") : "⌘");
}

}  // namespace rubbersheet
