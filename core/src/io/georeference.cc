#include "io/georeference.h"

#include <array>
#include <limits>
#include <numbers>
#include <optional>
#include <span>
#include <vector>

#include "base/failure.h"
#include "base/limits.h"
#include "geometry/spread.h"
#include "io/request.h"
#include "rubbersheet/point_files.h"

namespace rubbersheet {
namespace {

constexpr double kRadiansInADegree = std::numbers::pi / 180;

struct MapView {
  bool north_first = false;
  bool degrees = false;
  /// A longitude below this gains 360.
  double cut = -std::numeric_limits<double>::infinity();
  /// The length of a unit eastward, over that of a unit northward.
  double shortening = 1;

  /// With y down, and one scale in both directions.
  Point flat(Point position) const;
};

Point MapView::flat(Point position) const {
  const double east = north_first ? position.y : position.x;
  return {shortening * (east < cut ? east + 360 : east),
          0 - (north_first ? position.x : position.y)};
}

bool could_be_degrees(std::span<const Point> positions, bool north_first) {
  return std::ranges::all_of(positions, [=](Point p) {
    return std::abs(north_first ? p.x : p.y) <= 90 && std::abs(north_first ? p.y : p.x) <= 360;
  });
}

// How well a shift, a scale and a turn take the sources onto a view.
struct Likeness {
  MapView view;
  /// The RMS miss, as a share of the points' spread.
  double misfit = 0;
  double turn = 0;
  /// Flat units to a pixel.
  double scale = 0;
  /// False if the sources lie on a line, where every view fits and only the turn tells.
  bool has_shape = false;

  bool beats(const Likeness& other, double margin) const {
    constexpr double kRounding = 1e-6;
    return has_shape ? misfit + kRounding < margin * other.misfit
                     : turn + kRadiansInADegree < margin * other.turn;
  }
};

Likeness likeness_of(const MapView& view, std::span<const Point> sources,
                     std::span<const Point> targets, double handedness = 1) {
  std::vector<Point> flat;
  for (const Point p : targets) flat.push_back(Matrix2{1, 0, 0, handedness} * view.flat(p));
  const Spread image = spread_of(sources);
  const Spread map = spread_of(flat);
  Point sum;
  for (std::size_t i = 0; i < flat.size(); ++i) {
    const Point s = sources[i] - image.centroid;
    const Point t = flat[i] - map.centroid;
    sum = sum + Point{dot(s, t), cross(s, t)};
  }
  const double agreement = length(sum) / (flat.size() * image.radius() * map.radius());
  constexpr double kThinnest = 0.03;
  return {view, std::sqrt(std::max(0.0, 1 - agreement * agreement)),
          std::abs(std::atan2(sum.y, sum.x)), map.radius() / image.radius(),
          image.minor > kThinnest * image.major};
}

// The points may straddle the meridian at which longitudes start again. It then lies in their
// widest gap.
Likeness best_in_degrees(bool north_first, std::span<const Point> sources,
                         std::span<const Point> targets) {
  std::vector<double> longitudes;
  double latitude = 0;
  for (const Point p : targets) {
    longitudes.push_back(north_first ? p.y : p.x);
    latitude += (north_first ? p.x : p.y) / static_cast<double>(targets.size());
  }
  constexpr double kShortest = 1e-3;  // At a pole.
  MapView view{.north_first = north_first,
               .degrees = true,
               .shortening = std::max(kShortest, std::cos(latitude * kRadiansInADegree))};
  const Likeness whole = likeness_of(view, sources, targets);
  std::ranges::sort(longitudes);
  if (longitudes.back() - longitudes.front() <= 180) return whole;
  std::size_t widest = 1;
  for (std::size_t i = 2; i < longitudes.size(); ++i) {
    if (longitudes[i] - longitudes[i - 1] > longitudes[widest] - longitudes[widest - 1]) widest = i;
  }
  view.cut = longitudes[widest];
  const Likeness unwrapped = likeness_of(view, sources, targets);
  return unwrapped.scale > 0 && unwrapped.beats(whole, 1) ? unwrapped : whole;
}

std::optional<Likeness> best_in_order(bool north_first, std::span<const Point> sources,
                                      std::span<const Point> targets, Units units) {
  std::optional<Likeness> round;
  if (units != Units::projected && could_be_degrees(targets, north_first))
    round = best_in_degrees(north_first, sources, targets);
  if (units == Units::degrees) return round;
  // A site plan in metres has numbers that degrees could have, and a shape that they could not.
  const Likeness plane = likeness_of({.north_first = north_first}, sources, targets);
  const double coarsest = plane.has_shape ? 0.5 : 0.005;
  constexpr double kClearly = 0.8;
  return round && round->scale < coarsest && round->beats(plane, kClearly) ? *round : plane;
}

std::optional<MapView> best_view(std::span<const Point> sources, std::span<const Point> targets,
                                 const MapUnits& units) {
  const std::optional<Likeness> usual = best_in_order(false, sources, targets, units.units);
  const std::optional<Likeness> swapped = best_in_order(true, sources, targets, units.units);
  if (!usual) return swapped ? std::optional(swapped->view) : std::nullopt;
  if (!swapped) return usual->view;
  // Sources whose y runs up are a mirror image too, but swapping lays their map on its side.
  const bool is_upright = swapped->turn < (swapped->has_shape ? 45 : 5) * kRadiansInADegree;
  const bool is_forced = swapped->view.degrees && !could_be_degrees(targets, false);
  const bool swaps =
      (is_forced || (is_upright && !units.axes_are_known)) && swapped->beats(*usual, 0.5);
  return swaps ? swapped->view : usual->view;
}

bool is_mirrored(const MapView& view, std::span<const Point> sources,
                 std::span<const Point> targets) {
  const Likeness mirrored = likeness_of(view, sources, targets, -1);
  return mirrored.has_shape && mirrored.beats(likeness_of(view, sources, targets), 0.5);
}

bool beats_pixels(const MapView& view, std::span<const Point> sources,
                  std::span<const Point> targets) {
  const Likeness as_map = likeness_of(view, sources, targets);
  const Likeness as_pixels = likeness_of({}, sources, targets, -1);
  // With north first, a map is not a mirror image of its pixels, but lies on its side.
  return view.north_first || as_map.beats(as_pixels, 0.5);
}

// The pairs in use.
struct Controls {
  /// With y down.
  std::vector<Point> sources;
  std::vector<Point> targets;
  bool was_negated = false;
  Spread image;
  Spread map;

  bool sets_a_scale() const { return image.radius() > 1e-6 && map.radius() > 1e-12; }
};

Point with_y_down(Point source, const Move& from_source) {
  return {source.x, 2 * from_source.shift.y - source.y};
}

Controls controls_of(std::span<const Pair> pairs, const Move& from_source) {
  Controls controls;
  for (const Pair& pair : pairs) {
    if (!pair.in_use()) continue;
    controls.sources.push_back(pair.source);
    controls.targets.push_back(pair.target);
  }
  controls.was_negated = spread_of(controls.sources).centroid.y < 0;
  if (controls.was_negated) {
    for (Point& source : controls.sources) source = with_y_down(source, from_source);
  }
  controls.image = spread_of(controls.sources);
  controls.map = spread_of(controls.targets);
  return controls;
}

Spread flat_spread(const MapView& view, const Controls& controls) {
  std::vector<Point> flat;
  for (const Point target : controls.targets) flat.push_back(view.flat(target));
  return spread_of(flat);
}

// The median, so that one slip of the keyboard does not count.
double usual_size(std::span<const Point> points) {
  std::vector<double> sizes;
  for (const Point p : points) sizes.push_back(std::max(std::abs(p.x), std::abs(p.y)));
  const auto middle = sizes.begin() + (std::ssize(sizes) - 1) / 2;
  std::ranges::nth_element(sizes, middle);
  return *middle;
}

// Map units are far larger than pixels, or far closer together, and y runs the other way.
bool values_are_of_a_map(const Controls& controls, const MapUnits& units) {
  if (!controls.sets_a_scale()) return false;
  const double near = usual_size(controls.sources);
  const double far = usual_size(controls.targets);
  if (near > limits::kOutputSide && far < limits::kOutputSide) {
    ask_for_option(
        "columns", error_code::kAmbiguousPoints,
        message("the sources lie beyond any picture. If map coordinates come first, set columns to "
                "name the pixels’ x and y first, such as 3,4,1,2."));
  }
  constexpr double kTimes = 20;
  constexpr double kLargePicture = 2e4;
  constexpr double kHugePicture = 1e5;
  const bool are_far =
      far > limits::kOutputSide ? far > 2 * near : far > std::max(kLargePicture, kTimes * near);
  const MapView view = *best_view(controls.sources, controls.targets, units);
  const bool are_close =
      far > 1.5 && controls.image.radius() > kTimes * flat_spread(view, controls).radius() &&
      (could_be_degrees(controls.targets, false) || could_be_degrees(controls.targets, true));
  if (!are_far && !are_close) return false;
  if (controls.was_negated) return true;
  const bool is_like_a_map = beats_pixels(view, controls.sources, controls.targets);
  const bool only_shifts = controls.sources.size() > 2 &&
                           std::abs(controls.map.radius() / controls.image.radius() - 1) < 0.01;
  if (!is_like_a_map && (far <= limits::kOutputSide || only_shifts)) return false;
  if (!is_like_a_map ||
      (are_far && far < (view.north_first ? limits::kOutputSide : kHugePicture))) {
    ask_for_option(
        "columns", error_code::kAmbiguousPoints,
        message("the targets could be map units, or pixels of a very large picture. Add units=map "
                "or units=pixels to columns."));
  }
  return true;
}

// A picture that has coordinates of its own gives its sources in those.
void check_sources_are_pixels(const Controls& controls, const MapUnits& units) {
  const bool are_degrees = units.units == Units::degrees &&
                           could_be_degrees(controls.sources, false) &&
                           std::abs(controls.image.centroid.x - controls.map.centroid.x) +
                                   std::abs(controls.image.centroid.y + controls.map.centroid.y) <
                               controls.map.radius() / 4;
  const bool is_fraction = usual_size(controls.sources) <= 1 && !units.negates_y;
  if ((units.negates_y && !controls.was_negated) || (controls.image.radius() < 2 && !is_fraction) ||
      controls.image.centroid.x < 0 || usual_size(controls.sources) > limits::kOutputSide ||
      are_degrees) {
    fail(error_code::kBadPoints,
         message("the source coordinates are not pixels. Georeference a copy of the image that has "
                 "no coordinates of its own."));
  }
}

std::string notice_of_frame(const MapFrame& frame, const MapView& view) {
  if (view.degrees) {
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

std::optional<MapFrame> place_map_points(std::span<Pair> pairs, const MapUnits& units,
                                         const Move& from_source, std::vector<Notice>& notices) {
  if (units.units == Units::pixels) return std::nullopt;
  const Controls controls = controls_of(pairs, from_source);
  if (units.units == Units::by_values && !values_are_of_a_map(controls, units)) return std::nullopt;
  const std::string too_few = message(
      "map coordinates need two enabled points in different places to set the map’s scale.");
  if (!controls.sets_a_scale()) fail(error_code::kDegeneratePairs, too_few);
  check_sources_are_pixels(controls, units);
  std::optional<MapView> view = best_view(controls.sources, controls.targets, units);
  const bool is_as_said = view.has_value();
  if (!is_as_said) {
    notices.push_back(
        {notice_code::kAssumed,
         message("The targets are too large to be degrees, and were taken for map units.")});
    view = best_view(controls.sources, controls.targets, {.units = Units::projected});
  }

  const Spread map = flat_spread(*view, controls);
  const double scale = map.radius() / controls.image.radius();
  if (!(scale > 0)) fail(error_code::kDegeneratePairs, too_few);
  for (Pair& pair : pairs) {
    if (pair.has_source && controls.was_negated)
      pair.source = with_y_down(pair.source, from_source);
    if (!pair.has_target) continue;
    pair.target = controls.image.centroid + (1 / scale) * (view->flat(pair.target) - map.centroid);
    // A point that was switched off may be anywhere.
    if (!pair.enabled && !(length(pair.target) <= limits::kCoordinate)) {
      pair.target = {};
      pair.has_target = false;
    }
  }
  const Point corner = map.centroid - scale * controls.image.centroid;
  MapFrame frame{{corner.x / view->shortening, 0 - corner.y},
                 {scale / view->shortening, -scale},
                 is_as_said ? units.system : ""};
  if (view->north_first)
    notices.push_back(
        {notice_code::kAssumed, message("The targets give north before east, and were swapped.")});
  if (is_mirrored(*view, controls.sources, controls.targets)) {
    notices.push_back(
        {notice_code::kDoubtfulPoints,
         message("The result is a mirror image. Check that the targets give east before north, and "
                 "that the sources are pixels, counted from the top.")});
  }
  notices.push_back({notice_code::kAssumed, notice_of_frame(frame, *view)});
  return frame;
}

Point pixel_at(const MapFrame& map, Point position, Units units) {
  Point offset = position - map.origin;
  // The picture starts at the origin, so little that matters lies to the west of it.
  if (units == Units::degrees) offset.x -= 360 * std::floor((offset.x + 45) / 360);
  return {offset.x / map.pixel.x, offset.y / map.pixel.y};
}

Result<MapFrame> place_map(const MapFrame& map, const Options& options,
                           const std::optional<Rect>& input) {
  return guarded([&] {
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
