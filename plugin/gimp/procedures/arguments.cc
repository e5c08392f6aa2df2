#include "procedures/arguments.h"

#include "rubbersheet/message.h"

namespace rubbersheet {

void add_choice(GimpProcedure* procedure, const char* name, const char* label, const char* help,
                std::span<const Choice> choices, int initial) {
  GimpChoice* choice = gimp_choice_new();
  for (std::size_t i = 0; i < choices.size(); ++i) {
    gimp_choice_add(choice, choices[i].name, static_cast<int>(i), translate(choices[i].label),
                    nullptr);
  }
  gimp_procedure_add_choice_argument(procedure, name, label, help, choice, choices[initial].name,
                                     G_PARAM_READWRITE);
}

void add_option(GimpProcedure* procedure, const OptionSpec& spec, const Options& defaults) {
  const char* label = translate(spec.label);
  const char* help = translate(spec.help);
  const Value value = spec.get(defaults);
  if (!spec.choices.empty()) {
    add_choice(procedure, spec.name, label, help, spec.choices, std::get<int>(value));
  } else if (const bool* on = std::get_if<bool>(&value)) {
    gimp_procedure_add_boolean_argument(procedure, spec.name, label, help,
                                        static_cast<gboolean>(*on), G_PARAM_READWRITE);
  } else if (const int* whole = std::get_if<int>(&value)) {
    gimp_procedure_add_int_argument(procedure, spec.name, label, help,
                                    static_cast<int>(spec.range.low),
                                    static_cast<int>(spec.range.high), *whole, G_PARAM_READWRITE);
  } else if (const double* real = std::get_if<double>(&value)) {
    gimp_procedure_add_double_argument(procedure, spec.name, label, help, spec.range.low,
                                       spec.range.high, *real, G_PARAM_READWRITE);
  } else {
    gimp_procedure_add_string_argument(procedure, spec.name, label, help, "", G_PARAM_READWRITE);
  }
}

std::vector<GimpDrawable*> layers_of_drawables(GimpDrawable** drawables) {
  std::vector<GimpDrawable*> layers;
  for (; drawables != nullptr && *drawables != nullptr; ++drawables) {
    GimpDrawable* layer = gimp_item_is_layer_mask(GIMP_ITEM(*drawables)) != FALSE
                              ? GIMP_DRAWABLE(gimp_layer_from_mask(GIMP_LAYER_MASK(*drawables)))
                              : *drawables;
    if (std::ranges::count(layers, layer) == 0) layers.push_back(layer);
  }
  return layers;
}

void add_warp_mask_argument(GimpProcedure* procedure) {
  gimp_procedure_add_boolean_argument(
      procedure, "warp-mask", translate("Warp the mask too"),
      translate(
          "Move the layer’s mask with the warp. That changes its pixels, and is not editable"),
      FALSE, G_PARAM_READWRITE);
}

bool is_on(GimpProcedureConfig* config, const char* name) {
  gboolean on = FALSE;
  g_object_get(config, name, &on, nullptr);
  return on != FALSE;
}

}  // namespace rubbersheet
