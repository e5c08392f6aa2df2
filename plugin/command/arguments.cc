// CLI11 splits the words. Values are read, and errors worded, here: its own numbers depend on the
// locale, and its messages cannot be translated.
#include "arguments.h"

#include <CLI/CLI.hpp>
#include <functional>

#include "option_text.h"
#include "rubbersheet/message.h"

namespace rubbersheet::cli {
namespace {

// CLI11 takes `--name=` for `--name`, and so would swallow the next word as its value. It also lets
// a switch have a value. This mark, which no argument can hold, follows the `=` to show both.
constexpr char kAttached = '\0';

std::string marked(std::string word) {
  const std::size_t equals = word.find('=');
  if (word.starts_with("--") && equals != word.npos) word.insert(equals + 1, 1, kAttached);
  return word;
}

std::string unmarked(std::string word) {
  std::erase(word, kAttached);
  return word;
}

struct WrongUsage : std::runtime_error {
  using std::runtime_error::runtime_error;
};

class Parser {
 public:
  explicit Parser(const Command& command) : command_(command) {
    if (command.defaults != nullptr) arguments_.options = command.defaults();
    app_.set_help_flag();
    app_.allow_extras();
    app_.allow_windows_style_options(false);
    add_switch("-h,--help", [this] { arguments_.help = true; });
    for (const Flag& flag : command.flags) add(flag);
    for (const OptionSpec& spec : option_table()) {
      if (command.takes(spec.stage)) add(spec);
    }
  }

  /// Throws WrongUsage for the first word at fault.
  Arguments parse(std::span<const std::string> words) {
    std::span<const std::string> after_dashes;
    if (const auto dashes = std::ranges::find(words, "--");
        dashes != words.end() && has_operands()) {
      after_dashes = {dashes + 1, words.end()};
      words = {words.begin(), dashes};
    }
    std::vector<std::string> last_first;
    std::transform(words.rbegin(), words.rend(), std::back_inserter(last_first), marked);
    try {
      app_.parse(last_first);
    } catch (const CLI::ArgumentMismatch&) {
      // Any word will do as a value, so only the last can lack one.
      refuse_strays();
      throw malformed(*app_.get_option(words.back()));
    }
    refuse_strays();
    arguments_.pictures = app_.remaining();
    std::ranges::copy(after_dashes, std::back_inserter(arguments_.pictures));
    if (!arguments_.help) {
      refuse_wrong_operands();
      refuse_missing_flags();
    }
    if (const Status status = validate(arguments_.options); !status) {
      throw WrongUsage(status.error().message);
    }
    if (!arguments_.help && command_.takes(Stage::points) && !command_.pairs_are_optional &&
        app_.count("--points") + app_.count("--points-file") == 0) {
      throw WrongUsage(message("Give the pairs with --points-file or --points."));
    }
    return arguments_;
  }

 private:
  void add(const Flag& flag) {
    const auto read = [this, &flag](const std::string& text) {
      return flag.read(text, arguments_);
    };
    if (flag.value != nullptr) {
      const std::string letter = flag.letter != 0 ? std::string{'-', flag.letter, ','} : "";
      add_valued(letter + dashed(flag.name), flag.value, read);
    } else {
      add_boolean(flag.name, [read](bool on) { read(on ? "on" : ""); });
    }
  }

  void add(const OptionSpec& spec) {
    if (is_boolean(spec)) {
      add_boolean(spec.name, [this, &spec](bool on) { spec.set(arguments_.options, on); });
      return;
    }
    add_valued(dashed(spec.name), value_form(spec), [this, &spec](const std::string& text) {
      const std::optional<Value> value = parse_value(spec, text);
      if (value) spec.set(arguments_.options, *value);
      return value.has_value();
    });
  }

  void add_boolean(const std::string& name, const std::function<void(bool)>& set) {
    add_switch(dashed(name), [set] { set(true); });
    add_switch(dashed("no-" + name), [set] { set(false); });
  }

  void add_switch(const std::string& names, const std::function<void()>& act) {
    declare(names, [this, act](const CLI::Option& option, const std::string& text) {
      if (text.starts_with(kAttached)) throw unknown(option.get_name() + '=' + unmarked(text));
      act();
    })->expected(0);
  }

  /// `read` returns false if the value is not of that form.
  void add_valued(const std::string& names, const std::string& form,
                  const std::function<bool(const std::string&)>& read) {
    declare(names, [read](const CLI::Option& option, const std::string& text) {
      if (!read(unmarked(text))) throw malformed(option);
    })->type_name(form);
  }

  /// `names` is as CLI11 has it: "--size", "-o,--output", or "FILE" for a positional argument.
  /// Each use is read as it is met, so a repeated flag is checked every time and the last wins.
  CLI::Option* declare(const std::string& names,
                       const std::function<void(const CLI::Option&, const std::string&)>& use) {
    const CLI::callback_t callback = [this, use](const CLI::results_t& texts) {
      refuse_strays();
      use(*app_.parse_order().back(), texts.front());
      return true;
    };
    return app_.add_option(names, callback)->trigger_on_parse();
  }

  bool has_operands() const { return command_.operands.most > 0; }

  void refuse_strays() const {
    for (const std::string& word : app_.remaining()) {
      if (!has_operands() || word.starts_with('-')) throw unknown(unmarked(word));
    }
  }

  void refuse_wrong_operands() const {
    const Operands& operands = command_.operands;
    const std::size_t count = arguments_.pictures.size();
    if (count >= operands.fewest && count <= operands.most) return;
    throw WrongUsage(counted("“rubbersheet {1}” takes {2}, but {0} picture was named.",
                             "“rubbersheet {1}” takes {2}, but {0} pictures were named.", count,
                             command_.name, operands.form));
  }

  void refuse_missing_flags() const {
    for (const Flag& flag : command_.flags) {
      if (flag.required && app_.count(dashed(flag.name)) == 0) {
        throw WrongUsage(message("--{0} {1} is required.", flag.name, flag.value));
      }
    }
  }

  WrongUsage unknown(const std::string& word) const {
    return WrongUsage(
        word.starts_with("--") || has_operands()
            ? message("“rubbersheet {0}” has no option {1}.", command_.name, word)
            : message("“{0}” is not an option. Name a file with --points-file.", word));
  }

  static WrongUsage malformed(const CLI::Option& option) {
    return WrongUsage(message("--{0} must be followed by {1}.", option.get_single_name(),
                              option.get_type_name()));
  }

  static std::string dashed(const std::string& name) { return "--" + name; }

  const Command& command_;
  CLI::App app_;
  Arguments arguments_;
};

}  // namespace

Result<Arguments> parse_arguments(const Command& command, std::span<const std::string> words) {
  try {
    return Parser(command).parse(words);
  } catch (const WrongUsage& wrong) {
    return Error{wrong.what()};
  }
}

}  // namespace rubbersheet::cli
