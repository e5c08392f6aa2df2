#pragma once

#include <glib.h>

#include <string>

namespace rubbersheet {

/// Logs `text`, which need not be valid UTF-8, under the operation's name.
void log_for(const char* operation, GLogLevelFlags level, const std::string& text);

}  // namespace rubbersheet
