#pragma once

#include "pictures/picture.h"

namespace rubbersheet::cli {

/// Gives both the same kind of samples and the same colours, and loses nothing: 8 bits become 16,
/// and grey becomes RGB. Other differences are an error. The first then has the metadata for both.
Status make_alike(Picture& first, Picture& second);

}  // namespace rubbersheet::cli
