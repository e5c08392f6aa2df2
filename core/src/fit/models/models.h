// Fitting and tuning whichever model the options name.
#pragma once

#include "fit/models/table.h"

namespace rubbersheet {

JobSize size_of(std::span<const Match> matches, const Options& options);

/// The most counted seconds that one fit may be expected to take. A dearer job is refused.
double first_fit_seconds(const Options& options);

/// The row that serves for a job of this size.
const ModelRow& row_for(JobSize size, const Options& options);

/// For a model of a fixed form, this is half the number of its parameters.
std::size_t fewest_pairs(const Options& options);

/// Fails, at once, if the matches are too few for the model, or so many that it would take too
/// long.
void check_match_count(std::span<const Match> matches, const Options& options);

/// 1, or -1 if the warp as a whole is a mirror image.
double orientation_of(std::span<const Match> matches, const Options& options);

/// These two check the matches first. Tuning gives `options` back if there is nothing to tune.
ModelFit fit_model;
ModelTuner tune_model;

}  // namespace rubbersheet
