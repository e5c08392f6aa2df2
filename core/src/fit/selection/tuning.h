#pragma once

#include "fit/models/table.h"

namespace rubbersheet {

/// Tunes any model, at the price of fitting it many times. Where that would take too long, it
/// judges by patches of the matches.
ModelTuner tune_by_refitting;

}  // namespace rubbersheet
