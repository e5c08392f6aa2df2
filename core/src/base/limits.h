// What the core accepts. Options come from strangers' files, so all work and memory is bounded.
// docs/limits.md states these figures.
#pragma once

#include <cstddef>

#include "base/failure.h"

namespace rubbersheet::limits {

inline constexpr std::size_t kTextBytes = std::size_t{16} << 20;
inline constexpr std::size_t kPositionBytes = std::size_t{128} << 20;
inline constexpr std::size_t kPairs = 200'000;
inline constexpr std::size_t kRegionCorners = 500'000;
inline constexpr std::size_t kTableCells = 4'000'000;
inline constexpr std::size_t kDenseCentres = 10'000;
/// For r-log-r where its system is not definite, which takes a slower solver.
inline constexpr std::ptrdiff_t kIndefiniteCentres = 4000;
/// Pairs of points within a compact kernel's reach, and the numbers in their factorisation.
inline constexpr double kSparseEntries = 1e7;
inline constexpr double kSparseFactorEntries = 1.3e8;
/// Counted as base/execution.h does: all of a fit, and what its first attempt alone may need. The
/// rest is for outliers, tuning and repairs.
inline constexpr double kFitSeconds = 13;
inline constexpr double kFirstFitSeconds = 9;
/// Control points of a B-spline grid, and of one that has to be fitted many times.
inline constexpr double kControls = 120'000;
inline constexpr double kRefittedControls = 16'000;
/// Beyond this, prevent-folds smooths and does not compose steps, unless the kernel is compact.
inline constexpr std::size_t kSteppedPairs = 1500;
/// A larger picture is binned down to this for matching, and one beyond the second is refused.
inline constexpr double kMatchedPixels = 64e6;
inline constexpr double kMatchableInput = 4e9;
inline constexpr double kCoordinate = 1e8;
inline constexpr double kWeight = 1e12;
/// GIMP's own largest image.
inline constexpr int kOutputSide = 524'288;
/// For outputs larger than their input.
inline constexpr double kOutputPixels = 2e9;

}  // namespace rubbersheet::limits

namespace rubbersheet {

/// Fails past limits::kPairs.
inline void check_pair_count(std::size_t count) {
  if (count <= limits::kPairs) return;
  fail(error_codes::kTooLarge,
       message("There are more than {0} pairs. Thin them out to that many.", limits::kPairs));
}

}  // namespace rubbersheet
