// Each model's name, and which of the options that several models share it takes. An option of one
// model alone says so in its own row in table.cc. How a model is fitted is in fit/models.
#pragma once

#include <array>

#include "rubbersheet/message.h"
#include "rubbersheet/options.h"

namespace rubbersheet {

struct ModelSpec {
  Choice choice;
  /// It takes `kernel`, with `shape`, `exponent` and `centres`.
  bool has_kernel = false;
  /// It takes `smoothing` and `tune`.
  bool smooths = false;
  /// It can meet any number of pairs, so it takes `pin`.
  bool takes_pins = false;
  /// It can fold, so it takes `prevent-folds`.
  bool bends = false;
};

/// In the order of enum Model.
inline constexpr auto kModelSpecs = std::to_array<ModelSpec>({
    {.choice = {"spline", translatable("Spline")},
     .has_kernel = true,
     .smooths = true,
     .takes_pins = true,
     .bends = true},
    {.choice = {"similarity", translatable("Shift, turn and scale")}},
    {.choice = {"affine", translatable("Affine")}},
    {.choice = {"perspective", translatable("Perspective")}},
    {.choice = {"surface", translatable("Rigid surface from afar")},
     .has_kernel = true,
     .smooths = true,
     .bends = true},
    {.choice = {"surface-perspective", translatable("Rigid surface up close")},
     .has_kernel = true,
     .smooths = true,
     .bends = true},
    {.choice = {"spline-perspective", translatable("Spline with perspective")},
     .has_kernel = true,
     .smooths = true,
     .bends = true},
    {.choice = {"mls-rigid", translatable("Moving least squares, rigid")},
     .takes_pins = true,
     .bends = true},
    {.choice = {"mls-similarity", translatable("Moving least squares, similar")},
     .takes_pins = true,
     .bends = true},
    {.choice = {"mls-affine", translatable("Moving least squares, affine")},
     .takes_pins = true,
     .bends = true},
    {.choice = {"polynomial", translatable("Polynomial")}, .bends = true},
    {.choice = {"triangles", translatable("Triangles")}, .takes_pins = true, .bends = true},
    {.choice = {"shepard", translatable("Inverse distance (Shepard)")},
     .takes_pins = true,
     .bends = true},
    {.choice = {"b-spline", translatable("B-spline grid")},
     .smooths = true,
     .takes_pins = true,
     .bends = true},
    {.choice = {"auto", translatable("Automatic")}, .takes_pins = true, .bends = true},
});

constexpr const ModelSpec& spec_of(Model model) {
  return kModelSpecs[static_cast<std::size_t>(model)];
}

}  // namespace rubbersheet
