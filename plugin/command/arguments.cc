// Parses the command line and writes --help, both from the table of options and a subcommand's own
// flags. A parsing library would read numbers by the locale, and word its errors in English.
#include "arguments.h"

#include <cmath>
#include <deque>
#include <functional>
#include <set>

#include "messages.h"

namespace rubbersheet::cli {
namespace {

// What a value looks like, such as "NUMBER" or "none|corners|edges". Empty for a boolean.
std::string value_form(const OptionSpec& spec) {
  if (std::holds_alternative<bool>(spec.default_value())) return "";
  std::string names;
  for (const Choice& choice : spec.choices)
    names += (names.empty() ? "" : "|") + std::string(choice.name);
  if (!names.empty()) return names;
  return std::holds_alternative<std::string>(spec.default_value()) ? message("TEXT")
                                                                   : message("NUMBER");
}

// Nothing if `text` is not of that form. The range is left to validate().
std::optional<Value> parse_value(const OptionSpec& spec, const std::string& text) {
  const Value like = spec.default_value();
  if (std::holds_alternative<std::string>(like)) return text;
  if (std::holds_alternative<bool>(like)) return !text.empty();
  for (std::size_t i = 0; i < spec.choices.size(); ++i) {
    if (text == spec.choices[i].name) return static_cast<int>(i);
  }
  const std::optional<double> number = parse_number(text);
  if (!spec.choices.empty() || !number) return std::nullopt;
  if (std::holds_alternative<double>(like)) return *number;
  if (!(std::abs(*number) < 2e9) || *number != std::round(*number)) return std::nullopt;
  return static_cast<int>(*number);
}

// One of a subcommand's own flags, or a row of the table of options. The fields are as in Flag.
struct Parameter {
  std::string name;
  std::string form;
  const char* help;
  std::function<bool(const std::string&, Arguments&)> read;
  char letter = 0;

  bool is_switch() const { return form.empty(); }
};

std::vector<Parameter> parameters_of(const Command& command) {
  std::vector<Parameter> parameters;
  for (const Flag& flag : command.flags) {
    parameters.push_back(
        {flag.name, flag.value != nullptr ? flag.value : "", flag.help, flag.read, flag.letter});
  }
  for (const OptionSpec& spec : option_table()) {
    if (!command.takes(spec.stage)) continue;
    const auto read = [&spec](const std::string& text, Arguments& arguments) {
      const std::optional<Value> value = parse_value(spec, text);
      if (value) spec.set(arguments.options, *value);
      return value.has_value();
    };
    parameters.push_back({spec.name, value_form(spec), spec.help, read});
  }
  return parameters;
}

Error wrong_usage(std::string text) { return make_error(error_codes::kBadOption, std::move(text)); }

// The forms are `--name value`, `--name=value`, `-o value` and `-ovalue`, and for a switch `--name`
// and `--no-name`. Each is read as it is met, so of a repeated flag the last wins.
class Parser {
 public:
  explicit Parser(const Command& command) : command_(command), parameters_(parameters_of(command)) {
    if (command.defaults != nullptr) arguments_.options = command.defaults();
  }

  Result<Arguments> parse(std::span<const std::string> words) {
    // Every word after "--" is a picture.
    const auto dashes = has_operands() ? std::ranges::find(words, "--") : words.end();
    words_.assign(words.begin(), dashes);
    while (!words_.empty()) {
      if (const Status status = read_word(take_word()); !status) return status.error();
    }
    if (dashes != words.end())
      arguments_.pictures.insert(arguments_.pictures.end(), dashes + 1, words.end());
    if (const Status status = arguments_.help ? validate(arguments_.options) : check_complete();
        !status)
      return status.error();
    return arguments_;
  }

 private:
  bool has_operands() const { return command_.operands.most > 0; }

  std::string take_word() {
    std::string word = std::move(words_.front());
    words_.pop_front();
    return word;
  }

  Status read_word(const std::string& word) {
    if (word == "--help" || word.starts_with("-h")) {
      arguments_.help = true;
      // Short flags may be run together.
      if (word != "--help" && word != "-h") words_.push_front('-' + word.substr(2));
      return Done{};
    }
    if (!word.starts_with('-') && has_operands()) {
      arguments_.pictures.push_back(word);
      return Done{};
    }
    for (const Parameter& parameter : parameters_) {
      const std::string flag = "--" + parameter.name;
      if (parameter.is_switch()) {
        if (word == flag) return read_value(parameter, "on");
        if (word == "--no-" + parameter.name) return read_value(parameter, "");
        continue;
      }
      const std::string letter{'-', parameter.letter};
      if (word == flag || word == letter)
        return words_.empty() ? malformed(parameter) : read_value(parameter, take_word());
      if (word.starts_with(flag + '=')) return read_value(parameter, word.substr(flag.size() + 1));
      if (word.starts_with(letter)) return read_value(parameter, word.substr(letter.size()));
    }
    return wrong_usage(
        word.starts_with("--") || has_operands()
            ? message("“rubbersheet {0}” has no option {1}.", command_.name, word)
            : message("“{0}” is not an option. Name a file with --points-file.", word));
  }

  Status read_value(const Parameter& parameter, const std::string& text) {
    given_.insert(parameter.name);
    return parameter.read(text, arguments_) ? Done{} : malformed(parameter);
  }

  static Status malformed(const Parameter& parameter) {
    return wrong_usage(message("--{0} must be followed by {1}.", parameter.name, parameter.form));
  }

  Status check_complete() const {
    const Operands& operands = command_.operands;
    const std::size_t count = arguments_.pictures.size();
    if (count < operands.fewest || count > operands.most) {
      return wrong_usage(counted("“rubbersheet {1}” takes {2}, but {0} picture was named.",
                                 "“rubbersheet {1}” takes {2}, but {0} pictures were named.", count,
                                 command_.name, operands.form));
    }
    for (const Flag& flag : command_.flags) {
      if (flag.required && !given_.contains(flag.name))
        return wrong_usage(message("--{0} {1} is required.", flag.name, flag.value));
    }
    if (Status status = validate(arguments_.options); !status) return status;
    if (command_.takes(Stage::points) && !command_.pairs_are_optional &&
        !given_.contains("points") && !given_.contains("points-file"))
      return wrong_usage(message("Give the pairs with --points-file or --points."));
    return Done{};
  }

  const Command& command_;
  std::vector<Parameter> parameters_;
  /// Those that are still to be read.
  std::deque<std::string> words_;
  std::set<std::string> given_;
  Arguments arguments_;
};

}  // namespace

Result<Arguments> parse_arguments(const Command& command, std::span<const std::string> words) {
  return Parser(command).parse(words);
}

std::string help_for(const Command& command) {
  std::string usage = command.name;
  if (command.operands.form != nullptr) usage += std::string(" ") + command.operands.form;
  std::string text = message("Usage: rubbersheet {0} [OPTION]...", usage) + '\n' +
                     translate(command.summary) + "\n\n";
  for (const Parameter& parameter : parameters_of(command)) {
    text += parameter.is_switch() ? "  --[no-]" + parameter.name
                                  : "  --" + parameter.name + ' ' + parameter.form;
    text += std::string("\n      ") + translate(parameter.help) + '\n';
  }
  return text;
}

}  // namespace rubbersheet::cli
