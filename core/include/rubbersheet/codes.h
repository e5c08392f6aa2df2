// What kind of thing an error or a notice says. A program tells them apart by these codes, and
// never by their sentences, which are translated and may be reworded. Later releases add codes, and
// rename none.
#pragma once

#include <string_view>

namespace rubbersheet {

struct Code {
  /// As the command's JSON has it. Empty for an error or a notice that the library did not make.
  std::string_view name = {};

  friend bool operator==(const Code&, const Code&) = default;
};

namespace error_codes {

/// A `progress` callback returned false.
inline constexpr Code kCancelled{"cancelled"};
inline constexpr Code kOutOfMemory{"out-of-memory"};
/// A fault of the library's, or an exception from one of the caller's callbacks.
inline constexpr Code kUnexpected{"unexpected"};
/// An option or an argument is malformed, out of range, or at odds with another.
inline constexpr Code kBadOption{"bad-option"};
/// The job is past one of the limits on size or work in docs/limits.md.
inline constexpr Code kTooLarge{"too-large"};
inline constexpr Code kCannotRead{"cannot-read"};
inline constexpr Code kCannotWrite{"cannot-write"};
/// Text or a file that should hold points is malformed, or a pair holds an impossible number.
inline constexpr Code kBadPoints{"bad-points"};
/// A file of points can be read in several ways. Error::option may say what settles it.
inline constexpr Code kAmbiguousPoints{"ambiguous-points"};
/// The pairs do not determine the model: they are too few, collinear or contradictory.
inline constexpr Code kDegeneratePairs{"degenerate-pairs"};
/// The model's equations have no usable solution for these pairs and options.
inline constexpr Code kNoSolution{"no-solution"};
/// `prevent-folds` found no warp without folds.
inline constexpr Code kFolds{"folds"};
/// The pictures have too little in common, or fit each other in several ways.
inline constexpr Code kNoMatch{"no-match"};

}  // namespace error_codes

namespace notice_codes {

/// An option was set, but does not apply.
inline constexpr Code kUnusedOption{"unused-option"};
/// A file left something open, such as its encoding or its axes, and a reading was chosen.
inline constexpr Code kAssumed{"assumed"};
/// A part of what was read was not used, or does not fit into what was written.
inline constexpr Code kLeftOut{"left-out"};
/// The points may not have been measured on this picture, or not in pixels.
inline constexpr Code kDoubtfulPoints{"doubtful-points"};
/// `points-size` could not be applied.
inline constexpr Code kPointsNotScaled{"points-not-scaled"};
/// The pairs could not support the model, so a simpler one took its place.
inline constexpr Code kSimplerModel{"simpler-model"};
/// Smoothing, shape or centres were changed so that the fit could be solved.
inline constexpr Code kAdjusted{"adjusted"};
/// The pairs are too few to tune by, or to tell outliers by.
inline constexpr Code kTooFewPairs{"too-few-pairs"};
/// Some pairs were rejected, or disagree with the rest.
inline constexpr Code kOutliers{"outliers"};
/// The warp does not pass through some pairs or border pins that should have been met.
inline constexpr Code kPairsNotMet{"pairs-not-met"};
/// `prevent-folds` changed the warp.
inline constexpr Code kFoldsPrevented{"folds-prevented"};
/// A region's fade folds the picture. Other folds get no notice: inspect_folds() finds them.
inline constexpr Code kFolds{"folds"};
/// Away from the pairs the warp is a guess, or swings widely.
inline constexpr Code kExtrapolated{"extrapolated"};
/// The output holds only a part of the picture.
inline constexpr Code kClipped{"clipped"};
/// The output holds none of the picture.
inline constexpr Code kEmptyResult{"empty-result"};
/// The output's top left corner is not the reference's.
inline constexpr Code kOwnOrigin{"own-origin"};
/// A picture's values were scaled to the full range of their type.
inline constexpr Code kValuesScaled{"values-scaled"};
/// Metadata that the warp makes untrue was copied as it is.
inline constexpr Code kStaleMetadata{"stale-metadata"};
/// The picture is a Bayer mosaic, whose colours a warp mixes.
inline constexpr Code kBayerMosaic{"bayer-mosaic"};
/// The pictures match, but the evidence is slight.
inline constexpr Code kWeakMatch{"weak-match"};
/// The pictures also match in another way than the one that was chosen.
inline constexpr Code kAmbiguousMatch{"ambiguous-match"};
/// The pictures match as they lie.
inline constexpr Code kNothingMoved{"nothing-moved"};

}  // namespace notice_codes
}  // namespace rubbersheet
