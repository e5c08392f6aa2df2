#include "match/stars/detect.h"

#include "base/parallel.h"
#include "base/quantile.h"
#include "geometry/neighbours.h"
#include "match/stars/bad_lines.h"
#include "match/stars/centroid.h"
#include "match/stars/noise.h"
#include "match/stars/peaks.h"
#include "match/stars/spikes.h"

namespace rubbersheet {
namespace {

// Strong enough to show its own shape.
constexpr double kBright = 15;

// In pixels, for sharp stars: the longest trail that is still a star.
constexpr int kLongest = 100;

// With a window of its own shape.
std::optional<Spot> own_spot(const GreyPlane& plane, const Star& peak) {
  const int reach = static_cast<int>(kLongest * std::sqrt(peak.size));
  const std::optional<Spot> outline = outline_at(plane, peak.place, reach);
  return outline ? settle_on(plane, *outline, true, reach / 2.0) : std::nullopt;
}

// The peaks of each scale, from the finest.
std::vector<std::vector<Star>> peaks_by_scale(const GreyPlane& plane, float quantum,
                                              const Execution& execution) {
  // For stars up to about 30 pixels wide at half height.
  constexpr int kCoarsest = 8;
  constexpr Eigen::Index kSmallestPlane = 24;
  std::vector<std::vector<Star>> scales;
  GreyPlane coarse;
  for (int pixel = 1; pixel <= kCoarsest; pixel *= 2) {
    if (pixel > 1) coarse = halved(pixel == 2 ? plane : coarse);
    const GreyPlane& level = pixel == 1 ? plane : coarse;
    if (std::min(level.rows(), level.cols()) < kSmallestPlane) break;
    execution.checkpoint(1 - 1.0 / pixel);
    scales.push_back(peaks_in(level, pixel, quantum, execution.threads));
  }
  return scales;
}

// The filter that suits the stars' width finds the most of them, and finds them strongest.
double merit_of(const std::vector<Star>& peaks) {
  double merit = 0;
  for (const Star& peak : peaks) merit += std::log(peak.strength / kFaintest);
  return merit;
}

// Stars that are near each other share a shape, which may change across the picture, as trails do.
class ShapeMap {
 public:
  ShapeMap(const GreyPlane& plane, std::span<const Star> peaks, int threads)
      : usual_(round_window(peaks[0])), spots_(measure(plane, peaks, threads)), index_(centres()) {}

  Matrix2 near(Point place) const {
    constexpr std::size_t kVoters = 7;
    if (spots_.empty()) return usual_;
    std::vector<std::uint32_t> voters = index_.nearest(place, kVoters);
    std::ranges::stable_sort(voters, {},
                             [&](std::uint32_t i) { return length_of(spots_[i].shape); });
    // Blends and saturation only ever widen a star.
    return spots_[voters[(voters.size() - 1) / 3]].shape;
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
        std::ranges::count_if(peaks, [](const Star& s) { return s.strength > kBright; }));
    const std::size_t count = std::min(peaks.size(), std::max(bright, kFewest));
    const std::size_t stride = count / kMost + 1;
    std::vector<std::optional<Spot>> all((count + stride - 1) / stride);
    parallel_runs(all.size(), 32, threads, [&](std::size_t begin, std::size_t end, int) {
      for (std::size_t i = begin; i < end; ++i) all[i] = own_spot(plane, peaks[i * stride]);
    });
    std::vector<Spot> spots;
    for (const std::optional<Spot>& spot : all) {
      if (spot) spots.push_back(*spot);
    }
    return spots;
  }

  std::vector<Point> centres() const {
    std::vector<Point> places;
    for (const Spot& spot : spots_) places.push_back(spot.place);
    return places;
  }

  Matrix2 usual_;
  std::vector<Spot> spots_;
  Neighbours index_;
};

std::optional<Star> measure_star(const GreyPlane& plane, const Star& peak, const ShapeMap& shapes) {
  // Noise alone makes the sky around a star this rough, times its strength. Much more is an edge.
  constexpr double kRoughByNoise = 9;
  constexpr double kRoughest = 0.5;
  const Spot start{peak.place, shapes.near(peak.place)};
  std::optional<Spot> spot = settle_on(plane, start, false, 0);
  if (peak.strength > kBright && (!spot || spot->flat)) spot = own_spot(plane, peak);
  if (!spot || std::max(spot->roughness, spot->ridge) >
                   kRoughest + peak.size * kRoughByNoise / peak.strength)
    return std::nullopt;
  return Star{spot->place, peak.strength, length_of(spot->shape)};
}

// A trail or a flat top has several peaks, which settle at one place.
std::vector<Star> without_repeats(const std::vector<Star>& stars) {
  const Neighbours index(places_of(stars));
  std::vector<bool> repeats(stars.size());
  std::vector<Star> distinct;
  std::vector<std::uint32_t> near;
  for (std::size_t i = 0; i < stars.size(); ++i) {
    if (repeats[i]) continue;
    distinct.push_back(stars[i]);
    index.within(stars[i].place, 1.5 * stars[i].size, near);
    for (const std::uint32_t j : near) repeats[j] = true;
  }
  return distinct;
}

std::vector<Star> stars_at(const GreyPlane& plane, std::span<const Star> peaks,
                           const Execution& execution) {
  // A larger star costs more to measure, and fewer of them fit in a picture.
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

// Hot pixels that demosaicing has spread can win the vote on the scale. The stars are then the
// clear peaks of the next scale that nothing finer accounts for.
std::vector<Star> wider_peaks(std::vector<Star> peaks, std::span<const Star> found) {
  const Neighbours index(places_of(found));
  std::erase_if(peaks, [&](const Star& peak) {
    if (peak.strength < 2 * kFaintest) return true;
    if (found.empty()) return false;
    const Star& star = found[index.closest(peak.place)];
    return distance(star.place, peak.place) < 2 * std::max(peak.size, star.size);
  });
  return peaks;
}

// What a coarser scale adds is no star if it is much smaller than those found. It is a piece of a
// trail that the picture's edge has cut.
double narrowest_beside(std::span<const Star> found) {
  constexpr double kOfTheUsual = 0.5;
  std::vector<double> sizes;
  for (const Star& star : found) sizes.push_back(star.size);
  return sizes.empty() ? 0 : kOfTheUsual * quantile(sizes, 0.5);
}

}  // namespace

Sky detect_stars(GreyPlane plane, const Execution& execution) {
  Sky sky{{}, {{}, {static_cast<double>(plane.rows()), static_cast<double>(plane.cols())}}};
  const float quantum = quantum_of(plane);
  sky.spikes = remove_spikes(plane, quantum, execution.threads);
  const std::vector<std::vector<Star>> scales = peaks_by_scale(plane, quantum, execution);
  if (scales.empty()) return sky;
  const auto best = std::ranges::max_element(scales, {}, merit_of);
  sky.stars = stars_at(plane, *best, execution);
  if (best + 1 != scales.end()) {
    const double narrowest = narrowest_beside(sky.stars);
    for (const Star& star : stars_at(plane, wider_peaks(best[1], sky.stars), execution)) {
      if (star.size >= narrowest) sky.stars.push_back(star);
    }
    std::ranges::stable_sort(sky.stars, {}, [](const Star& star) { return -star.strength; });
    sky.stars = without_repeats(sky.stars);
  }
  remove_bad_lines(sky);
  return sky;
}

}  // namespace rubbersheet
