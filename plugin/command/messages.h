// The command's errors and notices, and text for a terminal.
#pragma once

#include <algorithm>
#include <iostream>
#include <span>
#include <string>

#include "rubbersheet/message.h"
#include "rubbersheet/result.h"

namespace rubbersheet::cli {

/// `code` is one of error_codes.
inline Error make_error(Code code, std::string text) {
  return {.message = std::move(text), .code = code};
}

/// The same error or notice, with the name of the file that it is about in front.
template <class ErrorOrNotice>
ErrorOrNotice about(const std::string& path, ErrorOrNotice said) {
  said.message = message("{0}: {1}", path, said.message);
  return said;
}

inline void append(std::vector<Notice>& notices, std::span<const Notice> more) {
  notices.insert(notices.end(), more.begin(), more.end());
}

/// Writes a line to standard error.
inline void tell(const std::string& text) { std::cerr << "rubbersheet: " << text << '\n'; }

inline void tell(std::span<const Notice> notices) {
  for (const Notice& notice : notices) tell(notice.message);
}

/// Counts the characters of UTF-8.
inline std::size_t width_of(const std::string& text) {
  return std::ranges::count_if(text, [](char c) { return (c & 0xC0) != 0x80; });
}

/// Blanks the control characters in a name, so that it cannot send escape sequences.
inline std::string printable(std::string name) {
  std::ranges::replace_if(name, [](unsigned char c) { return c < ' ' || c == 0x7F; }, ' ');
  return name;
}

}  // namespace rubbersheet::cli
