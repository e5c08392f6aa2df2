// What `rubbersheet align` does to each picture, and its ways of showing it.
#pragma once

#include "commands.h"

namespace rubbersheet::cli {

struct Frame {
  std::string picture;
  /// Empty until they are written.
  std::string output = {};
  std::string points_file = {};
  /// Where the output's top left corner lies in the reference.
  std::optional<std::array<int, 2>> origin = {};
  /// Empty for the reference itself, and where there was no match.
  std::optional<Matching> matching = {};
  /// The options in effect. Empty where there was no fit.
  std::optional<Options> fitted = {};
  std::vector<std::string> notices = {};
  /// Empty unless it failed.
  std::string reason = {};
};

/// Rows are printed as they come, so the columns' widths depend only on the pictures' names.
class FrameTable {
 public:
  explicit FrameTable(std::span<const std::string> pictures);
  std::string heading() const;
  std::string row(const Frame& frame) const;

 private:
  std::string line(const std::array<std::string, 5>& cells) const;

  std::array<std::string, 5> titles_;
  std::size_t name_width_;
};

std::string as_json(const std::string& reference, std::span<const Frame> frames);

}  // namespace rubbersheet::cli
