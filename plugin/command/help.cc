// A command's --help. CLI11's own would be partly in English.
#include "arguments.h"
#include "option_text.h"
#include "rubbersheet/message.h"

namespace rubbersheet::cli {
namespace {

std::string help_entry(const char* name, const std::string& value, const char* help) {
  const std::string form =
      value.empty() ? std::string("--[no-]") + name : std::string("--") + name + ' ' + value;
  return "  " + form + "\n      " + translate(help) + '\n';
}

}  // namespace

std::string help_for(const Command& command) {
  std::string form = command.name;
  if (command.operands.form != nullptr) form += std::string(" ") + command.operands.form;
  std::string text = message("Usage: rubbersheet {0} [OPTION]...", form) + '\n' +
                     translate(command.summary) + "\n\n";
  for (const Flag& flag : command.flags) {
    text += help_entry(flag.name, flag.value != nullptr ? flag.value : "", flag.help);
  }
  for (const OptionSpec& spec : option_table()) {
    if (!command.takes(spec.stage)) continue;
    text += help_entry(spec.name, is_boolean(spec) ? "" : value_form(spec), spec.help);
  }
  return text;
}

}  // namespace rubbersheet::cli
