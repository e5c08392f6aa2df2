// What the editor starts with: the layer's present warp or an empty one, and notices about the
// layer, some of which offer a remedy.
#pragma once

#include <libgimp/gimp.h>

#include "editor/document.h"
#include "editor/presets.h"
#include "filter/apply.h"
#include "ui/preview/image.h"
#include "ui/shared/workspace.h"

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
  /// The pixels that the requested warp reads, or null if they have yet to be fetched.
  std::shared_ptr<PreviewImage> pixels = {};
};

/// `last` is how the plug-in was last used.
Opening opening_for(GimpDrawable* drawable, const Options& last);

}  // namespace rubbersheet
