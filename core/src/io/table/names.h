// What the names of columns mean.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/reading.h"

namespace rubbersheet {

/// "Source X (px)" becomes "sourcex".
std::string bare_name(std::string_view cell);

/// The columns of one image's points, or of a map's.
struct NamedSide {
  /// What their names have besides the axis, such as "source".
  std::string word;
  /// Of two sides, the one of lower rank is the source. Empty if the word does not say.
  std::optional<int> rank;
  /// The columns for x and for y. Names may repeat.
  std::array<std::vector<std::size_t>, 2> columns = {};
  Units units = Units::by_values;
};

inline constexpr int kSourceRank = 0;
inline constexpr int kPlainRank = 2;
inline constexpr int kTargetRank = 4;

struct NamedSides {
  /// Named after x and y, with a word that says which side they are, by rank.
  std::vector<NamedSide> known;
  /// With some other word.
  std::vector<NamedSide> unknown;
  /// Longitude and latitude, or easting and northing.
  std::vector<NamedSide> ground;
  /// Column and row, or pixel and line.
  std::vector<NamedSide> grid;
};

/// Those that have both an x and a y among `names`, which are bare.
NamedSides sides_in(std::span<const std::string> names);

/// The first of the names in `list` that is there.
std::optional<std::size_t> column_among(std::span<const std::string> names, std::string_view list);

/// True for the likes of V1, V2, V3, which programs give to columns that have no names.
bool are_stock_names(std::span<const std::string> names);

/// "true", "0", "yes" and the like, in the languages of common spreadsheets.
std::optional<bool> truth_of(std::string_view cell);

}  // namespace rubbersheet
