// The files that a command reads, and so must not write.
#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <string>

#include "rubbersheet/result.h"

namespace rubbersheet::cli {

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

}  // namespace rubbersheet::cli
