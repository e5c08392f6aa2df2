// Makes the coordinate field of any map.
#pragma once

#include "maps/field.h"

namespace rubbersheet {

/// Output pixel i is centred on (i + 0.5) * step. `tolerance` is in the map's own units.
FieldPtr make_field(const MapPtr& map, double step, double tolerance);

/// A field whose x is the map's Jacobian determinant times `orientation`.
FieldPtr make_area_field(const MapPtr& map, double orientation, double step, double tolerance);

}  // namespace rubbersheet
