#include "editor/presets.h"

#include "rubbersheet/message.h"
#include "rubbersheet/warp.h"

namespace rubbersheet {

Document Preset::applied_to(Document document, const LayerTraits& layer) const {
  Options& options = document.options;
  for (const OptionSpec& spec : option_table()) {
    const bool of_selection = &spec == find_option("region") || spec.section == Section::selection;
    const bool stays =
        of_selection ? purpose != Purpose::straighten : &spec == find_option("amount");
    if (spec.stage == Stage::fit && !stays) spec.set(options, spec.default_value());
  }
  options.model = model;
  options.kernel = kernel;
  options.affine_part = affine_part;
  options.reject_outliers = reject_outliers;
  options.pin = layer.is_cut_out ? Pin::none : pin;
  if (!affine_part) options.shape = std::ceil(std::max(layer.rect.width, layer.rect.height) / 4.0);

  // A pinned border can still pull inwards between its pins, so the edge pixels fill those gaps.
  const bool reshapes = purpose == Purpose::reshape;
  if (options.abyss_policy == Abyss::none || options.abyss_policy == Abyss::clamp)
    options.abyss_policy = reshapes && !layer.is_cut_out ? Abyss::clamp : Abyss::none;
  if (purpose != Purpose::align || document.page) set_output(options, {});
  if (reshapes && layer.is_cut_out && layer.can_grow) options.extent = Extent::fit;
  document.page.reset();
  if (purpose == Purpose::straighten)
    document.page = PageSettings{.picture = layer.rect, .crops = layer.can_crop};
  return document;
}

std::span<const Preset> presets() {
  static constexpr auto kPresets = std::to_array<Preset>({
      {.label = translatable("Smooth"),
       .help = translatable("Bends the whole picture as gently as it can."),
       .pin = Pin::edges},
      {.label = translatable("Local"),
       .help = translatable("Changes only a circle around each pin. Shape is its radius."),
       .kernel = Kernel::wendland_c2,
       .affine_part = false,
       .pin = Pin::edges},
      // Pinning the edges takes so many pins that they would outweigh the joints.
      {.label = translatable("Pose a figure"),
       .help = translatable("Pin the joints, then drag them. Limbs turn without stretching."),
       .model = Model::mls_rigid,
       .pin = Pin::corners},
      {.label = translatable("Align scans"),
       .help =
           translatable("Matches this layer to another, and forgives small slips in your points."),
       .purpose = Purpose::align,
       .model = Model::automatic},
      {.label = translatable("Star field"),
       .help = translatable("For thousands of automatic matches, some of them wrong."),
       .purpose = Purpose::align,
       .model = Model::automatic,
       .reject_outliers = true},
      {.label = translatable("Straighten a page"),
       .help = translatable("Click the page’s four corners, in any order."),
       .purpose = Purpose::straighten,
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

bool is_alignment(const Document& document) {
  const Options options = without_unused(document.options);
  if (options.reject_outliers) return true;
  if (document.page || options.pin != Pin::none) return false;
  // The models that take no border pins cannot meet every pair.
  return !find_option("pin")->applies(options) || options.smoothing > 0 ||
         options.tune != Tune::none || options.centres > 0 || options.model == Model::automatic;
}

}  // namespace rubbersheet
