// The options as GObject properties.
#pragma once

#include <glib-object.h>

#include "rubbersheet/options.h"

namespace rubbersheet {

/// An option's property has the id of its row plus 1. An operation's own properties come after.
guint id_of(const OptionSpec& spec);
const OptionSpec& option_with_id(guint id);

/// The property for a row of the option table, with `initial` as its default.
GParamSpec* option_property(const OptionSpec& spec, const Value& initial);

/// A property for a choice that is not in the table. Its enum is named after `type`.
GParamSpec* choice_property(const OptionSpec& spec, const char* type, int initial);

}  // namespace rubbersheet
