#pragma once

#include <libgimp/gimp.h>

namespace rubbersheet {

/// Puts a copy in the layer's place, with its name and tattoo and those of its mask. A group's
/// children are not copied, but move over. What is then done to the copy's filters is undone with
/// the replacement. GIMP 3.0 redoes that without the filters, as it does for any duplicated layer.
/// It changes which layers are selected.
GimpLayer* replace_by_copy(GimpLayer* layer);

}  // namespace rubbersheet
