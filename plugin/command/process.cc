#include "process.h"

namespace rubbersheet::cli {

void prepare_streams() {}

std::vector<std::string> argument_words(std::span<char* const> argv) {
  if (argv.empty()) return {};
  return {argv.begin() + 1, argv.end()};
}

}  // namespace rubbersheet::cli
