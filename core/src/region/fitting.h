// Keeping a fit to the `region` option. The model is fitted freely, and its displacement is then
// faded to 0 at the outline. Where that fade would fold the picture, the displacement is applied in
// several steps, each with a fade of its own.
#pragma once

#include "fit/record.h"
#include "region/outline.h"

namespace rubbersheet {

/// Takes the place of fit_unfolded(). It sets the record's fit, and in its options the feather that
/// was used.
void fit_in_region(FitRecord& record, const std::shared_ptr<const Outline>& outline,
                   const Execution& execution);

/// Where the search for the inverse of such a fit should start.
std::vector<Match> landmarks_in_region(const FitRecord& record);

}  // namespace rubbersheet
