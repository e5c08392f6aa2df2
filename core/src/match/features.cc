// Reads a picture for matching, and estimates whether it is a star field. The estimate band-passes
// a sample of tiles, and counts those whose strongest response is a point against those where it is
// an edge or texture.
#include "match/features.h"

#include <utility>

#include "base/limits.h"
#include "base/numbers.h"
#include "match/stars/detect.h"

namespace rubbersheet {
namespace {

using Eigen::Index;

constexpr Index kSampledTile = 64;

// The number of sampled tiles in each class.
struct TileCounts {
  int all = 0;
  int with_point = 0;
  int with_edge = 0;
  /// Tiles with a point that are otherwise plain.
  int isolated = 0;
};

TileCounts classify_tiles(const GreyPlane& plane) {
  constexpr Index kMargin = 6;
  constexpr Index kInner = kSampledTile - 2 * kMargin;
  constexpr Index kMostAlong = 8;
  const Index columns = std::min(kMostAlong, plane.rows() / kSampledTile);
  const Index rows = std::min(kMostAlong, plane.cols() / kSampledTile);
  TileCounts counts;
  std::vector<double> featureless;
  for (Index k = 0; k < rows * columns; ++k) {
    const GreyPlane tile = plane.block<kSampledTile, kSampledTile>(
        (2 * (k % columns) + 1) * plane.rows() / (2 * columns) - kSampledTile / 2,
        (2 * (k / columns) + 1) * plane.cols() / (2 * rows) - kSampledTile / 2);
    if (tile.hasNaN()) continue;
    ++counts.all;
    const GreyPlane band = band_passed(tile, 1).block<kInner, kInner>(kMargin, kMargin);
    const float depth = -band.minCoeff();
    const float mean_response = band.abs().mean();
    // After the band-pass filter a point has a high peak and a shallow trough, whereas an edge has
    // a trough as deep as its peak.
    if (band.maxCoeff() > 1.8F * depth) {
      ++counts.with_point;
      if (band.maxCoeff() > 3 * depth && band.maxCoeff() > 15 * mean_response) ++counts.isolated;
    } else if (depth > 7 * mean_response) {
      ++counts.with_edge;
    } else if (mean_response > 0) {
      featureless.push_back(mean_response);
    }
  }
  // A tile with no single feature counts as texture if it is far rougher than the quietest tiles.
  const double noise = featureless.empty() ? 0 : quantile(featureless, 0.25);
  counts.with_edge += static_cast<int>(std::ranges::count_if(
      featureless, [&](double mean_response) { return mean_response > 3 * noise; }));
  return counts;
}

StarContent star_content_of(const GreyPlane& plane) {
  TileCounts counts = classify_tiles(plane);
  // If few tiles could be classified, look at smaller copies too. Soft or sparse stars, and the
  // edges of a blurred photograph, show only there.
  GreyPlane smaller;
  for (const GreyPlane* last = &plane;
       4 * std::max(counts.with_point, counts.with_edge) < counts.all &&
       std::min(last->rows(), last->cols()) >= 8 * kSampledTile;
       last = &smaller) {
    smaller = halved(*last);
    const TileCounts more = classify_tiles(smaller);
    counts = {more.all, counts.with_point + more.with_point, counts.with_edge + more.with_edge,
              counts.isolated + more.isolated};
  }
  return {.dominant = 4 * counts.with_point > 5 * counts.with_edge,
          .isolated = counts.isolated >= 2};
}

Sky sky_in(GreyPlane plane, const Box& bounds, int bin, const Execution& execution) {
  Sky sky = plane.size() > 0 ? detect_stars(std::move(plane), execution) : Sky{};
  sky.bounds = bounds;
  for (Point& spike : sky.spikes) spike = bounds.low + bin * spike;
  for (Star& star : sky.stars) star = {bounds.low + bin * star.position, star.snr, bin * star.size};
  return sky;
}

}  // namespace

Features::State::State(const PixelSource& picture, const Rect& rect, Subject asked,
                       const Execution& execution)
    : subject(asked), bounds_(Box::of(rect)) {
  if (!rect.empty()) {
    bin_ = static_cast<int>(
        std::ceil(std::sqrt(1.0 * rect.width * rect.height / limits::kMatchedPixels)));
    plane_ = read_plane(picture, rect, bin_, execution);
  }
  if (subject == Subject::picture) return;
  stars = subject == Subject::stars ? StarContent{true, true} : star_content_of(plane_);
  if (!stars.dominant) return;
  // The plane of a likely star field is needed only if star matching fails, so a large one is kept
  // at half size.
  const bool halve = static_cast<double>(plane_.size()) > limits::kMatchedPixels / 2;
  GreyPlane kept = subject == Subject::stars ? GreyPlane() : halve ? halved(plane_) : plane_;
  sky_ = sky_in(std::exchange(plane_, std::move(kept)), bounds_, bin_, execution);
  if (halve) bin_ *= 2;
}

const Sky& Features::State::sky(const Execution& execution) const {
  const std::scoped_lock lock(making_);
  if (!sky_) sky_ = sky_in(plane_, bounds_, bin_, execution);
  return *sky_;
}

const pictures::Scene& Features::State::scene(int threads) const {
  const std::scoped_lock lock(making_);
  if (!scene_) scene_.emplace(Pyramid(plane_, bounds_, bin_, threads));
  return *scene_;
}

Result<Features> find_features(const PixelSource& picture, const Rect& rect, Subject subject,
                               const FitContext& context) {
  return guarded([&] {
    const double pixels = rect.empty() ? 0 : 1.0 * rect.width * rect.height;
    if (pixels > limits::kMatchableInput ||
        std::max(rect.width, rect.height) > limits::kOutputSide) {
      fail(error_codes::kTooLarge,
           message(
               "A picture of {0} × {1} pixels is too large to match. The limit is {2} megapixels.",
               rect.width, rect.height, limits::kMatchableInput / 1e6));
    }
    return Features(std::make_shared<Features::State>(
        picture, rect, subject, Execution{context.threads, context.progress}));
  });
}

}  // namespace rubbersheet
