#pragma once

#include <string>

namespace rubbersheet {

/// The bytes of an ordinary file whose name is in UTF-8. A failure's reason does not name the file.
std::string read_bytes(const std::string& name);

}  // namespace rubbersheet
