#pragma once

#include "region/confined_map.h"
#include "render/field.h"

namespace rubbersheet {

/// The field of a map that is confined in one step: that of its free map, faded at each pixel.
std::unique_ptr<Field> make_faded_field(std::shared_ptr<const ConfinedMap> map, double step,
                                        double tolerance);

}  // namespace rubbersheet
