#include "match/stars/detect.h"

#include <map>

#include "base/numbers.h"
#include "base/parallel.h"
#include "geometry/neighbours.h"
#include "match/stars/centroid.h"
#include "match/stars/peaks.h"

namespace rubbersheet {
namespace {

// Above this signal-to-noise ratio, a star's own shape can be measured.
constexpr double kBright = 15;

// The longest trail that still counts as a star, in pixels, at the finest scale.
constexpr int kLongest = 100;

// Measures a peak under a window that adapts to its own shape.
std::optional<Spot> adaptive_spot(const GreyPlane& plane, const Star& peak) {
  const int reach = static_cast<int>(kLongest * std::sqrt(peak.size));
  const std::optional<Spot> outline = half_maximum_spot(plane, peak.position, reach);
  return outline ? windowed_centroid(plane, *outline, true, reach / 2.0) : std::nullopt;
}

// Returns the peaks at each scale, from the finest to the coarsest.
std::vector<std::vector<Star>> peaks_by_scale(const GreyPlane& plane, float quantisation_step,
                                              const Execution& execution) {
  // The coarsest cell, which suits stars about 30 pixels wide at half height.
  constexpr int kCoarsest = 8;
  constexpr Eigen::Index kSmallestPlane = 24;
  std::vector<std::vector<Star>> scales;
  GreyPlane coarse;
  for (int pixel = 1; pixel <= kCoarsest; pixel *= 2) {
    if (pixel > 1) coarse = halved(pixel == 2 ? plane : coarse);
    const GreyPlane& level = pixel == 1 ? plane : coarse;
    if (std::min(level.rows(), level.cols()) < kSmallestPlane) break;
    execution.checkpoint(1 - 1.0 / pixel);
    scales.push_back(peaks_in(level, pixel, quantisation_step, execution.threads));
  }
  return scales;
}

// The filter that matches the stars' width finds the most peaks, and gives them the highest
// signal-to-noise ratios.
double score_of_scale(const std::vector<Star>& peaks) {
  double score = 0;
  for (const Star& peak : peaks) score += std::log(peak.snr / kDetectionThreshold);
  return score;
}

// The point spread function across the picture, estimated from the nearest bright stars. It can
// vary from place to place, as the direction of trails does.
class ShapeMap {
 public:
  ShapeMap(const GreyPlane& plane, std::span<const Star> peaks, int threads)
      : fallback_(round_window(peaks[0])),
        spots_(measure(plane, peaks, threads)),
        index_(centres()) {}

  Matrix2 near(Point position) const {
    constexpr std::size_t kNearest = 7;
    if (spots_.empty()) return fallback_;
    std::vector<std::uint32_t> nearest = index_.nearest(position, kNearest);
    std::ranges::stable_sort(nearest, {},
                             [&](std::uint32_t i) { return major_sigma(spots_[i].shape); });
    // Blending and saturation only ever widen a star, so one of the narrower shapes is taken.
    return spots_[nearest[(nearest.size() - 1) / 3]].shape;
  }

 private:
  static Matrix2 round_window(const Star& peak) {
    const double variance = 1.5 * peak.size * peak.size;
    return {variance, 0, 0, variance};
  }

  static std::vector<Spot> measure(const GreyPlane& plane, std::span<const Star> peaks,
                                   int threads) {
    constexpr std::size_t kFewest = 10;
    constexpr std::size_t kMost = 400;
    const auto bright = static_cast<std::size_t>(
        std::ranges::count_if(peaks, [](const Star& s) { return s.snr > kBright; }));
    const std::size_t count = std::min(peaks.size(), std::max(bright, kFewest));
    const std::size_t stride = count / kMost + 1;
    std::vector<std::optional<Spot>> all((count + stride - 1) / stride);
    parallel_runs(all.size(), 32, threads, [&](std::size_t begin, std::size_t end, int) {
      for (std::size_t i = begin; i < end; ++i) all[i] = adaptive_spot(plane, peaks[i * stride]);
    });
    std::vector<Spot> spots;
    for (const std::optional<Spot>& spot : all) {
      if (spot) spots.push_back(*spot);
    }
    return spots;
  }

  std::vector<Point> centres() const {
    std::vector<Point> positions;
    for (const Spot& spot : spots_) positions.push_back(spot.position);
    return positions;
  }

  Matrix2 fallback_;
  std::vector<Spot> spots_;
  Neighbours index_;
};

std::optional<Star> measure_star(const GreyPlane& plane, const Star& peak, const ShapeMap& shapes) {
  // Noise alone gives a roughness of about kRoughByNoise / snr. A peak whose background is much
  // rougher lies on an edge, and is not a star.
  constexpr double kRoughByNoise = 9;
  constexpr double kRoughest = 0.5;
  const Spot start{peak.position, shapes.near(peak.position)};
  std::optional<Spot> spot = windowed_centroid(plane, start, false, 0);
  if (peak.snr > kBright && (!spot || spot->flat)) spot = adaptive_spot(plane, peak);
  if (!spot ||
      std::max(spot->roughness, spot->ridge) > kRoughest + peak.size * kRoughByNoise / peak.snr)
    return std::nullopt;
  return Star{spot->position, peak.snr, major_sigma(spot->shape)};
}

// Removes duplicates. A trail or a flat top has several peaks, which converge to one centroid.
std::vector<Star> without_repeats(const std::vector<Star>& stars) {
  const Neighbours index(positions_of(stars));
  std::vector<bool> repeats(stars.size());
  std::vector<Star> distinct;
  std::vector<std::uint32_t> near;
  for (std::size_t i = 0; i < stars.size(); ++i) {
    if (repeats[i]) continue;
    distinct.push_back(stars[i]);
    index.within(stars[i].position, 1.5 * stars[i].size, near);
    for (const std::uint32_t j : near) repeats[j] = true;
  }
  return distinct;
}

std::vector<Star> stars_at(const GreyPlane& plane, std::span<const Star> peaks,
                           const Execution& execution) {
  // The most peaks that are measured at the finest scale. Larger stars cost more to measure, and
  // fewer of them fit in a picture.
  constexpr double kMostStars = 20'000;
  if (peaks.empty()) return {};
  peaks = peaks.first(std::min(peaks.size(), static_cast<std::size_t>(kMostStars / peaks[0].size)));
  const ShapeMap shapes(plane, peaks, execution.threads);
  std::vector<std::optional<Star>> measured(peaks.size());
  parallel_runs(
      peaks.size(), 128, execution.threads, [&](std::size_t begin, std::size_t end, int worker) {
        if (worker == 0)
          execution.checkpoint(static_cast<double>(begin) / static_cast<double>(peaks.size()));
        for (std::size_t i = begin; i < end; ++i)
          measured[i] = measure_star(plane, peaks[i], shapes);
      });
  std::vector<Star> stars;
  for (const std::optional<Star>& star : measured) {
    if (star) stars.push_back(*star);
  }
  return without_repeats(stars);
}

// Returns the clear peaks of the next coarser scale that no star in `found` explains. These are the
// real stars when hot pixels, spread by demosaicing, have caused too fine a scale to be chosen.
std::vector<Star> wider_peaks(std::vector<Star> peaks, std::span<const Star> found) {
  const Neighbours index(positions_of(found));
  std::erase_if(peaks, [&](const Star& peak) {
    if (peak.snr < 2 * kDetectionThreshold) return true;
    if (found.empty()) return false;
    const Star& star = found[index.closest(peak.position)];
    return distance(star.position, peak.position) < 2 * std::max(peak.size, star.size);
  });
  return peaks;
}

// The least size for a star that the coarser scale adds. Anything much smaller than the stars
// already found is a piece of a trail that the picture's edge has cut.
double narrowest_beside(std::span<const Star> found) {
  constexpr double kShareOfMedian = 0.5;
  std::vector<double> sizes;
  for (const Star& star : found) sizes.push_back(star.size);
  return sizes.empty() ? 0 : kShareOfMedian * quantile(sizes, 0.5);
}

// Removes detections that line up along the centre of one column or row of pixels. The brighter
// stretches of a sensor's bad column look like stars, and lie so densely that any two such columns
// would match.
void remove_bad_lines(Sky& sky) {
  // The largest distance from a pixel's centre line, in pixels.
  constexpr double kReach = 0.15;
  for (double Point::* axis : {&Point::x, &Point::y}) {
    const auto line_of = [&](const Star& star) { return std::floor(star.position.*axis); };
    const auto is_centred = [&](const Star& star) {
      return std::abs(star.position.*axis - line_of(star) - 0.5) < kReach;
    };
    std::map<double, int> counts;
    for (const Star& star : sky.stars) counts[line_of(star)] += is_centred(star) ? 1 : 0;
    const double expected = static_cast<double>(std::ranges::count_if(sky.stars, is_centred)) /
                            (sky.bounds.size().*axis);
    // Chance exceeds this count on about one line in a million.
    const double most = 3 + expected + 5 * std::sqrt(expected);
    std::erase_if(sky.stars, [&](const Star& star) {
      return is_centred(star) && counts[line_of(star)] > most;
    });
  }
}

}  // namespace

Sky detect_stars(GreyPlane plane, const Execution& execution) {
  Sky sky{{}, {{}, {static_cast<double>(plane.rows()), static_cast<double>(plane.cols())}}};
  const float quantisation_step = quantisation_step_of(plane);
  sky.spikes = remove_spikes(plane, quantisation_step, execution.threads);
  const std::vector<std::vector<Star>> scales = peaks_by_scale(plane, quantisation_step, execution);
  if (scales.empty()) return sky;
  const auto best = std::ranges::max_element(scales, {}, score_of_scale);
  sky.stars = stars_at(plane, *best, execution);
  if (best + 1 != scales.end()) {
    const double narrowest = narrowest_beside(sky.stars);
    for (const Star& star : stars_at(plane, wider_peaks(best[1], sky.stars), execution)) {
      if (star.size >= narrowest) sky.stars.push_back(star);
    }
    std::ranges::stable_sort(sky.stars, {}, [](const Star& star) { return -star.snr; });
    sky.stars = without_repeats(sky.stars);
  }
  remove_bad_lines(sky);
  return sky;
}

}  // namespace rubbersheet
