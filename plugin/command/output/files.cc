// An output is written into a hidden folder and then renamed, which is atomic.
#include "output/files.h"

#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <csignal>
#include <cstring>
#include <filesystem>
#include <fstream>

#include "messages.h"

namespace rubbersheet::cli {
namespace {

namespace fs = std::filesystem;

// A hidden folder beside the output, since only a rename within one file system is atomic.
class Draft {
 public:
  explicit Draft(const fs::path& output)
      : folder_((output.parent_path() / ".rubbersheet-XXXXXX").string()) {
    watch_signals();
    if (mkdtemp(folder_.data()) == nullptr) throw std::system_error(errno, std::generic_category());
    file_ = folder_ + "/draft";
  }
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  ~Draft() {
    std::error_code ignored;
    fs::remove_all(folder_, ignored);
    present = nullptr;
  }

  const std::string& start(const fs::path& extension) {
    file_ += extension.string();
    present = this;
    return file_;
  }

 private:
  static void remove_and_end(int number) {
    if (const Draft* draft = present) {
      unlink(draft->file_.c_str());
      rmdir(draft->folder_.c_str());
    }
    // The shell must see that the signal ended the program, or its loop would go on.
    std::signal(number, SIG_DFL);
    std::raise(number);
  }

  static void watch_signals() {
    for (const int number : {SIGINT, SIGTERM, SIGHUP, SIGQUIT}) {
      // What nohup has the program ignore stays ignored.
      if (std::signal(number, remove_and_end) == SIG_IGN) std::signal(number, SIG_IGN);
    }
    // A limit on the size of files is then an error like a full disk.
    std::signal(SIGXFSZ, SIG_IGN);
  }

  static inline std::atomic<const Draft*> present = nullptr;

  std::string folder_;
  std::string file_;
};

// Some of libvips's writers overlook an error in their last bytes, and the others word it badly.
// A file that can still grow has not met the end of the disk, of a quota or of a limit.
void check_room_after(const std::string& file) {
  if (!fs::exists(file)) return;
  const std::uintmax_t size = fs::file_size(file);
  const std::array<char, 8192> block{};
  std::ofstream stream(file, std::ios::binary | std::ios::app);
  stream.write(block.data(), block.size());
  stream.close();
  if (!stream) throw std::system_error(errno, std::generic_category());
  fs::resize_file(file, size);
}

}  // namespace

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
  return make_error(error_codes::kCannotWrite,
                    message("Writing {0} would overwrite the input {1}. Choose another place.",
                            output, found->second));
}

Error unwritable(const std::string& path, const std::string& reason) {
  return make_error(error_codes::kCannotWrite,
                    message("{0} cannot be written ({1}).", path, reason));
}

Status write_whole(const std::string& path,
                   const std::function<Status(const std::string&)>& write) {
  try {
    // A link goes on pointing to the file.
    const fs::path output = fs::weakly_canonical(fs::absolute(path));
    const fs::file_status before = fs::status(output);
    if (fs::exists(before) && !fs::is_regular_file(before))
      return make_error(error_codes::kCannotWrite, message("{0} is not an ordinary file.", path));
    if (fs::exists(before) && access(output.c_str(), W_OK) != 0)
      return unwritable(path, std::strerror(errno));
    Draft draft(output);
    const std::string& file = draft.start(fs::path(path).extension());
    Status status = write(file);
    check_room_after(file);
    if (!status) return status;
    if (fs::exists(before)) fs::permissions(file, before.permissions());
    fs::rename(file, output);
    return Done{};
  } catch (const std::system_error& thrown) {
    return unwritable(path, thrown.code().message());
  }
}

Status write_text(const std::string& path, const std::string& text) {
  return write_whole(path, [&](const std::string& file) -> Status {
    std::ofstream stream(file, std::ios::binary);
    stream << text;
    stream.close();
    if (!stream) return unwritable(path, std::strerror(errno));
    return Done{};
  });
}

}  // namespace rubbersheet::cli
