#pragma once

#include <optional>

#include "render/field.h"
#include "render/grid_inverse.h"

namespace rubbersheet {

/// The field of any map, from its values alone. `inverse`, if there is one, finds them sooner.
std::unique_ptr<Field> make_adaptive_field(const MapPtr& map, double step, double tolerance,
                                           std::optional<GridInverse> inverse = {});

}  // namespace rubbersheet
