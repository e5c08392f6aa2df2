#include "editor/presets.h"

#include "rubbersheet/message.h"

namespace rubbersheet {

Options Preset::applied_to(Options options, const Rect& layer) const {
  for (const OptionSpec& spec : option_table()) {
    if (spec.stage == Stage::fit && &spec != find_option("amount"))
      spec.set(options, spec.default_value());
  }
  options.model = model;
  options.kernel = kernel;
  options.affine_part = affine_part;
  options.reject_outliers = reject_outliers;
  options.pin = pin;
  if (!affine_part) options.shape = std::ceil(std::max(layer.width, layer.height) / 4.0);
  return options;
}

std::span<const Preset> presets() {
  static constexpr auto kPresets = std::to_array<Preset>({
      {.label = translatable("Smooth"),
       .help = translatable("Bends the whole picture as gently as it can."),
       .pin = Pin::corners},
      {.label = translatable("Local"),
       .help = translatable("Changes only a circle around each pin. Shape is its radius."),
       .kernel = Kernel::wendland_c2,
       .affine_part = false},
      {.label = translatable("Pose a figure"),
       .help = translatable("Pin the joints, then drag them. Limbs turn without stretching."),
       .model = Model::mls_rigid},
      {.label = translatable("Align scans"),
       .help =
           translatable("Matches this layer to another, and forgives small slips in your points."),
       .model = Model::automatic},
      {.label = translatable("Star field"),
       .help = translatable("For thousands of automatic matches, some of them wrong."),
       .model = Model::automatic,
       .reject_outliers = true},
      {.label = translatable("Straighten a page"),
       .help = translatable("Pin the page’s four corners, then drag them into a rectangle."),
       .model = Model::perspective},
  });
  return kPresets;
}

const Preset* preset_of(const Options& options) {
  const Preset* found = nullptr;
  for (const Preset& preset : presets()) {
    const bool same_kind = preset.model == options.model && preset.kernel == options.kernel &&
                           preset.affine_part == options.affine_part &&
                           preset.reject_outliers == options.reject_outliers;
    if (same_kind) found = &preset;
  }
  return found;
}

}  // namespace rubbersheet
