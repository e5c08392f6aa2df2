// The command line. It is parsed from the option table, in the user's language.
#pragma once

#include <optional>
#include <span>
#include <string>

#include "rubbersheet/warp.h"

namespace rubbersheet::cli {

struct Arguments {
  Options options;
  std::optional<Rect> size;
  ExportFormat format = ExportFormat::points;
  bool json = false;
  bool to_source = false;
  bool help = false;
};

/// An option that only the command has.
struct Flag {
  const char* name;
  /// What its value looks like; null for a boolean.
  const char* value;
  const char* help;
  bool required;
  /// False if the value is malformed.
  bool (*read)(const std::string& value, Arguments& arguments);
};

struct Command {
  const char* name;
  const char* summary;
  /// It takes the options of this stage and the earlier ones.
  Stage stage;
  std::span<const Flag> flags;
  Status (*run)(const Arguments&);
};

/// An error is wrong usage.
Result<Arguments> parse_arguments(const Command& command, std::span<const std::string> words);

std::string help_for(const Command& command);

}  // namespace rubbersheet::cli
