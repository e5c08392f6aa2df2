// Each model is one file in this folder, and one row in the table in models.cc.
#pragma once

#include "fit/fit.h"

namespace rubbersheet {

/// Fits the model that `options` names, tuning it if asked. Options that do not apply to the
/// model must be at their defaults.
Fit fit_model(std::span<const Match> matches, const Options& options, const Execution& execution);

/// What a wrong pair is inconsistent with.
enum class Consensus { neighbours, similarity, affine, homography, affine_epipolar, epipolar };
Consensus consensus_of(Model model);

/// Fails, at once, if the matches are too few for the model or too many.
void check_match_count(std::span<const Match> matches, const Options& options);

/// The `centres` option, given how many the model can take.
std::size_t centre_count(const Options& options, std::size_t most);

using ModelFit = Fit(std::span<const Match> matches, const Options& options,
                     const Execution& execution);
ModelFit fit_spline, fit_reduced_spline, fit_similarity_model, fit_affine_model, fit_perspective,
    fit_surface, fit_spline_perspective, fit_mls;

}  // namespace rubbersheet
