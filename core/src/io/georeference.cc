// Map coordinates are laid flat with north up, degrees by the equirectangular projection about the
// points' mean latitude, and then scaled to pixels.
//
// A file may leave open whether its targets are map units at all, whether they are degrees, and
// whether north comes first. A scanned map is roughly a scaled and rotated copy of the ground. So
// each candidate is scored by a least-squares similarity fit (Procrustes analysis) from the
// sources, and one that fits clearly better is taken.
#include "io/georeference.h"

#include <array>
#include <limits>
#include <numbers>
#include <optional>
#include <span>
#include <vector>

#include "base/failure.h"
#include "base/limits.h"
#include "geometry/statistics.h"
#include "io/request.h"
#include "rubbersheet/point_files.h"

namespace rubbersheet {
namespace {

constexpr double kRadiansInADegree = std::numbers::pi / 180;

// One way to take map coordinates for positions in a picture that has north up.
struct MapProjection {
  bool north_first = false;
  bool degrees = false;
  /// Longitudes below this have 360 added, which keeps a map across the antimeridian in one piece.
  double wrap_below = -std::numeric_limits<double>::infinity();
  /// The length of a unit eastward, over that of a unit northward: for degrees, the latitude's
  /// cosine.
  double east_scale = 1;

  /// The result has y down, and one scale in both directions.
  Point project(Point position) const {
    const double east = north_first ? position.y : position.x;
    // Subtracting from 0, unlike negating, never gives -0.
    return {east_scale * (east < wrap_below ? east + 360 : east),
            0 - (north_first ? position.x : position.y)};
  }
};

// True if all are in the range of a longitude and a latitude, in that order unless `north_first`.
bool could_be_degrees(std::span<const Point> positions, bool north_first) {
  return std::ranges::all_of(positions, [=](Point p) {
    return std::abs(north_first ? p.x : p.y) <= 90 && std::abs(north_first ? p.y : p.x) <= 360;
  });
}

// How well a shift, a scale and a rotation take the sources onto the projected targets.
struct ProcrustesFit {
  MapProjection projection;
  /// The RMS residual, as a fraction of the targets' spread.
  double residual = 0;
  /// In radians, without its sign.
  double rotation = 0;
  /// Projected units for each pixel.
  double scale = 0;
  /// False if the sources are nearly collinear. Any projection then fits, and only the rotation
  /// tells them apart.
  bool is_two_dimensional = false;

  /// True if the residual, or else the rotation, is less than `margin` times the other's.
  bool is_better_than(const ProcrustesFit& other, double margin) const {
    constexpr double kRounding = 1e-6;
    return is_two_dimensional ? residual + kRounding < margin * other.residual
                              : rotation + kRadiansInADegree < margin * other.rotation;
  }
};

// A `handedness` of -1 fits the mirror image of the projected targets.
ProcrustesFit procrustes_fit(const MapProjection& projection, std::span<const Point> sources,
                             std::span<const Point> targets, double handedness = 1) {
  std::vector<Point> projected;
  for (const Point p : targets)
    projected.push_back(Matrix2{1, 0, 0, handedness} * projection.project(p));
  const PrincipalAxes image = principal_axes(sources);
  const PrincipalAxes map = principal_axes(projected);
  Point sum;
  for (std::size_t i = 0; i < projected.size(); ++i) {
    const Point s = sources[i] - image.centroid;
    const Point t = projected[i] - map.centroid;
    sum = sum + Point{dot(s, t), cross(s, t)};
  }
  const double correlation = length(sum) / (projected.size() * image.radius() * map.radius());
  constexpr double kThinnest = 0.03;
  return {projection, std::sqrt(std::max(0.0, 1 - correlation * correlation)),
          std::abs(std::atan2(sum.y, sum.x)), map.radius() / image.radius(),
          image.minor > kThinnest * image.major};
}

// Longitudes that span over 180° may straddle the meridian at which they start again. So they are
// also tried unwrapped at their widest gap.
ProcrustesFit fit_in_degrees(bool north_first, std::span<const Point> sources,
                             std::span<const Point> targets) {
  std::vector<double> longitudes;
  double latitude = 0;
  for (const Point p : targets) {
    longitudes.push_back(north_first ? p.y : p.x);
    latitude += (north_first ? p.x : p.y) / static_cast<double>(targets.size());
  }
  constexpr double kShortest = 1e-3;  // Keeps the scale above 0 at a pole.
  MapProjection projection{
      .north_first = north_first,
      .degrees = true,
      .east_scale = std::max(kShortest, std::cos(latitude * kRadiansInADegree))};
  const ProcrustesFit whole = procrustes_fit(projection, sources, targets);
  std::ranges::sort(longitudes);
  if (longitudes.back() - longitudes.front() <= 180) return whole;
  std::size_t widest = 1;
  for (std::size_t i = 2; i < longitudes.size(); ++i) {
    if (longitudes[i] - longitudes[i - 1] > longitudes[widest] - longitudes[widest - 1]) widest = i;
  }
  projection.wrap_below = longitudes[widest];
  const ProcrustesFit unwrapped = procrustes_fit(projection, sources, targets);
  return unwrapped.scale > 0 && unwrapped.is_better_than(whole, 1) ? unwrapped : whole;
}

// The better of degrees and projected units, as far as `units` allows both. Empty if it demands
// degrees, and the numbers are out of their range.
std::optional<ProcrustesFit> fit_with_axis_order(bool north_first, std::span<const Point> sources,
                                                 std::span<const Point> targets, Units units) {
  std::optional<ProcrustesFit> in_degrees;
  if (units != Units::projected && could_be_degrees(targets, north_first))
    in_degrees = fit_in_degrees(north_first, sources, targets);
  if (units == Units::degrees) return in_degrees;
  // A site plan in metres can have numbers in the range of degrees. So degrees are chosen only if
  // they fit clearly better, and give a scale that a real map could have.
  const ProcrustesFit in_plane = procrustes_fit({.north_first = north_first}, sources, targets);
  const double most_degrees_per_pixel = in_plane.is_two_dimensional ? 0.5 : 0.005;
  constexpr double kMargin = 0.8;
  return in_degrees && in_degrees->scale < most_degrees_per_pixel &&
                 in_degrees->is_better_than(in_plane, kMargin)
             ? *in_degrees
             : in_plane;
}

// The projection under which `targets` are most like `sources`, which are in pixels. Neither may be
// all in one place. Empty if the targets are said to be degrees and cannot be.
std::optional<MapProjection> best_projection(std::span<const Point> sources,
                                             std::span<const Point> targets,
                                             const MapUnits& units) {
  const std::optional<ProcrustesFit> usual =
      fit_with_axis_order(false, sources, targets, units.units);
  const std::optional<ProcrustesFit> swapped =
      fit_with_axis_order(true, sources, targets, units.units);
  if (!usual) return swapped ? std::optional(swapped->projection) : std::nullopt;
  if (!swapped) return usual->projection;
  // Swapping the axes undoes any mirror image, including one that comes from sources whose y runs
  // up. But it leaves such a map on its side, so the swap is accepted only if the map is upright.
  const bool is_upright =
      swapped->rotation < (swapped->is_two_dimensional ? 45 : 5) * kRadiansInADegree;
  const bool is_forced = swapped->projection.degrees && !could_be_degrees(targets, false);
  const bool swaps =
      (is_forced || (is_upright && !units.axes_are_known)) && swapped->is_better_than(*usual, 0.5);
  return swaps ? swapped->projection : usual->projection;
}

// True if the sources are clearly more like the mirror image of the projected targets.
bool is_mirrored(const MapProjection& projection, std::span<const Point> sources,
                 std::span<const Point> targets) {
  const ProcrustesFit mirrored = procrustes_fit(projection, sources, targets, -1);
  return mirrored.is_two_dimensional &&
         mirrored.is_better_than(procrustes_fit(projection, sources, targets), 0.5);
}

// True if the targets are more like the sources when projected than when taken for pixels.
bool fits_better_than_pixels(const MapProjection& projection, std::span<const Point> sources,
                             std::span<const Point> targets) {
  const ProcrustesFit as_map = procrustes_fit(projection, sources, targets);
  const ProcrustesFit as_pixels = procrustes_fit({}, sources, targets, -1);
  // The test relies on a map being the mirror image of its pixels. With north first it is only
  // rotated, so both readings fit alike, and the projection stands.
  return projection.north_first || as_map.is_better_than(as_pixels, 0.5);
}

// The pairs that are in use, and the spread of each side.
struct GroundControls {
  /// With y down.
  std::vector<Point> sources;
  std::vector<Point> targets;
  /// The file gave the sources' y as negative numbers.
  bool was_negated = false;
  PrincipalAxes image;
  PrincipalAxes map;

  bool sets_a_scale() const { return image.radius() > 1e-6 && map.radius() > 1e-12; }
};

// Negates the y that the file gave, allowing for the shift that has been applied to it since.
Point with_y_down(Point source, const Move& from_source) {
  return {source.x, 2 * from_source.shift.y - source.y};
}

GroundControls ground_controls_of(std::span<const Pair> pairs, const Move& from_source) {
  GroundControls controls;
  for (const Pair& pair : pairs) {
    if (!pair.in_use()) continue;
    controls.sources.push_back(pair.source);
    controls.targets.push_back(pair.target);
  }
  controls.was_negated = principal_axes(controls.sources).centroid.y < 0;
  if (controls.was_negated) {
    for (Point& source : controls.sources) source = with_y_down(source, from_source);
  }
  controls.image = principal_axes(controls.sources);
  controls.map = principal_axes(controls.targets);
  return controls;
}

PrincipalAxes projected_spread(const MapProjection& projection, const GroundControls& controls) {
  std::vector<Point> projected;
  for (const Point target : controls.targets) projected.push_back(projection.project(target));
  return principal_axes(projected);
}

// The median is taken so that one mistyped number does not count.
double median_magnitude(std::span<const Point> points) {
  std::vector<double> sizes;
  for (const Point p : points) sizes.push_back(std::max(std::abs(p.x), std::abs(p.y)));
  const auto middle = sizes.begin() + (std::ssize(sizes) - 1) / 2;
  std::ranges::nth_element(sizes, middle);
  return *middle;
}

// For a file that does not state its units. Map coordinates are far larger than pixels or, as
// degrees, far closer together, and their y runs the other way. Asks for `columns` where they could
// be either.
bool look_like_map_units(const GroundControls& controls, const MapUnits& units) {
  if (!controls.sets_a_scale()) return false;
  const double source_size = median_magnitude(controls.sources);
  const double target_size = median_magnitude(controls.targets);
  if (source_size > limits::kOutputSide && target_size < limits::kOutputSide) {
    ask_for_option(
        "columns", error_codes::kAmbiguousPoints,
        message("the sources lie beyond any picture. If map coordinates come first, set columns to "
                "name the pixels’ x and y first, such as 3,4,1,2."));
  }
  constexpr double kLeastRatio = 20;
  constexpr double kLargePicture = 2e4;
  constexpr double kHugePicture = 1e5;
  const bool are_large = target_size > limits::kOutputSide
                             ? target_size > 2 * source_size
                             : target_size > std::max(kLargePicture, kLeastRatio * source_size);
  const MapProjection projection = *best_projection(controls.sources, controls.targets, units);
  // Targets up to 1.5 are more likely fractions of a picture than degrees.
  const bool are_close =
      target_size > 1.5 &&
      controls.image.radius() > kLeastRatio * projected_spread(projection, controls).radius() &&
      (could_be_degrees(controls.targets, false) || could_be_degrees(controls.targets, true));
  if (!are_large && !are_close) return false;
  if (controls.was_negated) return true;
  const bool is_like_a_map =
      fits_better_than_pixels(projection, controls.sources, controls.targets);
  const bool only_shifts = controls.sources.size() > 2 &&
                           std::abs(controls.map.radius() / controls.image.radius() - 1) < 0.01;
  if (!is_like_a_map && (target_size <= limits::kOutputSide || only_shifts)) return false;
  if (!is_like_a_map ||
      (are_large && target_size < (projection.north_first ? limits::kOutputSide : kHugePicture))) {
    ask_for_option(
        "columns", error_codes::kAmbiguousPoints,
        message("the targets could be map units, or pixels of a very large picture. Add units=map "
                "or units=pixels to columns."));
  }
  return true;
}

// If the picture was georeferenced already, a GIS writes the sources in its map coordinates, and we
// cannot get pixels back from those. Fails on any sign of that.
void check_sources_are_pixels(const GroundControls& controls, const MapUnits& units) {
  const bool are_degrees = units.units == Units::degrees &&
                           could_be_degrees(controls.sources, false) &&
                           std::abs(controls.image.centroid.x - controls.map.centroid.x) +
                                   std::abs(controls.image.centroid.y + controls.map.centroid.y) <
                               controls.map.radius() / 4;
  const bool is_fraction = median_magnitude(controls.sources) <= 1 && !units.negates_y;
  if ((units.negates_y && !controls.was_negated) || (controls.image.radius() < 2 && !is_fraction) ||
      controls.image.centroid.x < 0 || median_magnitude(controls.sources) > limits::kOutputSide ||
      are_degrees) {
    fail(error_codes::kBadPoints,
         message("the source coordinates are not pixels. Georeference a copy of the image that has "
                 "no coordinates of its own."));
  }
}

std::string notice_of_frame(const MapFrame& frame, const MapProjection& projection) {
  if (projection.degrees) {
    return message(
        "One output pixel is {0} degrees of longitude by {1} of latitude, and the output’s "
        "top-left corner is at longitude {2}, latitude {3}, with north up.",
        exact_text(frame.pixel.x), exact_text(-frame.pixel.y), exact_text(frame.origin.x),
        exact_text(frame.origin.y));
  }
  return message(
      "One output pixel is {0} map units, and the output’s top-left corner "
      "is at map position ({1}, {2}), with north up.",
      exact_text(frame.pixel.x), exact_text(frame.origin.x), exact_text(frame.origin.y));
}

Point position_at(const MapFrame& map, Point p) {
  return map.origin + Point{map.pixel.x * p.x, map.pixel.y * p.y};
}

}  // namespace

std::optional<MapFrame> map_targets_to_pixels(std::span<Pair> pairs, const MapUnits& units,
                                              const Move& from_source,
                                              std::vector<Notice>& notices) {
  if (units.units == Units::pixels) return std::nullopt;
  const GroundControls controls = ground_controls_of(pairs, from_source);
  if (units.units == Units::unstated && !look_like_map_units(controls, units)) return std::nullopt;
  const std::string too_few = message(
      "map coordinates need two enabled points in different places to set the map’s scale.");
  if (!controls.sets_a_scale()) fail(error_codes::kDegeneratePairs, too_few);
  check_sources_are_pixels(controls, units);
  std::optional<MapProjection> projection =
      best_projection(controls.sources, controls.targets, units);
  const bool units_are_possible = projection.has_value();
  if (!units_are_possible) {
    notices.push_back(
        {notice_codes::kAssumed,
         message("The targets are too large to be degrees, and were taken for map units.")});
    projection = best_projection(controls.sources, controls.targets, {.units = Units::projected});
  }

  const PrincipalAxes map = projected_spread(*projection, controls);
  const double scale = map.radius() / controls.image.radius();
  if (!(scale > 0)) fail(error_codes::kDegeneratePairs, too_few);
  for (Pair& pair : pairs) {
    if (pair.has_source && controls.was_negated)
      pair.source = with_y_down(pair.source, from_source);
    if (!pair.has_target) continue;
    pair.target =
        controls.image.centroid + (1 / scale) * (projection->project(pair.target) - map.centroid);
    // A disabled pair may be a gross mistake, which should not make the whole file fail.
    if (!pair.enabled && !(length(pair.target) <= limits::kCoordinate)) {
      pair.target = {};
      pair.has_target = false;
    }
  }
  const Point corner = map.centroid - scale * controls.image.centroid;
  MapFrame frame{{corner.x / projection->east_scale, 0 - corner.y},
                 {scale / projection->east_scale, -scale},
                 units_are_possible ? units.system : ""};
  if (projection->north_first)
    notices.push_back(
        {notice_codes::kAssumed, message("The targets give north before east, and were swapped.")});
  if (is_mirrored(*projection, controls.sources, controls.targets)) {
    notices.push_back(
        {notice_codes::kDoubtfulPoints,
         message("The result is a mirror image. Check that the targets give east before north, and "
                 "that the sources are pixels, counted from the top.")});
  }
  notices.push_back({notice_codes::kAssumed, notice_of_frame(frame, *projection)});
  return frame;
}

Point pixel_at(const MapFrame& map, Point position, Units units) {
  Point offset = position - map.origin;
  // The origin is the picture's left edge, so longitudes are wrapped to lie from 45° west of it to
  // 315° east.
  if (units == Units::degrees) offset.x -= 360 * std::floor((offset.x + 45) / 360);
  return {offset.x / map.pixel.x, offset.y / map.pixel.y};
}

Result<MapFrame> place_map(const MapFrame& map, const Options& options,
                           const std::optional<Rect>& input) {
  return guarded([&] {
    // Placing only scales and shifts each axis, so one pair reveals both.
    const std::array probe{Pair{{0, 0}, {1, 1}}};
    const Pair moved = unwrap(place_points(probe, options, input)).pairs[0];
    const Point scale = moved.target - moved.source;
    MapFrame placed{map.origin, {map.pixel.x / scale.x, map.pixel.y / scale.y}, map.system};
    placed.origin = position_at(placed, Point{} - moved.source);
    return placed;
  });
}

std::string world_file_text(const MapFrame& map, const Rect& output) {
  const Point first_centre = position_at(map, {output.x + 0.5, output.y + 0.5});
  std::string text;
  for (const double value : {map.pixel.x, 0.0, 0.0, map.pixel.y, first_centre.x, first_centre.y})
    text += exact_text(value) + '\n';
  return text;
}

}  // namespace rubbersheet
