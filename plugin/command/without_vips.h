#pragma once

#include "commands.h"

namespace rubbersheet::cli {

/// Why `command` cannot run. A program that links without_vips.cc defines this.
Error why_no_pictures(const char* command);

}  // namespace rubbersheet::cli
