#include "match/features.h"

#include <utility>

#include "base/limits.h"
#include "match/stars/detect.h"

namespace rubbersheet {
namespace {

Sky sky_in(GreyPlane plane, const Box& frame, int bin, const Execution& execution) {
  Sky sky = plane.size() > 0 ? detect_stars(std::move(plane), execution) : Sky{};
  sky.frame = frame;
  for (Point& spike : sky.spikes) spike = frame.low + bin * spike;
  for (Star& star : sky.stars)
    star = {frame.low + bin * star.place, star.strength, bin * star.size};
  return sky;
}

}  // namespace

Features::State::State(const PixelSource& picture, const Rect& rect, Subject asked,
                       const Execution& execution)
    : subject(asked), frame_(Box::of(rect)) {
  if (!rect.empty()) {
    bin_ = static_cast<int>(
        std::ceil(std::sqrt(1.0 * rect.width * rect.height / limits::kMatchedPixels)));
    plane_ = read_plane(picture, rect, bin_, execution);
  }
  if (subject == Subject::picture) return;
  stars = subject == Subject::stars ? Starriness{true, true} : starriness_of(plane_);
  if (!stars.mostly) return;
  // What seems to be a star field is kept as a picture only in case it is none.
  const bool halve = static_cast<double>(plane_.size()) > limits::kMatchedPixels / 2;
  GreyPlane kept = subject == Subject::stars ? GreyPlane() : halve ? halved(plane_) : plane_;
  sky_ = sky_in(std::exchange(plane_, std::move(kept)), frame_, bin_, execution);
  if (halve) bin_ *= 2;
}

const Sky& Features::State::sky(const Execution& execution) const {
  const std::scoped_lock lock(making_);
  if (!sky_) sky_ = sky_in(plane_, frame_, bin_, execution);
  return *sky_;
}

const pictures::Scene& Features::State::scene(int threads) const {
  const std::scoped_lock lock(making_);
  if (!scene_) scene_.emplace(pictures::Pyramid(plane_, frame_, bin_, threads));
  return *scene_;
}

Result<Features> find_features(const PixelSource& picture, const Rect& rect, Subject subject,
                               const FitContext& context) {
  return guarded([&] {
    const double pixels = rect.empty() ? 0 : 1.0 * rect.width * rect.height;
    if (pixels > limits::kMatchableInput ||
        std::max(rect.width, rect.height) > limits::kOutputSide) {
      fail(message(
          "A picture of {0} × {1} pixels is too large to match. The limit is {2} megapixels.",
          rect.width, rect.height, limits::kMatchableInput / 1e6));
    }
    return Features(std::make_shared<Features::State>(
        picture, rect, subject, Execution{context.threads, context.progress}));
  });
}

}  // namespace rubbersheet
