// The rubbersheet command: its subcommands, their own flags, and its exit status.
#include <clocale>
#include <iostream>

#include "commands.h"
#include "rubbersheet/message.h"

namespace rubbersheet::cli {
namespace {

enum Exit { kDone = 0, kUnusableInput = 1, kWrongUsage = 2 };

bool read_size(const std::string& text, Arguments& arguments) {
  const std::size_t by = text.find_first_of("xX");
  if (by == text.npos) return false;
  const auto side = [](const std::string& digits) {
    const double value = parse_number(digits).value_or(0);
    return value >= 1 && value <= 1e8 && value == std::round(value) ? static_cast<int>(value) : 0;
  };
  arguments.size = Rect{0, 0, side(text.substr(0, by)), side(text.substr(by + 1))};
  return !arguments.size->empty();
}

constexpr Flag kSize{"size", "WxH", translatable("The input image’s size, for pins and folds"),
                     false, read_size};

constexpr auto kCheckFlags = std::to_array<Flag>({
    kSize,
    {"json", nullptr, translatable("Print JSON instead of a table"), false,
     [](const std::string& value, Arguments& arguments) {
       arguments.json = !value.empty();
       return true;
     }},
});

constexpr auto kMapFlags = std::to_array<Flag>({
    {"to", "source|target", translatable("The image to map the positions into"), true,
     [](const std::string& value, Arguments& arguments) {
       arguments.to_source = value == "source";
       return value == "source" || value == "target";
     }},
    kSize,
});

constexpr auto kConvertFlags = std::to_array<Flag>({
    {"format", "points|csv|imagemagick|bigwarp", translatable("The format to write"), false,
     [](const std::string& value, Arguments& arguments) {
       const auto found = std::ranges::find(export_formats(), value, &Choice::name);
       arguments.format = static_cast<ExportFormat>(found - export_formats().begin());
       return found != export_formats().end();
     }},
});

constexpr auto kCommands = std::to_array<Command>({
    {"check",
     translatable("Fit the warp and report each pair’s error, the parameters and any folds"),
     Stage::fit, kCheckFlags, run_check},
    {"map", translatable("Map positions from standard input, “x y” on each line, through the warp"),
     Stage::fit, kMapFlags, run_map},
    {"convert",
     translatable("Read a point file in any known format and write it to standard output"),
     Stage::points, kConvertFlags, run_convert},
});

std::string overview() {
  std::string text = message("Usage: rubbersheet COMMAND [OPTION]...") + '\n' +
                     message(
                         "Checks and uses control-point warps. To warp an image, use the "
                         "operation rubbersheet:warp with gegl.") +
                     "\n\n";
  for (const Command& command : kCommands) {
    const std::string name = command.name;
    text += "  " + name + std::string(10 - name.size(), ' ') + translate(command.summary) + '\n';
  }
  return text + '\n' +
         message(
             "“rubbersheet COMMAND --help” lists a command’s options, and --version "
             "prints the version.") +
         '\n' + message("Exit status: 0 done, 1 unusable input, 2 wrong usage.") + '\n';
}

Exit run_command(const Command& command, std::span<const std::string> words) {
  const Result<Arguments> arguments = parse_arguments(command, words);
  if (arguments && arguments->help) {
    std::cout << help_for(command);
    return kDone;
  }
  if (!arguments) {
    tell(arguments.error().message);
    tell(message("See “rubbersheet {0} --help”.", command.name));
    return kWrongUsage;
  }
  const Status status = command.run(*arguments);
  if (!status) tell(status.error().message);
  return status ? kDone : kUnusableInput;
}

Exit run(std::span<const std::string> words) {
  const std::string first = words.empty() ? "" : words[0];
  if (first == "--version") {
    std::cout << "rubbersheet " << version() << '\n';
    return kDone;
  }
  if (first == "--help" || first == "-h") {
    std::cout << overview();
    return kDone;
  }
  for (const Command& command : kCommands) {
    if (first == command.name) return run_command(command, words.subspan(1));
  }
  if (!words.empty()) tell(message("There is no command “{0}”.", first));
  std::cerr << overview();
  return kWrongUsage;
}

}  // namespace
}  // namespace rubbersheet::cli

int main(int argc, char** argv) {
  using namespace rubbersheet;
  std::setlocale(LC_ALL, "");
  use_translations();
  try {
    const int status = cli::run(std::vector<std::string>(argv + 1, argv + argc));
    if (std::cout.flush()) return status;
    cli::tell(message("The output could not be written."));
  } catch (const std::exception& error) {
    cli::tell(message("Unexpected error: {0}", error.what()));
  }
  return cli::kUnusableInput;
}
