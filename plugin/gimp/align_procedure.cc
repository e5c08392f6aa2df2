#include "align_procedure.h"

#include "align_layers.h"
#include "arguments.h"
#include "common/option_values.h"
#include "common/owned.h"
#include "dialog/align_dialog.h"
#include "requirements.h"
#include "rubbersheet/message.h"

namespace rubbersheet {
namespace {

GimpLayer* bottom_layer(GimpImage* image) {
  GimpItem* bottom = nullptr;
  std::vector<GimpItem*> items =
      take_array(reinterpret_cast<GimpItem**>(gimp_image_get_layers(image)));
  while (!items.empty()) {
    bottom = items.back();
    if (gimp_item_is_group(bottom) == FALSE) break;
    items = take_array(gimp_item_get_children(bottom));
  }
  return GIMP_LAYER(bottom);
}

// libgimp keeps no layer among the last values, so this text stands for it. They outlive the
// session and its numbers, which is why it has the name too.
constexpr const char* kLastReference = "last-reference";

std::string token_of(GimpLayer* layer) {
  GimpItem* item = GIMP_ITEM(layer);
  return std::to_string(gimp_item_get_id(item)) + " " + take_string(gimp_item_get_name(item));
}

// Null if it has been closed, deleted or renamed since.
GimpLayer* last_reference(GimpProcedureConfig* config) {
  char* text = nullptr;
  g_object_get(config, kLastReference, &text, nullptr);
  const std::string token = take_string(text);
  const auto id = static_cast<int>(g_ascii_strtoll(token.c_str(), nullptr, 10));
  if (gimp_item_id_is_layer(id) == FALSE) return nullptr;
  GimpLayer* layer = gimp_layer_get_by_id(id);
  GimpItem* item = GIMP_ITEM(layer);
  const bool is_in_image = gimp_image_get_layer_by_tattoo(gimp_item_get_image(item),
                                                          gimp_item_get_tattoo(item)) == layer;
  return is_in_image && token_of(layer) == token ? layer : nullptr;
}

AlignChoice read_choice(GimpProcedureConfig* config, GimpImage* image) {
  GimpLayer* given = nullptr;
  g_object_get(config, "reference-layer", &given, nullptr);
  const Ref<GimpLayer> owned(given);  // libgimp keeps its own reference until the procedure ends.
  return {given != nullptr ? given : bottom_layer(image),
          static_cast<Subject>(gimp_procedure_config_get_choice_id(config, "subject"))};
}

struct AlignReport {
  /// Of every layer.
  std::string all;
  /// Only what should interrupt the user.
  std::string urgent;
};

AlignReport report_of(std::span<const LayerOutcome> outcomes) {
  const auto add = [](std::string& text, const std::string& line) {
    text += (text.empty() ? "" : "\n") + line;
  };
  AlignReport report;
  for (const LayerOutcome& outcome : outcomes) {
    std::string text = outcome.text;
    for (const std::string& notice : outcome.notices) text += " " + notice;
    const std::string line = outcome.aligned
                                 ? message("“{0}” is aligned: {1}", outcome.name, text)
                                 : message("“{0}” is left alone: {1}", outcome.name, text);
    add(report.all, line);
    if (!outcome.aligned || !outcome.notices.empty()) add(report.urgent, line);
  }
  return report;
}

}  // namespace

// Scripts may pass these by position: a new argument goes after all the others.
void describe_align_procedure(GimpProcedure* procedure) {
  gimp_procedure_set_sensitivity_mask(
      procedure, GIMP_PROCEDURE_SENSITIVE_DRAWABLE | GIMP_PROCEDURE_SENSITIVE_DRAWABLES);
  gimp_procedure_set_menu_label(procedure, translate("Align Layers by Content…"));
  gimp_procedure_set_documentation(
      procedure, translate("Warp the selected layers onto a reference, by what they show"),
      translate("Finds pairs of points between each layer and the reference, and gives the layer a "
                "Rubber Sheet filter that holds them. Layers that do not match are left alone."),
      gimp_procedure_get_name(procedure));
  gimp_procedure_add_layer_argument(
      procedure, "reference-layer", translate("Reference layer"),
      translate("The layer that stays as it is. Without one, it is the image’s bottom layer"), TRUE,
      static_cast<GParamFlags>(G_PARAM_READWRITE | GIMP_PARAM_DONT_SERIALIZE));
  const OptionSpec subject = subject_spec();
  add_choice(procedure, subject.name, translate(subject.label), translate(subject.help),
             subject.choices, 0);
  add_warp_mask_argument(procedure);
  gimp_procedure_add_string_aux_argument(procedure, kLastReference, nullptr, nullptr, "",
                                         G_PARAM_READWRITE);
  gimp_procedure_add_string_return_value(procedure, "report", translate("Report"),
                                         translate("What became of each layer, one to a line"), "",
                                         G_PARAM_READWRITE);
}

Result<std::optional<std::string>> run_align_procedure(GimpRunMode mode, GimpImage* image,
                                                       GimpDrawable** drawables,
                                                       GimpProcedureConfig* config) {
  if (const Status status = check_operation(); !status) return status.error();
  const std::vector<GimpDrawable*> layers = layers_meant(drawables);
  std::optional<AlignChoice> choice = read_choice(config, image);
  GimpLayer* last = mode == GIMP_RUN_NONINTERACTIVE ? nullptr : last_reference(config);
  const bool repeats = mode == GIMP_RUN_WITH_LAST_VALS && last != nullptr;
  if (repeats || (last != nullptr && gimp_item_get_image(GIMP_ITEM(last)) == image))
    choice->reference = last;
  if (mode != GIMP_RUN_NONINTERACTIVE && !repeats) {
    choice = run_align_dialog(layers, *choice);
    if (!choice) return std::optional<std::string>();
    g_object_set(config, "reference-layer", choice->reference, "subject",
                 subjects()[static_cast<std::size_t>(choice->subject)].name, nullptr);
  }
  if (choice->reference == nullptr) return Error{message("Only layers can be aligned.")};
  g_object_set(config, kLastReference, token_of(choice->reference).c_str(), nullptr);
  const Result<std::vector<LayerOutcome>> outcomes = align_layers(
      image, layers, GIMP_DRAWABLE(choice->reference), choice->subject, is_on(config, "warp-mask"));
  if (!outcomes) return outcomes.error();
  const AlignReport report = report_of(*outcomes);
  if (std::ranges::none_of(*outcomes, &LayerOutcome::aligned)) return Error{report.all};
  if (mode != GIMP_RUN_NONINTERACTIVE) gimp_displays_flush();
  if (!report.urgent.empty()) gimp_message(report.urgent.c_str());
  return std::optional(report.all);
}

}  // namespace rubbersheet
