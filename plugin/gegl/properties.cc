// Declares a property for a row of the table of options, with the hints that GIMP's own dialog
// reads.
#include "properties.h"

#include <gegl-plugin.h>

#include <cmath>
#include <string>

#include "rubbersheet/message.h"

namespace rubbersheet {
namespace {

// Not G_PARAM_STATIC_STRINGS: a catalogue's strings go when the language changes.
constexpr GParamFlags kFlags = G_PARAM_READWRITE;

GType enum_type(const OptionSpec& spec, const char* type) {
  if (&spec == find_option("abyss-policy")) return GEGL_TYPE_ABYSS_POLICY;
  std::string name = "Rubbersheet";
  name += g_ascii_toupper(type[0]);
  name += type + 1;
  if (const GType known = g_type_from_name(name.c_str())) return known;
  // GType keeps the array for the life of the process. GIMP shows an enum's names as its labels.
  GEnumValue* values = g_new0(GEnumValue, spec.choices.size() + 1);
  for (std::size_t i = 0; i < spec.choices.size(); ++i) {
    values[i] = {static_cast<int>(i), g_intern_string(translate(spec.choices[i].label)),
                 spec.choices[i].name};
  }
  return g_enum_register_static(name.c_str(), values);
}

GParamSpec* property_for(const OptionSpec& spec, const Value& value) {
  const char* label = translate(spec.label);
  const char* help = translate(spec.help);
  if (!spec.choices.empty()) return choice_property(spec, spec.name, std::get<int>(value));
  if (const bool* on = std::get_if<bool>(&value)) {
    return g_param_spec_boolean(spec.name, label, help, static_cast<gboolean>(*on), kFlags);
  }
  if (const int* whole = std::get_if<int>(&value)) {
    return gegl_param_spec_int(
        spec.name, label, help, static_cast<int>(spec.range.low), static_cast<int>(spec.range.high),
        *whole, static_cast<int>(spec.slider.low), static_cast<int>(spec.slider.high), 1.0, kFlags);
  }
  if (const double* real = std::get_if<double>(&value)) {
    GParamSpec* property =
        gegl_param_spec_double(spec.name, label, help, spec.range.low, spec.range.high, *real,
                               spec.slider.low, spec.slider.high, 1, kFlags);
    const double span = spec.slider.high - spec.slider.low;
    const double step = std::pow(10, std::floor(std::log10(span / 100)));
    gegl_param_spec_double_set_steps(GEGL_PARAM_SPEC_DOUBLE(property), step, 10 * step);
    gegl_param_spec_double_set_digits(GEGL_PARAM_SPEC_DOUBLE(property), step < 1 ? 4 : 1);
    return property;
  }
  // Files too are plain strings. A file-path property makes libgimp 3.0.4 lose it and all that
  // follow it, and the gegl command would resolve it against the input image's folder.
  return g_param_spec_string(spec.name, label, help, "", kFlags);
}

// The option's needs, in the language by which GIMP's own editor hides controls.
std::string visibility_of(const OptionSpec& spec) {
  // In GIMP the points are always text, which a file could only contradict. The dialog imports
  // files.
  const bool of_text = &spec == find_option("points") || &spec == find_option("points-size");
  if (spec.stage == Stage::points && !of_text) return "0";
  std::string when;
  for (const Need& need : spec.needs) {
    // That language cannot ask whether a text is empty.
    if (need.option == nullptr || need.values == 0) continue;
    const std::span<const Choice> choices = find_option(need.option)->choices;
    std::string names;
    for (std::size_t i = 0; i < choices.size(); ++i) {
      if ((need.values >> i & 1) != 0)
        names += (names.empty() ? "" : ", ") + std::string(choices[i].name);
    }
    when += when.empty() ? "" : " & ";
    when += choices.empty() && (need.values & 1) != 0 ? "! " : "";
    when += need.option + (choices.empty() ? "" : " {" + names + "}");
  }
  return when;
}

}  // namespace

guint id_of(const OptionSpec& spec) { return &spec - option_table().data() + 1; }

const OptionSpec& option_with_id(guint id) { return option_table()[id - 1]; }

GParamSpec* option_property(const OptionSpec& spec, const Value& initial) {
  GParamSpec* property = property_for(spec, initial);
  if (const std::string when = visibility_of(spec); !when.empty()) {
    gegl_param_spec_set_property_key(property, "visible", when.c_str());
  }
  if (&spec == find_option("points")) {
    gegl_param_spec_set_property_key(property, "multiline", "true");
  }
  return property;
}

GParamSpec* choice_property(const OptionSpec& spec, const char* type, int initial) {
  return gegl_param_spec_enum(spec.name, translate(spec.label), translate(spec.help),
                              enum_type(spec, type), initial, kFlags);
}

}  // namespace rubbersheet
