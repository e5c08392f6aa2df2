#include "arguments.h"

#include "common/option_values.h"
#include "common/owned.h"
#include "paths.h"
#include "repeats.h"
#include "requirements.h"
#include "rubbersheet/point_files.h"
#include "selection.h"

namespace rubbersheet {
namespace {

constexpr GParamFlags kFlags = G_PARAM_READWRITE;

Ref<GimpPath> path_argument(GimpProcedureConfig* config, const char* name) {
  GimpPath* path = nullptr;
  g_object_get(config, name, &path, nullptr);
  return Ref<GimpPath>(path);
}

}  // namespace

void add_choice(GimpProcedure* procedure, const char* name, const char* label, const char* help,
                std::span<const Choice> choices, int initial) {
  GimpChoice* choice = gimp_choice_new();
  for (std::size_t i = 0; i < choices.size(); ++i) {
    gimp_choice_add(choice, choices[i].name, static_cast<int>(i), translate(choices[i].label),
                    nullptr);
  }
  gimp_procedure_add_choice_argument(procedure, name, label, help, choice, choices[initial].name,
                                     kFlags);
}

void add_option(GimpProcedure* procedure, const OptionSpec& spec, const Options& defaults) {
  const char* label = translate(spec.label);
  const char* help = translate(spec.help);
  const Value value = spec.get(defaults);
  if (!spec.choices.empty()) {
    add_choice(procedure, spec.name, label, help, spec.choices, std::get<int>(value));
  } else if (const bool* on = std::get_if<bool>(&value)) {
    gimp_procedure_add_boolean_argument(procedure, spec.name, label, help,
                                        static_cast<gboolean>(*on), kFlags);
  } else if (const int* whole = std::get_if<int>(&value)) {
    gimp_procedure_add_int_argument(procedure, spec.name, label, help,
                                    static_cast<int>(spec.range.low),
                                    static_cast<int>(spec.range.high), *whole, kFlags);
  } else if (const double* real = std::get_if<double>(&value)) {
    gimp_procedure_add_double_argument(procedure, spec.name, label, help, spec.range.low,
                                       spec.range.high, *real, kFlags);
  } else {
    gimp_procedure_add_string_argument(procedure, spec.name, label, help, "", kFlags);
  }
}

std::vector<GimpDrawable*> layers_meant(GimpDrawable** drawables) {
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
      FALSE, kFlags);
}

// Scripts may pass these by position: a new argument goes after all the others.
void add_arguments(GimpProcedure* procedure) {
  gimp_procedure_add_path_argument(procedure, "source-path", translate("Source path"),
                                   translate("The path that marks the points to move"), TRUE,
                                   kFlags);
  gimp_procedure_add_path_argument(procedure, "target-path", translate("Target path"),
                                   translate("The path that marks where they should go"), TRUE,
                                   kFlags);
  add_choice(procedure, "pairing", translate("Pairing"), translate("How paths make pairs"),
             kPairings, 0);
  gimp_procedure_add_boolean_argument(
      procedure, "merge-filter", translate("Merge filter"),
      translate("Change the pixels for good, instead of adding a filter that can be edited"), FALSE,
      kFlags);
  gimp_procedure_add_boolean_argument(
      procedure, "new-filter", translate("New filter"),
      translate("Keep the layer’s present Rubber Sheet filter, and add another"), FALSE, kFlags);
  const std::span<const OptionSpec> options = option_table();
  const std::size_t earlier = find_option("points-size") - options.data() + 1;
  for (const OptionSpec& spec : options.first(earlier)) add_option(procedure, spec);
  gimp_procedure_add_boolean_argument(
      procedure, "follow-layer", translate("Follow the layer"),
      translate("Keep the filter’s pairs and options, and move them with what has been done to the "
                "layer since"),
      FALSE, kFlags);
  add_warp_mask_argument(procedure);
  const std::size_t later = find_option("feather") - options.data() + 1;
  for (const OptionSpec& spec : options.first(later).subspan(earlier)) add_option(procedure, spec);
  gimp_procedure_add_boolean_argument(
      procedure, "use-selection", translate("Only inside the selection"),
      translate("If there is a selection, it becomes the region"), FALSE, kFlags);
  for (const OptionSpec& spec : options.subspan(later)) add_option(procedure, spec);
}

bool is_on(GimpProcedureConfig* config, const char* name) {
  gboolean on = FALSE;
  g_object_get(config, name, &on, nullptr);
  return on != FALSE;
}

Result<std::string> region_asked_for(GimpProcedureConfig* config, GimpDrawable* drawable) {
  return is_on(config, "use-selection") ? selected_region(drawable) : std::string();
}

void write_request(const WarpRequest& request, GimpDrawable* drawable,
                   GimpProcedureConfig* config) {
  Options options = request.document.options;
  options.points =
      "# Pairs\n" + format_points(request.document.pairs);  // Never empty, which would mean paths.
  write_options(options, G_OBJECT(config));
  // A repeat keeps to the selection of its own time, unless the user has turned this one down.
  const Result<std::string> selection = selected_region(drawable);
  const bool keeps_to_it = selection && is_same_region(*selection, options.region);
  g_object_set(config, "use-selection", static_cast<gboolean>(keeps_to_it), nullptr);
  // On a mask or a channel, merging was not the user's choice.
  const bool merge = request.merge && can_take_filter(drawable);
  g_object_set(config, "source-path", nullptr, "target-path", nullptr, "merge-filter",
               static_cast<gboolean>(merge), "new-filter",
               static_cast<gboolean>(request.new_filter), "follow-layer", FALSE, "warp-mask",
               static_cast<gboolean>(request.warp_mask), nullptr);
}

Result<WarpRequest> read_request(GimpProcedureConfig* config, GimpDrawable* drawable) {
  const Options options = read_options(G_OBJECT(config));
  WarpRequest request{.document = {{}, without_points(options)},
                      .merge = is_on(config, "merge-filter"),
                      .new_filter = is_on(config, "new-filter"),
                      .warp_mask = is_on(config, "warp-mask")};

  const Ref<GimpPath> source = path_argument(config, "source-path");
  const Ref<GimpPath> target = path_argument(config, "target-path");
  Options no_points;
  no_points.points_size = options.points_size;
  if (!source && !target && !same_through(Stage::points, options, no_points)) {
    const Result<PointSet> points = load_points(options);
    if (!points) return points.error();
    const Result<Placed> placed = place_call(drawable, points->pairs, options, request.new_filter);
    if (!placed) return placed.error();
    request.document = {placed->pairs, without_points(placed->options)};
    for (const std::string& notice : points->notices) gimp_message(notice.c_str());
    if (!placed->notice.empty()) gimp_message(placed->notice.c_str());
    for (const std::string& doubt : doubts_about(placed->pairs, placed->options, rect_of(drawable)))
      gimp_message(doubt.c_str());
    return request;
  }
  const auto pairing = static_cast<Pairing>(gimp_procedure_config_get_choice_id(config, "pairing"));
  const Result<std::vector<Pair>> pairs =
      pairs_from_paths(drawable, pairing, source.get(), target.get());
  if (!pairs) return pairs.error();
  request.document.pairs = *pairs;
  return request;
}

}  // namespace rubbersheet
