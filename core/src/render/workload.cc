#include "render/workload.h"

#include "base/failure.h"
#include "render/input_cache.h"

namespace rubbersheet {
namespace {

// Ten seconds a megapixel on two cores, in the units of Map::work_at().
constexpr double kWorkOfAPixel = 20'000;
// A smaller picture may take as long as one of this size.
constexpr double kLeastPixels = 1e6;

// The mean of `work(x, y)` at `across` by `across` output pixels, spread over `frame`. It
// stops counting once the mean is sure to be above `enough`.
template <class Work>
double mean_work(const Box& frame, int across, double enough, const Work& work) {
  // Keeps a pixel's number within an int at any zoom.
  const Box usable = Box{{}, {}}.grown(1e9);
  double total = 0;
  for (int row = 0; row < across; ++row) {
    for (int column = 0; column < across && total <= enough * across * across; ++column) {
      const Point p = usable.nearest(frame.at((column + 0.5) / across, (row + 0.5) / across));
      total += work(static_cast<int>(p.x), static_cast<int>(p.y));
    }
  }
  return total / (across * across);
}

// The work of reading one pixel's input from the host, with no cache.
double work_of_reading(const Jet& local, const Sampling& sampling) {
  // A host converts each pixel from its own format.
  constexpr double kWorkOfAnInputPixel = 3;
  const bool endless = sampling.abyss == Abyss::loop;
  if (!is_finite(local.value) || !std::isfinite(frobenius_norm(local.jacobian)) ||
      !(endless || Box::of(sampling.input).contains(local.value))) {
    return 0;
  }
  // Neighbours share a window, so a pixel costs its own area, up to that of its footprint.
  const Footprint f = footprint_of(local.jacobian, radius_of(sampling.sampler));
  return kWorkOfAnInputPixel *
         std::min(std::abs(determinant(local.jacobian)), 4.0 * f.reach_x * f.reach_y);
}

// A careful estimate tries polynomials, at hundreds of evaluations a place, so it gets fewer.
constexpr int kQuickGrid = 10;
constexpr int kCarefulGrid = 6;

double work_allowed_in(const Box& frame) {
  return kWorkOfAPixel * std::max(1.0, kLeastPixels / (frame.size().x * frame.size().y));
}

double check_field(const Field& field, const Box& frame) {
  if (frame.empty() || !(frame.size().x * frame.size().y > 0)) return 0;
  const double allowed = work_allowed_in(frame);
  const auto estimate = [&](int across, bool carefully) {
    return mean_work(frame, across, allowed,
                     [&](int x, int y) { return field.work_at(x, y, carefully); });
  };
  const double most = estimate(kQuickGrid, false);
  if (most > allowed && estimate(kCarefulGrid, true) > allowed) {
    fail(
        message("This warp would take too long to draw. Use fewer pairs, move those that cross, or "
                "try the other direction."));
  }
  return most;
}

void check_reading(const Map& map, const Box& frame, const Sampling& sampling, Zoom zoom) {
  const double scale = zoom.output_step / zoom.input_step;
  const auto reading = [&](int x, int y) {
    const Jet local = map.jet_at(zoom.output_step * Point{x + 0.5, y + 0.5});
    return work_of_reading(
        {sampling.scale * local.value, Matrix2{scale, 0, 0, scale} * local.jacobian}, sampling);
  };
  const double allowed = work_allowed_in(frame);
  if (mean_work(frame, kCarefulGrid, allowed, reading) > allowed) {
    fail(
        message("This warp shrinks a large image too much to draw in time. Scale the image down "
                "first, or turn antialias off."));
  }
}

}  // namespace

double check_workload(const Field& field, const Map& map, const Options& options,
                      const Sampling& sampling, Zoom zoom) {
  if (sampling.input.empty()) return 0;
  const double ratio = zoom.input_step / zoom.output_step;
  const Box frame{ratio * Box::of(sampling.input).low, ratio * Box::of(sampling.input).high};
  double work = check_field(field, frame);
  // Another extent may lie elsewhere, and the work is where the points are.
  if (options.extent != Extent::input) {
    Box points;
    for (const Point p : map.singular_points()) {
      if (is_finite(p)) points.add((1 / zoom.output_step) * p);
    }
    work = std::max(work, check_field(field, points));
  }
  const bool filters =
      options.render == Render::image && options.antialias && options.sampler != Sampler::nearest;
  if (filters && !InputCache::can_hold(sampling.input)) check_reading(map, frame, sampling, zoom);
  return work;
}

}  // namespace rubbersheet
