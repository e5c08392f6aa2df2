#include "editor/local_numbers.h"

#include <algorithm>
#include <clocale>

namespace rubbersheet {

std::string decimal_mark() { return std::localeconv()->decimal_point; }

std::string with_local_numbers(std::string_view text, std::string_view mark) {
  constexpr std::string_view kDigits = "0123456789";
  std::string local;
  for (std::size_t start = 0; (start = text.find_first_of(kDigits)) != std::string_view::npos;) {
    const std::string_view run = text.substr(0, text.find_first_not_of("0123456789.,-", start));
    std::string part(run.substr(0, run.find_last_of(kDigits) + 1));
    text.remove_prefix(part.size());
    const std::string_view number = std::string_view(part).substr(start);
    if (std::ranges::count(number, '.') == 1 && std::ranges::count(number, ',') == 0)
      part.replace(part.rfind('.'), 1, mark);
    local += part;
  }
  return local += text;
}

}  // namespace rubbersheet
