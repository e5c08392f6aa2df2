#include "match/stars/centroid.h"

#include <numbers>
#include <set>

#include "geometry/box.h"
#include "geometry/statistics.h"

namespace rubbersheet {
namespace {

using Eigen::Index;

// The radius of the window, and that of the ring on which the background is read, in standard
// deviations.
constexpr double kWindowReach = 3.3;
constexpr double kSkyRing = 3.8;

// The level of the sky around a spot, and how much it varies.
struct Background {
  double level;
  double roughness;
  /// The most by which the sky is raised on two opposite sides at once.
  double ridge;
};

template <std::size_t kCount>
double nth_of(std::array<double, kCount> values, std::size_t count, double share) {
  const auto at =
      values.begin() + static_cast<std::ptrdiff_t>(share * static_cast<double>(count - 1));
  std::nth_element(values.begin(), at, values.begin() + static_cast<std::ptrdiff_t>(count));
  return *at;
}

// Samples a ring around the spot. It uses quantiles, so that a neighbouring star has no effect.
std::optional<Background> background_around(const GreyPlane& plane, const Spot& spot) {
  constexpr std::size_t kSamples = 32;
  static const auto directions = [] {
    std::array<Point, kSamples> all;
    for (std::size_t i = 0; i < kSamples; ++i) {
      const double angle = 2 * std::numbers::pi * static_cast<double>(i) / kSamples;
      all[i] = (i % 2 == 0 ? kSkyRing : kSkyRing + 1) * Point{std::cos(angle), std::sin(angle)};
    }
    return all;
  }();
  const double a = std::sqrt(spot.shape.xx);
  const Matrix2 root{a, 0, spot.shape.xy / a, std::sqrt(determinant(spot.shape)) / a};
  std::array<double, kSamples> values{};
  std::array<double, kSamples> around{};
  around.fill(-kInfinity);
  std::size_t count = 0;
  for (std::size_t i = 0; i < kSamples; ++i) {
    const Point p = spot.position + root * directions[i];
    if (!(p.x >= 0 && p.y >= 0 && p.x < static_cast<double>(plane.rows()) &&
          p.y < static_cast<double>(plane.cols())))
      continue;
    const float value = plane(static_cast<Index>(p.x), static_cast<Index>(p.y));
    if (!std::isnan(value)) values[count++] = around[i] = value;
  }
  if (count < kSamples / 2) return std::nullopt;
  const double level = nth_of(values, count, 0.5);
  double ridge = 0;
  for (std::size_t i = 0; i < kSamples / 2; ++i)
    ridge = std::max(ridge, std::min(around[i], around[i + kSamples / 2]) - level);
  return Background{level, nth_of(values, count, 0.85) - nth_of(values, count, 0.15), ridge};
}

struct WindowSums {
  double light = 0;
  double window_squared = 0;
  Point first;
  Matrix2 second{0, 0, 0, 0};
};

// The moments of the light under the window. Empty if the window's core reaches past the picture.
std::optional<WindowSums> sums_in(const GreyPlane& plane, const Spot& spot,
                                  const Background& background) {
  constexpr double kCore = 2.2;
  const Point deviation{std::sqrt(spot.shape.xx), std::sqrt(spot.shape.yy)};
  const Box whole{{}, {static_cast<double>(plane.rows()), static_cast<double>(plane.cols())}};
  if (!whole.contains(spot.position - kCore * deviation) ||
      !whole.contains(spot.position + kCore * deviation))
    return std::nullopt;
  const Point low = whole.nearest(spot.position - kWindowReach * deviation);
  const Point high = whole.nearest(spot.position + kWindowReach * deviation);
  const Matrix2 metric = inverse(spot.shape);
  // This is subtracted so that the window falls continuously to 0 at its rim.
  const double rim = std::exp(-kWindowReach * kWindowReach / 2);
  WindowSums sums;
  for (auto y = static_cast<Index>(low.y); static_cast<double>(y) < high.y; ++y) {
    for (auto x = static_cast<Index>(low.x); static_cast<double>(x) < high.x; ++x) {
      const Point d =
          Point{static_cast<double>(x) + 0.5, static_cast<double>(y) + 0.5} - spot.position;
      const double square = dot(d, metric * d);
      if (square >= kWindowReach * kWindowReach) continue;
      const double window = std::exp(static_cast<float>(-square / 2)) - rim;
      const double light = window * (plane(x, y) - background.level);
      sums.light += light;
      sums.window_squared += window * window;
      sums.first = sums.first + light * d;
      add_outer_product(sums.second, d, light * d);
    }
  }
  return sums.light > 0 ? std::optional(sums) : std::nullopt;
}

// Widens a window to a least variance, because a narrower one would be biased by the pixel grid.
Matrix2 with_least_variance(Matrix2 shape) {
  constexpr double kLeastVariance = 0.9;
  const double narrowest =
      (shape.xx + shape.yy) / 2 - length({(shape.xx - shape.yy) / 2, shape.xy});
  const double more = std::max(0.0, kLeastVariance - narrowest);
  return {shape.xx + more, shape.xy, shape.xy, shape.yy + more};
}

bool has_flat_top(const GreyPlane& plane, Point position, double background) {
  constexpr double kLevel = 0.97;
  const auto top =
      plane.block<3, 3>(static_cast<Index>(position.x) - 1, static_cast<Index>(position.y) - 1) -
      static_cast<float>(background);
  return (top > static_cast<float>(kLevel) * top.maxCoeff()).count() > 4;
}

}  // namespace

double major_sigma(const Matrix2& shape) {
  return std::sqrt((shape.xx + shape.yy) / 2 + length({(shape.xx - shape.yy) / 2, shape.xy}));
}

std::optional<Spot> half_maximum_spot(const GreyPlane& plane, Point peak, int reach) {
  using Pixel = std::pair<Index, Index>;
  const Pixel top{static_cast<Index>(peak.x), static_cast<Index>(peak.y)};
  const double wide = std::pow(reach / 8.0, 2);
  const std::optional<Background> background = background_around(plane, {peak, {wide, 0, 0, wide}});
  const auto inside = [&](const Pixel& p) {
    return p.first > 0 && p.second > 0 && p.first + 1 < plane.rows() &&
           p.second + 1 < plane.cols() &&
           std::max(std::abs(p.first - top.first), std::abs(p.second - top.second)) < reach;
  };
  if (!background || !inside(top)) return std::nullopt;
  // Heights are means of 3 by 3 pixels, because noise would otherwise break up a faint trail.
  const auto height = [&](const Pixel& p) {
    return plane.block<3, 3>(p.first - 1, p.second - 1).mean() - background->level;
  };
  const double half = height(top) / 2;
  if (!(half > 0)) return std::nullopt;
  std::set<Pixel> seen{top};
  std::vector<Point> lit;
  for (std::vector<Pixel> pending{top}; !pending.empty();) {
    const Pixel p = pending.back();
    pending.pop_back();
    if (!inside(p)) return std::nullopt;
    if (!(height(p) >= half)) continue;
    lit.push_back({static_cast<double>(p.first) + 0.5, static_cast<double>(p.second) + 0.5});
    for (int k = 0; k < 9; ++k) {
      const Pixel next{p.first + k % 3 - 1, p.second + k / 3 - 1};
      if (seen.insert(next).second) pending.push_back(next);
    }
  }
  Spot spot{principal_axes(lit).centroid, {0, 0, 0, 0}};
  // A Gaussian's covariance is 2.9 times that of its half-maximum disc, and the best window for a
  // trail has about 1.5 times. The factor 2 lies between them.
  for (const Point p : lit)
    add_outer_product(spot.shape, p - spot.position,
                      2 / static_cast<double>(lit.size()) * (p - spot.position));
  spot.shape = with_least_variance(spot.shape);
  return spot;
}

std::optional<Spot> windowed_centroid(const GreyPlane& plane, Spot spot, bool adapts,
                                      double largest) {
  // In standard deviations: a step that is too small to matter, and a total distance at which the
  // window must have moved to another star.
  constexpr double kConverged = 1e-3;
  constexpr double kStrayed = 2;
  constexpr int kMostSteps = 40;
  const Point start = spot.position;
  std::optional<Background> background = background_around(plane, spot);
  std::optional<WindowSums> sums;
  double step = kInfinity;
  for (int i = 0; i < kMostSteps && step > kConverged; ++i) {
    sums = background ? sums_in(plane, spot, *background) : std::nullopt;
    if (!sums) return std::nullopt;
    // A window of the star's own shape measures half of the true offset, and half of the
    // covariance. The step is 1.6 and not 2 times the offset, so that it does not oscillate on a
    // narrower star.
    const Point offset = (1 / sums->light) * sums->first;
    spot.position = spot.position + 1.6 * offset;
    step = length(offset) / major_sigma(spot.shape);
    if (adapts) {
      const double k = 2 / sums->light;
      const double before = major_sigma(spot.shape);
      spot.shape =
          with_least_variance({k * sums->second.xx, k * sums->second.xy, 0, k * sums->second.yy});
      if (!(major_sigma(spot.shape) <= largest)) return std::nullopt;
      step = std::max(step, 0.1 * std::abs(major_sigma(spot.shape) / before - 1));
      background = background_around(plane, spot);
    }
    if (!(distance(spot.position, start) <= kStrayed * major_sigma(spot.shape)))
      return std::nullopt;
  }
  background = background_around(plane, spot);
  if (!background || !sums_in(plane, spot, *background)) return std::nullopt;
  spot.flat = has_flat_top(plane, spot.position, background->level);
  const double height = sums->light / sums->window_squared;
  spot.roughness = background->roughness / height;
  spot.ridge = background->ridge / height;
  return spot;
}

}  // namespace rubbersheet
