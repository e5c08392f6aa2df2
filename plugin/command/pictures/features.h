#pragma once

#include "pictures/picture.h"
#include "rubbersheet/match.h"

namespace rubbersheet::cli {

/// From the values as they are stored. Errors name the file.
Result<Features> features_of(const Picture& picture, Subject subject);

}  // namespace rubbersheet::cli
