#include "match/features.h"

#include "match/stars/detect.h"
#include "match/stars/starry.h"
#include "support/limits.h"

namespace rubbersheet {
namespace {

Sky sky_in(GreyPlane plane, const Box& frame, int bin, const Execution& execution) {
  Sky sky = plane.size() > 0 ? detect_stars(std::move(plane), execution) : Sky{};
  sky.frame = frame;
  for (Point& spike : sky.spikes) spike = frame.low + bin * spike;
  for (Star& star : sky.stars) star = {frame.low + bin * star.place, star.strength, bin * star.size};
  return sky;
}

}  // namespace

const pictures::Scene* Features::State::scene(int threads) const {
  if (subject == Subject::stars) return nullptr;
  std::call_once(made_, [&] { scene_.emplace(pictures::Pyramid(std::move(plane), frame, bin, threads)); });
  return scene_ ? &*scene_ : nullptr;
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
    const Execution execution{context.threads, context.progress};
    auto state = std::make_shared<Features::State>();
    state->subject = subject;
    state->frame = Box::of(rect);
    const int bin = std::max(1, static_cast<int>(std::ceil(std::sqrt(pixels / limits::kMatchedPixels))));
    GreyPlane plane = pixels > 0 ? read_plane(picture, rect, bin, execution) : GreyPlane();
    const bool starry = subject == Subject::stars || (subject == Subject::automatic && is_starry(plane));
    // A star field is kept as a picture only in case it is none.
    const bool halve = starry && static_cast<double>(plane.size()) > limits::kMatchedPixels / 2;
    state->bin = halve ? 2 * bin : bin;
    if (starry) {
      if (subject != Subject::stars) state->plane = halve ? halved(plane) : plane;
      state->sky = sky_in(std::move(plane), state->frame, bin, execution);
    } else {
      state->plane = std::move(plane);
    }
    return Features(std::move(state));
  });
}

}  // namespace rubbersheet
