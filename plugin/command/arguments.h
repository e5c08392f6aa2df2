// The command line: what a subcommand takes, and what it was given.
#pragma once

#include <algorithm>
#include <optional>
#include <span>
#include <string>

#include "rubbersheet/match.h"
#include "rubbersheet/warp.h"

namespace rubbersheet::cli {

struct Arguments {
  Options options;
  std::optional<Rect> size;
  ExportFormat format = ExportFormat::points;
  Subject subject = Subject::automatic;
  /// The words that are not options.
  std::vector<std::string> pictures;
  /// A file or a folder.
  std::string output;
  std::string extension;
  int frames = 10;
  /// In milliseconds.
  int delay = 100;
  bool save_pairs = false;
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
  /// False if the value is malformed. A boolean gets "on", or else an empty string.
  bool (*read)(const std::string& value, Arguments& arguments);
  /// Its short form, if it has one.
  char letter = 0;
};

/// The pictures that a command takes.
struct Operands {
  /// As the line of usage shows them.
  const char* form = nullptr;
  std::size_t fewest = 0;
  std::size_t most = 0;
};

struct Command {
  const char* name;
  const char* summary;
  /// It takes the options of these stages.
  std::span<const Stage> stages;
  std::span<const Flag> flags;
  Status (*run)(const Arguments&);
  Operands operands = {};
  /// Not null if its defaults are not those of Options.
  Options (*defaults)() = nullptr;
  /// It takes the points stage, but runs without pairs too.
  bool pairs_are_optional = false;

  bool takes(Stage stage) const { return std::ranges::count(stages, stage) > 0; }
};

/// An error is wrong usage, and names the first word at fault.
Result<Arguments> parse_arguments(const Command& command, std::span<const std::string> words);

/// What --help prints.
std::string help_for(const Command& command);

}  // namespace rubbersheet::cli
