// Writing files safely: an input is never overwritten, and an output appears whole or not at all.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <span>
#include <string>

#include "rubbersheet/result.h"

namespace rubbersheet::cli {

/// The files that a command reads, and so must not write.
class Inputs {
 public:
  /// Paths that name no file are passed over.
  explicit Inputs(std::span<const std::string> paths);

  /// An error if `output` is one of them, under any name or link.
  Status check_spares(const std::string& output) const;

 private:
  /// By device and inode, so that a batch of thousands does not compare each with each.
  std::map<std::pair<std::uintmax_t, std::uintmax_t>, std::string> paths_;
};

/// `write` makes a file at the absolute path that it is given, which has the extension of `path`
/// and then takes its place. After a failure, an interrupt or a request to terminate, `path` is as
/// it was and nothing else is left. One file at a time.
Status write_whole(const std::string& path, const std::function<Status(const std::string&)>& write);

Status write_text(const std::string& path, const std::string& text);

Error unwritable(const std::string& path, const std::string& reason);

}  // namespace rubbersheet::cli
