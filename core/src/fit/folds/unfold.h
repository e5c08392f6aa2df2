#pragma once

#include "fit/models/models.h"

namespace rubbersheet {

/// The model's fit. If `options` asks to prevent folds and that fit folds, one that does not, with
/// a notice saying how.
ModelFit fit_unfolded;

}  // namespace rubbersheet
