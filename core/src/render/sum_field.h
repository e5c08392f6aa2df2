#pragma once

#include "maps/types/radial_sum.h"
#include "render/field.h"

namespace rubbersheet {

/// The field of a spline, at a cost that hardly grows with the number of centres.
std::unique_ptr<Field> make_sum_field(std::shared_ptr<const RadialSum> sum, double step,
                                      double tolerance);

}  // namespace rubbersheet
