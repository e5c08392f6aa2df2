// What the names of columns mean. A name such as `src_x` has an axis (x), and a word (src) that
// says to which side of the pair it belongs.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/reading.h"

namespace rubbersheet {

/// Keeps only ASCII letters, digits and primes, in lower case, and drops a unit: "Source X (px)"
/// becomes "sourcex".
std::string normalised_name(std::string_view cell);

/// The columns of one image's points, or of a map's.
struct NamedSide {
  /// What their names have besides the axis, such as "source".
  std::string word;
  /// Of two sides, the one of lower rank is the source. Empty if the word does not say.
  std::optional<int> rank;
  /// The columns for x and for y. Names may repeat.
  std::array<std::vector<std::size_t>, 2> columns = {};
  Units units = Units::unstated;
};

/// Ranks order the words from source to target. Plain x and y lie between, because they are the
/// target beside `source_x` and the source beside `target_x`. "0" and "1" take the odd ranks.
inline constexpr int kSourceRank = 0;
inline constexpr int kPlainRank = 2;
inline constexpr int kTargetRank = 4;

struct NamedSides {
  /// Named x and y, alone or with a word that has a rank. They are sorted by rank.
  std::vector<NamedSide> known;
  /// Named x and y with some other word, in the order of their columns.
  std::vector<NamedSide> unknown;
  /// Longitude and latitude, or easting and northing.
  std::vector<NamedSide> ground;
  /// Column and row, or pixel and line.
  std::vector<NamedSide> grid;
};

/// The sides that have both an x and a y among `names`, which are normalised.
NamedSides sides_in(std::span<const std::string> names);

/// The column of the first name in the space-separated `list` that is among `names`.
std::optional<std::size_t> column_among(std::span<const std::string> names, std::string_view list);

/// True for names such as V1, V2, V3 or 0, 1, 2, which programs give to unnamed columns.
bool are_default_names(std::span<const std::string> names);

/// "true", "0", "yes" and the like, in the languages of common spreadsheets.
std::optional<bool> parse_boolean(std::string_view cell);

}  // namespace rubbersheet
