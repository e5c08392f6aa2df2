#include "io/file.h"

#include <filesystem>
#include <fstream>

#include "base/failure.h"
#include "io/words.h"

namespace rubbersheet {

std::string read_bytes(const std::string& name) {
  namespace fs = std::filesystem;
  if (name.size() > 4096) fail(error_code::kCannotRead, message("there is no such file."));
  const fs::path path(std::u8string(name.begin(), name.end()));
  std::error_code error;
  const fs::file_status status = fs::status(path, error);
  if (status.type() == fs::file_type::not_found)
    fail(error_code::kCannotRead, message("there is no such file."));
  if (fs::is_directory(status))
    fail(error_code::kCannotRead, message("this is a folder. Name a file in it."));
  // Opening a pipe can block for ever, and a device can be endless.
  if (!error && !fs::is_regular_file(status)) {
    fail(error_code::kCannotRead,
         message("this is a pipe or a device. Save the points to an ordinary file."));
  }
  const std::uintmax_t size = fs::file_size(path, error);
  std::ifstream file(path, std::ios::binary);
  if (error || !file)
    fail(error_code::kCannotRead, message("the file cannot be opened. Check its permissions."));
  check_text_size(size);
  std::string bytes(size, '\0');
  if (!file.read(bytes.data(), static_cast<std::streamsize>(size))) {
    fail(error_code::kCannotRead, message("the file cannot be read to its end."));
  }
  return bytes;
}

}  // namespace rubbersheet
