#include "pictures/tiff_tags.h"

#include <cstdint>
#include <fstream>

namespace rubbersheet::cli {

std::set<int> tiff_tags(const std::string& path) {
  constexpr std::uint64_t kBigTiff = 43;
  std::ifstream file(path, std::ios::binary);
  const bool big_endian = file.get() == 'M';
  const auto number = [&](int bytes) {
    std::uint64_t value = 0;
    for (int i = 0; i < bytes; ++i)
      value |= static_cast<std::uint64_t>(file.get() & 0xFF)
               << 8 * (big_endian ? bytes - 1 - i : i);
    return value;
  };
  file.seekg(2);
  const bool big = number(2) == kBigTiff;
  file.seekg(big ? 8 : 4);
  file.seekg(static_cast<std::streamoff>(number(big ? 8 : 4)));
  std::set<int> tags;
  for (std::uint64_t left = number(big ? 8 : 2); left > 0 && file; --left) {
    tags.insert(static_cast<int>(number(2)));
    file.ignore(big ? 18 : 10);
  }
  return tags;
}

}  // namespace rubbersheet::cli
