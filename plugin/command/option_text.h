// Options' values as they are written on the command line.
#pragma once

#include <optional>
#include <string>

#include "rubbersheet/options.h"

namespace rubbersheet::cli {

/// A boolean takes no value: it is `--name` or `--no-name`.
bool is_boolean(const OptionSpec& spec);

/// What a value looks like, such as "NUMBER" or "none|corners|edges".
std::string value_form(const OptionSpec& spec);

/// Empty if `text` is not of that form. The range is left to validate().
std::optional<Value> parse_value(const OptionSpec& spec, const std::string& text);

/// The name of the choice that an option has.
const char* choice_name(const Options& options, const char* option);

}  // namespace rubbersheet::cli
