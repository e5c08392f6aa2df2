#include "io/geo/view.h"

#include <numbers>
#include <vector>

#include "geometry/spread.h"

namespace rubbersheet {
namespace {

constexpr double kRadiansInADegree = std::numbers::pi / 180;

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

}  // namespace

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

}  // namespace rubbersheet
