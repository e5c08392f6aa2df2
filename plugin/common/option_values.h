// Between the core's options and GObject properties.
#pragma once

#include <glib-object.h>

#include "rubbersheet/options.h"

namespace rubbersheet {

inline constexpr const char* kOperationName = "rubbersheet:warp";

/// The matcher's `subject`, described as an option so that it is declared as they are. It is no
/// field of Options, so it has no `access`.
OptionSpec subject_spec();

/// GEGL holds a choice as an enum, and libgimp as its name. These take either.
Value from_gvalue(const OptionSpec& spec, const GValue* value);
void to_gvalue(const OptionSpec& spec, const Value& from, GValue* value);

/// The options that `object` has properties for. The others keep their defaults.
Options read_options(GObject* object);
void write_options(const Options& options, GObject* object);

}  // namespace rubbersheet
