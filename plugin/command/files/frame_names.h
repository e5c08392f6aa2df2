#pragma once

#include <optional>
#include <string>

namespace rubbersheet::cli {

/// `pattern` with `number` in place of its %d, or of one with a width such as %03d. %% is a percent
/// sign. Nothing if it has no such place.
std::optional<std::string> frame_name(const std::string& pattern, int number);

}  // namespace rubbersheet::cli
