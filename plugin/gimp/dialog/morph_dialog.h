#pragma once

#include <optional>

#include "morph/request.h"

namespace rubbersheet {

/// Lets the user pair two pictures side by side, starting from `offered`. Empty if they cancel.
std::optional<MorphRequest> run_morph_dialog(const MorphRequest& offered);

}  // namespace rubbersheet
