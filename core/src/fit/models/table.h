// How each model is fitted. A model is one file in this folder and one row here. Its name, and the
// options that it takes, are in options/models.h.
#pragma once

#include <array>

#include "fit/fit.h"
#include "options/models.h"

namespace rubbersheet {

/// The geometry that correct pairs agree on, by which outliers are told. A model that bends freely
/// has none, and compares each pair with its `neighbours`.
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

/// The counted seconds that one fit is expected to take. See base/execution.h.
using ModelCost = double(const JobSize& size, const Options& options);
/// `options` with the values that `tune` asks for, or nothing if the pairs are too few to tell.
using ModelTuner = std::optional<Options>(std::span<const Match> matches, const Options& options,
                                          const Execution& execution);

struct ModelRow {
  Model model;
  /// Null for Model::automatic, which chooses one of the others.
  ModelFit* fit;
  std::size_t fewest_pairs = 1;
  Consensus consensus = Consensus::neighbours;
  /// It becomes a mirror image if the pairs are one.
  bool mirrors = true;
  /// Without smoothing it meets every pair.
  bool interpolates = false;
  /// Every pair acts on every pixel, unless the kernel is compact. That limits their number.
  bool dense = false;
  /// It has a formula for its leave-one-out errors.
  bool estimates_errors = true;
  /// Null if it is always cheap, or bounded by being `dense`.
  ModelCost* cost = nullptr;
  /// Null if it is tuned by tune_by_refitting(), for which it needs a `cost`.
  ModelTuner* tune = nullptr;
  /// The row to use instead when `centres` is less than the number of pairs that are not exact.
  const ModelRow* reduced = nullptr;
  /// Not null if the options can raise `fewest_pairs`.
  std::size_t (*fewest_with)(const Options&) = nullptr;
  /// Not null if neither steps nor smoothing can remove its folds. It gives the options of the
  /// model that then takes its place.
  Options (*fold_free_substitute)(Options options, std::size_t matches) = nullptr;
};

ModelFit fit_spline, fit_reduced_spline, fit_similarity_model, fit_affine_model, fit_perspective,
    fit_surface, fit_spline_perspective, fit_mls, fit_polynomial, fit_triangles, fit_shepard,
    fit_b_spline;
ModelCost reduced_spline_seconds, surface_seconds, spline_perspective_seconds;
ModelTuner tune_spline, tune_b_spline;
std::size_t polynomial_terms(const Options& options);
Options spline_for_polynomial(Options options, std::size_t matches);
Options spline_for_triangles(Options options, std::size_t matches);

/// The mean prediction variance, inside the matches' hull, of a polynomial that is fitted to them,
/// in units of one match's variance. It is huge if they lie near a curve, or in a few clusters.
/// They must not lie on one line.
double polynomial_variance_between(std::span<const Match> matches, int degree);

inline constexpr ModelRow kReducedSpline{
    .model = Model::spline, .fit = fit_reduced_spline, .cost = reduced_spline_seconds};

constexpr ModelRow mls_row(Model model, bool mirrors) {
  return {.model = model, .fit = fit_mls, .mirrors = mirrors, .interpolates = true, .dense = true};
}

/// In the order of enum Model.
inline constexpr auto kModelRows = std::to_array<ModelRow>({
    {.model = Model::spline,
     .fit = fit_spline,
     .interpolates = true,
     .dense = true,
     .tune = tune_spline,
     .reduced = &kReducedSpline},
    {.model = Model::similarity,
     .fit = fit_similarity_model,
     .fewest_pairs = 2,
     .consensus = Consensus::similarity,
     .mirrors = false},
    {.model = Model::affine,
     .fit = fit_affine_model,
     .fewest_pairs = 3,
     .consensus = Consensus::affine},
    {.model = Model::perspective,
     .fit = fit_perspective,
     .fewest_pairs = 4,
     .consensus = Consensus::homography},
    {.model = Model::surface,
     .fit = fit_surface,
     .fewest_pairs = 4,
     .consensus = Consensus::affine_epipolar,
     .cost = surface_seconds},
    {.model = Model::surface_perspective,
     .fit = fit_surface,
     .fewest_pairs = 7,
     .consensus = Consensus::epipolar,
     .cost = surface_seconds},
    {.model = Model::spline_perspective,
     .fit = fit_spline_perspective,
     .fewest_pairs = 4,
     .estimates_errors = false,
     .cost = spline_perspective_seconds},
    mls_row(Model::mls_rigid, false),
    mls_row(Model::mls_similarity, false),
    mls_row(Model::mls_affine, true),
    {.model = Model::polynomial,
     .fit = fit_polynomial,
     .fewest_pairs = 6,
     .fewest_with = polynomial_terms,
     .fold_free_substitute = spline_for_polynomial},
    {.model = Model::triangles,
     .fit = fit_triangles,
     .interpolates = true,
     .fold_free_substitute = spline_for_triangles},
    {.model = Model::shepard,
     .fit = fit_shepard,
     .mirrors = false,
     .interpolates = true,
     .dense = true},
    {.model = Model::b_spline, .fit = fit_b_spline, .tune = tune_b_spline},
    {.model = Model::automatic, .fit = nullptr},
});

static_assert(
    [] {
      for (std::size_t i = 0; i < kModelRows.size(); ++i) {
        if (kModelRows[i].model != static_cast<Model>(i)) return false;
      }
      return kModelRows.size() == kModelSpecs.size();
    }(),
    "Each model needs a row here and one in options/models.h, in the order of enum Model.");

constexpr const ModelRow& row_of(Model model) {
  return kModelRows[static_cast<std::size_t>(model)];
}

}  // namespace rubbersheet
