#include "files/inputs.h"

#include <sys/stat.h>

#include <filesystem>

#include "rubbersheet/message.h"

namespace rubbersheet::cli {

Inputs::Inputs(std::span<const std::string> paths) {
  for (const std::string& path : paths) {
    struct stat facts{};
    if (stat(path.c_str(), &facts) == 0) paths_.try_emplace({facts.st_dev, facts.st_ino}, path);
  }
}

Status Inputs::check_spares(const std::string& output) const {
  struct stat facts{};
  // This is the file that write_whole() replaces, even if the path leads through no real folder.
  std::error_code ignored;
  const std::filesystem::path file =
      std::filesystem::weakly_canonical(std::filesystem::absolute(output, ignored), ignored);
  if (stat(file.c_str(), &facts) != 0) return Done{};
  const auto found = paths_.find({facts.st_dev, facts.st_ino});
  if (found == paths_.end()) return Done{};
  return Error{message("Writing {0} would overwrite the input {1}. Choose another place.", output,
                       found->second)};
}

}  // namespace rubbersheet::cli
