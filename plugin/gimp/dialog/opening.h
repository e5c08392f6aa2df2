// What the editor starts with, and what it has to say of the layer.
#pragma once

#include "dialog/workspace.h"

namespace rubbersheet {

struct OpeningNotice {
  std::string text;
  /// A button's label, in English, and what it does. Null for none.
  const char* offer = nullptr;
  std::function<void(Workspace&)> accept = {};
};

struct Opening {
  WarpRequest request;
  LayerTraits traits = {};
  /// What an empty editor has, and Reset goes back to.
  Document fresh = {};
  std::vector<OpeningNotice> notices = {};
};

/// `last` is how the plug-in was last used.
Opening opening_for(GimpDrawable* drawable, const Options& last);

/// A bar that hides when it is answered or closed.
GtkWidget* make_notice_bar(Workspace& workspace, const OpeningNotice& notice);

}  // namespace rubbersheet
