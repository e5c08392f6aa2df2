// What differs between systems in how a program gets its arguments and its standard streams.
#pragma once

#include <span>
#include <string>
#include <vector>

namespace rubbersheet::cli {

#ifdef _WIN32

/// Makes the standard streams carry UTF-8 and leave all bytes as they are.
void prepare_streams();

/// The arguments after the program's name, in UTF-8, given those of main().
std::vector<std::string> argument_words(std::span<char* const> argv);

#else

inline void prepare_streams() {}

inline std::vector<std::string> argument_words(std::span<char* const> argv) {
  if (argv.empty()) return {};
  return {argv.begin() + 1, argv.end()};
}

#endif

}  // namespace rubbersheet::cli
