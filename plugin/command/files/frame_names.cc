#include "files/frame_names.h"

namespace rubbersheet::cli {

std::optional<std::string> frame_name(const std::string& pattern, int number) {
  constexpr std::size_t kLongestWidth = 2;
  std::string name;
  bool numbered = false;
  for (std::size_t i = 0; i < pattern.size(); ++i) {
    const std::size_t end =
        pattern[i] == '%' ? pattern.find_first_not_of("0123456789", i + 1) : pattern.npos;
    if (end != pattern.npos && end - i - 1 <= kLongestWidth && pattern[end] == 'd') {
      const std::size_t width = std::stoul('0' + pattern.substr(i + 1, end - i - 1));
      const std::string digits = std::to_string(number);
      name.append(width > digits.size() ? width - digits.size() : 0, '0').append(digits);
      numbered = true;
      i = end;
    } else {
      name += pattern[i];
      if (end == i + 1 && pattern[end] == '%') ++i;
    }
  }
  return numbered ? std::optional(name) : std::nullopt;
}

}  // namespace rubbersheet::cli
