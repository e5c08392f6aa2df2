#include "option_text.h"

#include <cmath>

#include "rubbersheet/message.h"

namespace rubbersheet::cli {

bool is_boolean(const OptionSpec& spec) {
  return std::holds_alternative<bool>(spec.default_value());
}

std::string value_form(const OptionSpec& spec) {
  std::string names;
  for (const Choice& choice : spec.choices)
    names += (names.empty() ? "" : "|") + std::string(choice.name);
  if (!names.empty()) return names;
  return std::holds_alternative<std::string>(spec.default_value()) ? message("TEXT")
                                                                   : message("NUMBER");
}

std::optional<Value> parse_value(const OptionSpec& spec, const std::string& text) {
  const Value like = spec.default_value();
  if (std::holds_alternative<std::string>(like)) return text;
  for (std::size_t i = 0; i < spec.choices.size(); ++i) {
    if (text == spec.choices[i].name) return static_cast<int>(i);
  }
  const std::optional<double> number = parse_number(text);
  if (!spec.choices.empty() || !number) return std::nullopt;
  if (std::holds_alternative<double>(like)) return *number;
  if (!(std::abs(*number) < 2e9) || *number != std::round(*number)) return std::nullopt;
  return static_cast<int>(*number);
}

const char* choice_name(const Options& options, const char* option) {
  const OptionSpec& spec = *find_option(option);
  return spec.choices[std::get<int>(spec.get(options))].name;
}

}  // namespace rubbersheet::cli
