// The rubbersheet command: its subcommands, their own flags, and its exit status.
#include "program.h"

#include <clocale>
#include <cmath>
#include <cstdint>
#include <iostream>

#include "commands/commands.h"
#include "platform.h"
#include "rubbersheet/morph.h"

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

template <bool Arguments::* kField>
bool read_switch(const std::string& value, Arguments& arguments) {
  arguments.*kField = !value.empty();
  return true;
}

template <std::string Arguments::* kField>
bool read_name(const std::string& value, Arguments& arguments) {
  arguments.*kField = value;
  return !value.empty();
}

template <class Enum>
bool read_choice(const std::string& value, std::span<const Choice> choices, Enum& choice) {
  const auto found = std::ranges::find(choices, value, &Choice::name);
  choice = static_cast<Enum>(found - choices.begin());
  return found != choices.end();
}

constexpr Flag kJson{"json", nullptr, translatable("Print JSON instead of a table"), false,
                     read_switch<&Arguments::json>};

constexpr Flag kFormat{"format", "points|csv|imagemagick|bigwarp",
                       translatable("The format to write"), false,
                       [](const std::string& value, Arguments& arguments) {
                         return read_choice(value, export_formats(), arguments.format);
                       }};

constexpr Flag kSubject{"subject", "auto|stars|picture", translatable("What the pictures show"),
                        false, [](const std::string& value, Arguments& arguments) {
                          return read_choice(value, subjects(), arguments.subject);
                        }};

constexpr std::array kCheckFlags{kSize, kJson};

constexpr auto kMapFlags = std::to_array<Flag>({
    {"to", "source|target", translatable("The image to map the positions into"), true,
     [](const std::string& value, Arguments& arguments) {
       arguments.to_source = value == "source";
       return value == "source" || value == "target";
     }},
    kSize,
});

constexpr std::array kConvertFlags{kFormat};

constexpr auto kWarpFlags = std::to_array<Flag>({
    {"output", "FILE",
     translatable("The picture to write, in the format of its extension. -o is the same"), true,
     read_name<&Arguments::output>, 'o'},
});

constexpr std::array kMatchFlags{kSubject, kFormat, kJson};

constexpr auto kAlignFlags = std::to_array<Flag>({
    {"output-dir", "FOLDER", translatable("Where the aligned pictures go, under their own names"),
     true, read_name<&Arguments::output>},
    {"extension", "EXTENSION",
     translatable("Write this format, such as tif, instead of each picture’s own"), false,
     read_name<&Arguments::extension>},
    {"save-pairs", nullptr,
     translatable("Write each picture’s pairs beside its output, as NAME.points.txt"), false,
     read_switch<&Arguments::save_pairs>},
    kSubject,
    kJson,
});

template <int Arguments::* kField, int kLeast, int kMost>
bool read_count(const std::string& value, Arguments& arguments) {
  const double number = parse_number(value).value_or(0);
  if (!(number >= kLeast && number <= kMost) || number != std::round(number)) return false;
  arguments.*kField = static_cast<int>(number);
  return true;
}

constexpr auto kMorphFlags = std::to_array<Flag>({
    {"output", "FILE",
     translatable(
         "Numbered frames, such as frame-%03d.png, or an animated .gif or .webp. -o is the same"),
     true, read_name<&Arguments::output>, 'o'},
    {"frames", "2..10000", translatable("How many frames, with both pictures. The default is 10"),
     false, read_count<&Arguments::frames, 2, 10'000>},
    {"delay", "20..60000",
     translatable("How many milliseconds an animation shows each frame. The default is 100"), false,
     read_count<&Arguments::delay, 20, 60'000>},
});

Options options_with_auto_model() {
  Options options;
  options.model = Model::automatic;
  return options;
}

constexpr std::array kStages{Stage::points, Stage::fit, Stage::render};

constexpr auto kCommands = std::to_array<Command>({
    {"warp", translatable("Warp a picture so that the sources land on their targets"), kStages,
     kWarpFlags, run_warp, Operands{"PICTURE", 1, 1}},
    {"match",
     translatable("Find the pairs that take one picture onto another, starting from any given"),
     std::span(kStages).first(1), kMatchFlags, run_match, Operands{"SOURCE TARGET", 2, 2}, nullptr,
     true},
    {"align",
     translatable("Match pictures with a reference and warp them onto it, with model=auto"),
     std::span(kStages).last(2), kAlignFlags, run_align,
     Operands{"REFERENCE PICTURE...", 2, SIZE_MAX}, options_with_auto_model},
    {"morph", translatable("Turn one picture into another, with pin=edges and abyss-policy=clamp"),
     kStages, kMorphFlags, run_morph, Operands{"FIRST SECOND", 2, 2}, Morph::usual_options},
    {"check",
     translatable("Fit the warp and report each pair’s error, the parameters and any folds"),
     std::span(kStages).first(2), kCheckFlags, run_check},
    {"map", translatable("Map positions from standard input, “x y” on each line, through the warp"),
     std::span(kStages).first(2), kMapFlags, run_map},
    {"convert",
     translatable("Read a point file in any known format and write it to standard output"),
     std::span(kStages).first(1), kConvertFlags, run_convert},
});

std::string overview() {
  std::string text =
      message("Usage: rubbersheet COMMAND [OPTION]...") + '\n' +
      message("Warps and aligns pictures by control points, and checks the points.") + "\n\n";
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

int run_program(int argc, char** argv) {
  std::setlocale(LC_ALL, "");
  use_translations();
  try {
    prepare_streams();
    const int status = run(argument_words({argv, argv + argc}));
    if (std::cout.flush()) return status;
    tell(message("The output could not be written."));
  } catch (const std::exception& error) {
    tell(message("Unexpected error: {0}", error.what()));
  }
  return kUnusableInput;
}

}  // namespace rubbersheet::cli
