// What differs between systems in how a program gets its arguments and its standard streams.
#pragma once

#include <span>
#include <string>
#include <vector>

namespace rubbersheet::cli {

/// Makes the standard streams carry UTF-8 and leave all bytes as they are.
void prepare_streams();

/// The arguments after the program's name, given those of main(). On Windows they are UTF-8.
std::vector<std::string> argument_words(std::span<char* const> argv);

}  // namespace rubbersheet::cli
