// Copies options to and from the properties of a GEGL operation or a GIMP config object.
#include "common/option_values.h"

#include "common/owned.h"
#include "rubbersheet/match.h"
#include "rubbersheet/message.h"

namespace rubbersheet {
namespace {

template <class Use>
void for_each_property(GObject* object, const Use& use) {
  for (const OptionSpec& spec : option_table()) {
    const GParamSpec* property =
        g_object_class_find_property(G_OBJECT_GET_CLASS(object), spec.name);
    if (property == nullptr) continue;
    ScopedValue value(property->value_type);
    use(spec, value.get());
  }
}

}  // namespace

OptionSpec subject_spec() {
  return {.name = "subject",
          .label = translatable("Subject"),
          .help = translatable("What the pictures show"),
          .stage = Stage::points,
          .access = {},
          .choices = subjects()};
}

Value from_gvalue(const OptionSpec& spec, const GValue* value) {
  if (G_VALUE_HOLDS_BOOLEAN(value)) return g_value_get_boolean(value) != FALSE;
  if (G_VALUE_HOLDS_INT(value)) return g_value_get_int(value);
  if (G_VALUE_HOLDS_ENUM(value)) return g_value_get_enum(value);
  if (G_VALUE_HOLDS_DOUBLE(value)) return g_value_get_double(value);
  const char* text = g_value_get_string(value);
  if (spec.choices.empty()) return std::string(text != nullptr ? text : "");
  for (std::size_t i = 0; i < spec.choices.size(); ++i) {
    if (g_strcmp0(text, spec.choices[i].name) == 0) return static_cast<int>(i);
  }
  return spec.default_value();
}

void to_gvalue(const OptionSpec& spec, const Value& from, GValue* value) {
  if (G_VALUE_HOLDS_BOOLEAN(value)) {
    g_value_set_boolean(value, static_cast<gboolean>(std::get<bool>(from)));
  } else if (G_VALUE_HOLDS_INT(value)) {
    g_value_set_int(value, std::get<int>(from));
  } else if (G_VALUE_HOLDS_ENUM(value)) {
    g_value_set_enum(value, std::get<int>(from));
  } else if (G_VALUE_HOLDS_DOUBLE(value)) {
    g_value_set_double(value, std::get<double>(from));
  } else if (spec.choices.empty()) {
    g_value_set_string(value, std::get<std::string>(from).c_str());
  } else {
    g_value_set_string(value, spec.choices[std::get<int>(from)].name);
  }
}

Options read_options(GObject* object) {
  Options options;
  for_each_property(object, [&](const OptionSpec& spec, GValue* value) {
    g_object_get_property(object, spec.name, value);
    spec.set(options, from_gvalue(spec, value));
  });
  return options;
}

void write_options(const Options& options, GObject* object) {
  g_object_freeze_notify(object);
  for_each_property(object, [&](const OptionSpec& spec, GValue* value) {
    to_gvalue(spec, spec.get(options), value);
    g_object_set_property(object, spec.name, value);
  });
  g_object_thaw_notify(object);
}

}  // namespace rubbersheet
