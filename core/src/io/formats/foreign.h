#pragma once

#include <string>

namespace rubbersheet {

/// Fails, saying that files of the format called `name` are not read.
[[noreturn]] void refuse_format(const std::string& name);

}  // namespace rubbersheet
