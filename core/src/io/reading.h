// What the reader of every format returns: the file's own numbers, and what they mean. load.cc then
// converts them to our convention.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "rubbersheet/placement.h"
#include "rubbersheet/points.h"

namespace rubbersheet {

inline constexpr Point kHalfPixel{0.5, 0.5};
/// To our convention from a format that calls the top-left pixel's centre (0, 0).
inline constexpr Move kFromZeroBased{.shift = kHalfPixel};
/// The same from 3D Slicer's RAS axes (right, anterior, superior). A flat picture has its x along
/// "left" and its y along "posterior", so both are reversed.
inline constexpr Move kFromRas{{-1, 0, 0, -1}, kHalfPixel};

/// The first line of the CSV that we write, by which the readers know it again.
inline constexpr std::string_view kOwnCsvHeader =
    "source_x,source_y,target_x,target_y,name,enabled,weight";

inline constexpr const char* kWgs84 = "EPSG:4326";

enum class Units {
  pixels,
  unstated,   ///< The file does not say. They are pixels, unless the numbers can only be a map's.
  map,        ///< Either `projected` or `degrees`; the numbers have to show which.
  projected,  ///< Metres, feet or the like, with one scale in both directions.
  degrees,
};

/// What a file says about the units of its targets.
struct MapUnits {
  Units units = Units::pixels;
  /// False if nothing says that east comes before north.
  bool axes_are_known = true;
  /// The format writes a pixel's y as a negative number, so sources with a positive y are not
  /// pixels.
  bool negates_y = false;
  /// The coordinate system, as in MapFrame.
  std::string system = {};

  /// True if the file or the user has said that these are map coordinates.
  bool is_on_map() const { return units != Units::pixels && units != Units::unstated; }
};

/// A point in a file that describes one image.
struct Landmark {
  /// Empty if it has not been placed.
  std::optional<Point> position;
  std::string name = {};
  bool enabled = true;
  /// The label by which it is paired if it has no name.
  std::string id = {};
};

/// The contents of a file. It holds either pairs or the landmarks of one image, never both.
struct Reading {
  /// What the file was taken for, worded to follow "read as".
  std::string description = {};
  /// From the file's numbers to our convention, in the source image and in the target image.
  Move from_source = {};
  Move from_target = from_source;
  std::vector<Pair> pairs = {};
  std::vector<Landmark> landmarks = {};
  std::vector<Notice> notices = {};
  /// The units of the targets, or of the landmarks.
  MapUnits map = {};
  /// For each row of nothing but separators, the number of landmarks above it.
  std::vector<std::size_t> empty_rows = {};
  /// The format always gives y before x.
  bool gives_y_first = false;
  bool is_table = false;
  bool is_points_text = false;
};

/// For formats with a third coordinate: checks that all points lie in one slice.
class SliceCheck {
 public:
  /// False if `z` differs from the first one given by more than a file's rounding.
  bool allows(double z) {
    if (!first_) first_ = z;
    return std::abs(z - *first_) <= 1e-3;
  }

 private:
  std::optional<double> first_;
};

/// Joins the landmarks of two images into pairs, by label or by row. pairing.cc has the rules.
std::vector<Pair> pair_landmarks(const Reading& sources, const Reading& targets,
                                 std::vector<Notice>& notices);

}  // namespace rubbersheet
