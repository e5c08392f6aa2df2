// Each model is one file in this folder and one row here. The row holds all that others need to
// know about it.
#pragma once

#include <array>

#include "fit/fit.h"
#include "rubbersheet/message.h"

namespace rubbersheet {

/// What a wrong pair is inconsistent with.
enum class Consensus {
  neighbours,
  similarity,
  mirrored_similarity,
  affine,
  homography,
  affine_epipolar,
  epipolar
};

/// How large a job is.
struct JobSize {
  double pairs;
  /// Those of `pairs` that are exact, border pins included.
  double exact;
  /// The `centres` option, or 0.
  double centres;

  /// Each exact pair has a centre besides those asked for.
  double all_centres() const { return centres == 0 ? pairs : std::min(pairs, centres + exact); }
};

/// What one fit is expected to take. See support/budget.h.
using ModelCost = double(const JobSize& size, const Options& options);
/// `options` with the values that `tune` asks for, or nothing if the pairs are too few to tell.
using ModelTuner = std::optional<Options>(std::span<const Match> matches, const Options& options,
                                          const Execution& execution);

/// Bits for the options that only some models take.
enum Takes : unsigned {
  kTakesKernel = 1,     ///< With its shape, exponent and centres.
  kTakesSmoothing = 2,  ///< With tune.
  kTakesAffinePart = 4,
  kTakesPins = 8,
  kTakesPreventFolds = 16,  ///< It bends.
  kTakesDegree = 32,
  kTakesFalloff = 64,
  kTakesSpacing = 128,
  kTakesMirror = 256,
};

struct ModelRow {
  Choice choice;
  /// Null if it chooses one of the others.
  ModelFit* fit;
  std::size_t fewest_pairs = 1;
  Consensus consensus = Consensus::neighbours;
  unsigned takes = 0;
  bool mirrors = true;
  /// Without smoothing it meets every pair.
  bool interpolates = false;
  /// Every pair acts on every pixel, unless the kernel is compact. That limits their number.
  bool dense = false;
  /// It has a formula for its leave-one-out errors.
  bool estimates_errors = true;
  /// Null if it is always cheap, or bounded by being `dense`.
  ModelCost* cost = nullptr;
  /// Null if it is tuned by fitting again and again, for which it needs a `cost`.
  ModelTuner* tune = nullptr;
  /// What serves when `centres` is less than the pairs that are not exact.
  const ModelRow* reduced = nullptr;
  /// Not null if the options can raise `fewest_pairs`.
  std::size_t (*fewest_with)(const Options&) = nullptr;
  /// Not null if neither steps nor smoothing can cure its folds. It gives the options of the model
  /// that then takes its place.
  Options (*unfolded_as)(Options options, std::size_t matches) = nullptr;
};

ModelFit fit_spline, fit_reduced_spline, fit_similarity_model, fit_affine_model, fit_perspective,
    fit_surface, fit_spline_perspective, fit_mls, fit_polynomial, fit_triangles, fit_shepard,
    fit_b_spline;
ModelCost reduced_spline_seconds, surface_seconds, spline_perspective_seconds;
ModelTuner tune_spline, tune_b_spline;
std::size_t polynomial_terms(const Options& options);
Options spline_for_polynomial(Options options, std::size_t matches);
Options spline_for_triangles(Options options, std::size_t matches);

inline constexpr unsigned kKernelOptions = kTakesKernel | kTakesSmoothing | kTakesPreventFolds;
inline constexpr unsigned kSplineOptions = kKernelOptions | kTakesAffinePart | kTakesPins;

inline constexpr ModelRow kReducedSpline{.choice = {"spline", translatable("Spline")},
                                         .fit = fit_reduced_spline,
                                         .takes = kSplineOptions,
                                         .cost = reduced_spline_seconds};

constexpr ModelRow mls_row(Choice choice, bool mirrors) {
  return {.choice = choice,
          .fit = fit_mls,
          .takes = kTakesPins | kTakesPreventFolds,
          .mirrors = mirrors,
          .interpolates = true,
          .dense = true};
}

/// In the order of enum Model.
inline constexpr auto kModelRows = std::to_array<ModelRow>({
    {.choice = kReducedSpline.choice,
     .fit = fit_spline,
     .takes = kSplineOptions,
     .interpolates = true,
     .dense = true,
     .tune = tune_spline,
     .reduced = &kReducedSpline},
    {.choice = {"similarity", translatable("Shift, turn and scale")},
     .fit = fit_similarity_model,
     .fewest_pairs = 2,
     .consensus = Consensus::similarity,
     .takes = kTakesMirror,
     .mirrors = false},
    {.choice = {"affine", translatable("Affine")},
     .fit = fit_affine_model,
     .fewest_pairs = 3,
     .consensus = Consensus::affine},
    {.choice = {"perspective", translatable("Perspective")},
     .fit = fit_perspective,
     .fewest_pairs = 4,
     .consensus = Consensus::homography},
    {.choice = {"surface", translatable("Rigid surface from afar")},
     .fit = fit_surface,
     .fewest_pairs = 4,
     .consensus = Consensus::affine_epipolar,
     .takes = kKernelOptions,
     .cost = surface_seconds},
    {.choice = {"surface-perspective", translatable("Rigid surface up close")},
     .fit = fit_surface,
     .fewest_pairs = 7,
     .consensus = Consensus::epipolar,
     .takes = kKernelOptions,
     .cost = surface_seconds},
    {.choice = {"spline-perspective", translatable("Spline with perspective")},
     .fit = fit_spline_perspective,
     .fewest_pairs = 4,
     .takes = kKernelOptions,
     .estimates_errors = false,
     .cost = spline_perspective_seconds},
    mls_row({"mls-rigid", translatable("Moving least squares, rigid")}, false),
    mls_row({"mls-similarity", translatable("Moving least squares, similar")}, false),
    mls_row({"mls-affine", translatable("Moving least squares, affine")}, true),
    {.choice = {"polynomial", translatable("Polynomial")},
     .fit = fit_polynomial,
     .fewest_pairs = 6,
     .takes = kTakesDegree | kTakesPreventFolds,
     .fewest_with = polynomial_terms,
     .unfolded_as = spline_for_polynomial},
    {.choice = {"triangles", translatable("Triangles")},
     .fit = fit_triangles,
     .takes = kTakesPins | kTakesPreventFolds,
     .interpolates = true,
     .unfolded_as = spline_for_triangles},
    {.choice = {"shepard", translatable("Inverse distance (Shepard)")},
     .fit = fit_shepard,
     .takes = kTakesFalloff | kTakesPins | kTakesPreventFolds,
     .mirrors = false,
     .interpolates = true,
     .dense = true},
    {.choice = {"b-spline", translatable("B-spline grid")},
     .fit = fit_b_spline,
     .takes = kTakesSpacing | kTakesSmoothing | kTakesPins | kTakesPreventFolds,
     .tune = tune_b_spline},
    {.choice = {"auto", translatable("Automatic")},
     .fit = nullptr,
     .takes = kTakesPins | kTakesPreventFolds},
});

constexpr const ModelRow& row_of(Model model) {
  return kModelRows[static_cast<std::size_t>(model)];
}

}  // namespace rubbersheet
