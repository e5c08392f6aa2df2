#pragma once

#include <libgimp/gimp.h>

#include "editor/presets.h"

namespace rubbersheet {

/// Of the drawable with all but the top `skipped` of its filters. A cut-out has a border that is
/// partly transparent, or is a patch: a layer with alpha that covers only a part of others.
LayerTraits traits_of(GimpDrawable* drawable, std::size_t skipped);

}  // namespace rubbersheet
