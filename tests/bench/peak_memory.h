#pragma once

#include <fstream>
#include <string>

namespace rubbersheet::test {

/// getrusage() would count what the parent process held.
inline long peak_kilobytes() {
  std::ifstream status("/proc/self/status");
  long kilobytes = 0;
  for (std::string word; status >> word;) {
    if (word == "VmHWM:") status >> kilobytes;
  }
  return kilobytes;
}

}  // namespace rubbersheet::test
