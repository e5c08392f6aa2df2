#pragma once

#include <vector>

#include "rubbersheet/options.h"

namespace rubbersheet {

/// A notice for each option that was set but has no effect, saying what it needs. These are no
/// errors, because GIMP hides the controls that do not apply and keeps their values.
std::vector<Notice> unused_option_notices(const Options& options);

}  // namespace rubbersheet
