// Text for columns on a terminal.
#pragma once

#include <algorithm>
#include <string>

namespace rubbersheet::cli {

/// Counts the characters of UTF-8.
inline std::size_t width_of(const std::string& text) {
  return std::ranges::count_if(text, [](char c) { return (c & 0xC0) != 0x80; });
}

/// A name is the user's own text, and must not steer the terminal.
inline std::string printable(std::string name) {
  std::ranges::replace_if(name, [](unsigned char c) { return c < ' ' || c == 0x7F; }, ' ');
  return name;
}

}  // namespace rubbersheet::cli
