// Carrying pairs, and the options that are measured in pixels, to a picture of another size.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "rubbersheet/geometry.h"
#include "rubbersheet/options.h"
#include "rubbersheet/points.h"
#include "rubbersheet/result.h"

namespace rubbersheet {

/// The move that lays `from`, which must not be empty, onto `to`.
RUBBERSHEET_API Move stretch_onto(const Rect& from, const Rect& to);

/// The bounds of the moved rectangle, with each edge rounded to the nearest pixel. Never empty.
RUBBERSHEET_API Rect moved_rect(const Rect& rect, const Move& move);

/// True if one could be the other after scaling, given that sizes are rounded to whole pixels.
RUBBERSHEET_API bool same_proportions(const Rect& a, const Rect& b);

/// The size in the form of Options::points_size.
RUBBERSHEET_API std::string size_text(const Rect& rect);

struct Placed {
  std::vector<Pair> pairs;
  Options options;
  /// Not empty if the pairs had to stay where they were.
  std::string notice = {};
  static constexpr Code kNoticeCode = notice_codes::kPointsNotScaled;
};

/// The same warp for a picture that has been moved. Both ends of each pair move, and so do `region`
/// and a custom extent. `shape`, `spacing`, `outlier_distance` and `feather` take the mean scale.
RUBBERSHEET_API Placed moved_with(const Move& move, std::span<const Pair> pairs, Options options);

/// Applies Options::points_size for a picture that covers `input`, and clears it. Call this between
/// load_points() and fit(), and use the options that it returns from then on.
RUBBERSHEET_API Result<Placed> place_points(std::span<const Pair> pairs, const Options& options,
                                            const std::optional<Rect>& input);

/// The same for pairs whose sources are on one picture and whose targets are on another, as in a
/// morph. The options are placed on the first.
RUBBERSHEET_API Result<Placed> place_points_on_both(std::span<const Pair> pairs,
                                                    const Options& options, const Rect& first,
                                                    const Rect& second);

}  // namespace rubbersheet
