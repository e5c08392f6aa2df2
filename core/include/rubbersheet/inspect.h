// Questions about a fitted warp.
#pragma once

#include "rubbersheet/geometry.h"
#include "rubbersheet/options.h"
#include "rubbersheet/result.h"
#include "rubbersheet/warp.h"

namespace rubbersheet {

/// Errors are distances in the input image, or in the output if `direction` is forward.
struct PairReport {
  /// False for a pair that is off, half placed or an outlier.
  bool used = false;
  bool outlier = false;
  /// How far the warp misses the pair.
  std::optional<double> residual = {};
  /// How far a warp fitted without the pair, and without its copies, would miss it: the better
  /// guide to accuracy between the points. The outliers and the tuned values stay as they are.
  /// Empty if the other pairs do not determine a warp.
  std::optional<double> leave_one_out = {};
};

struct PairsReport {
  /// One for each pair given to fit().
  std::vector<PairReport> rows;
  int used = 0;
  /// Over the pairs that were used.
  double rms = 0;
  /// Over the same pairs, and so comparable between models. Empty if one of them has none.
  std::optional<double> leave_one_out_rms = {};
};

/// Costs a few times as much as the fit, or a few seconds where it has to fit again.
/// `context.input` is not read.
RUBBERSHEET_API Result<PairsReport> inspect_pairs(const Warp& warp, const FitContext& context = {});

/// A model that Model::automatic tried.
struct Candidate {
  /// With the tuned values written in.
  Options options;
  /// The weighted RMS leave-one-out error of the pairs that are not exact.
  double error = 0;
};

/// The one that was chosen, then the others from the best. Empty unless the model was
/// Model::automatic and the pairs were enough to compare models by.
RUBBERSHEET_API std::vector<Candidate> candidates_of(const Warp& warp);

/// Bookstein's bending energy of the move that the warp gives its points. It has no unit, and is 0
/// for an affine move. Empty where it would take too long to find, or memory runs out.
RUBBERSHEET_API std::optional<double> bending_energy(const Warp& warp);

/// The rigid scene that a surface model found.
struct Surface {
  /// F, with targetᵀ F source = 0 for every point and its image, both as (x, y, 1).
  std::array<std::array<double, 3>, 3> fundamental;
  /// In the output, or in the input if `direction` is forward.
  std::vector<Point> centres;
  /// Projective depth at each centre, from the plane through the first three. Only its ratios have
  /// a meaning; for model=surface it is the parallax in pixels.
  std::vector<double> depths;
};

/// Empty for other models, and where the scene is a plane.
RUBBERSHEET_API std::optional<Surface> surface_of(const Warp& warp);

struct FoldReport {
  /// The range of the determinant of Warp::jacobian(): input area per unit of output area. For a
  /// mirrored warp it is negated, so 0 or less always means a fold.
  double min_jacobian = 1;
  double max_jacobian = 1;
  bool mirrored = false;
  /// The share of the image that is turned over.
  double folded_fraction = 0;
  /// A place in the output for each fold, the worst first.
  std::vector<Point> folds = {};
};

/// Searches wherever the warp puts `image`, the input's rectangle. `context.input` is not read.
RUBBERSHEET_API Result<FoldReport> inspect_folds(const Warp& warp, const Rect& image,
                                                 const FitContext& context = {});

/// True in a fold, where Warp::to_target() or to_source() gives just one of several answers.
RUBBERSHEET_API bool has_several_targets(const Warp& warp, Point source);
RUBBERSHEET_API bool has_several_sources(const Warp& warp, Point target);

struct OutputExtent {
  Rect rect;
  /// Not empty if the warped input has no bounds, or absurd ones, and `rect` holds only a part.
  std::string notice = {};
  static constexpr Code kNoticeCode = notice_codes::kClipped;
};

/// The output's rectangle under the `extent` option, for an input that covers `input`.
RUBBERSHEET_API Result<OutputExtent> output_extent(const Warp& warp, const Options& options,
                                                   const Rect& input);

}  // namespace rubbersheet
