#pragma once

#include <filesystem>

namespace rubbersheet {

/// The program, module or shared library that holds this code, or an empty path if that is unknown.
std::filesystem::path own_file();

}  // namespace rubbersheet
