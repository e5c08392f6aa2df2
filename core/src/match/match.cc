#include "rubbersheet/match.h"

#include "match/stars/detect.h"
#include "match/stars/skies.h"

namespace rubbersheet {

struct Features::State {
  Sky sky;
};

std::span<const Choice> subjects() {
  static constexpr auto kSubjects = std::to_array<Choice>({
      {"auto", translatable("Automatic")},
      {"stars", translatable("Stars")},
  });
  return kSubjects;
}

Result<Features> find_features(const PixelSource& picture, const Rect& rect, Subject /*subject*/,
                               const FitContext& context) {
  return guarded([&] {
    const double pixels = rect.empty() ? 0 : 1.0 * rect.width * rect.height;
    if (pixels > limits::kMatchableInput ||
        std::max(rect.width, rect.height) > limits::kOutputSide) {
      fail(message(
          "A picture of {0} × {1} pixels is too large to match. The limit is {2} megapixels.",
          rect.width, rect.height, limits::kMatchableInput / 1e6));
    }
    Sky sky{{}, Box::of(rect)};
    if (pixels > 0) {
      const Execution execution{context.threads, context.progress};
      const int bin = static_cast<int>(std::ceil(std::sqrt(pixels / limits::kMatchedPixels)));
      sky = detect_stars(read_plane(picture, rect, bin, execution), execution);
      sky.frame = Box::of(rect);
      for (Point& spike : sky.spikes) spike = sky.frame.low + bin * spike;
      for (Star& star : sky.stars)
        star = {sky.frame.low + bin * star.place, star.strength, bin * star.size};
    }
    return Features(std::make_shared<Features::State>(Features::State{std::move(sky)}));
  });
}

Result<Matching> find_pairs(const Features& source, const Features& target,
                            const FitContext& context) {
  return guarded([&] {
    // Stars seldom reach into the corners, so some of the overlap always lies beyond them.
    constexpr double kGoodCoverage = 0.7;
    Matching matching =
        match_skies(source.state().sky, target.state().sky, {context.threads, context.progress});
    // A notice of the matcher's own already warns, and says more.
    if (matching.coverage < kGoodCoverage && matching.notices.empty()) {
      matching.notices.push_back(
          message("Much of the overlap has no pairs. There the alignment is a guess."));
    }
    return matching;
  });
}

std::string summary_of(const Matching& matching) {
  return counted("{0} pair, with a median error of {1} px, covers {2}% of the overlap.",
                 "{0} pairs, with a median error of {1} px, cover {2}% of the overlap.",
                 matching.pairs.size(), rounded_text(matching.error, 2),
                 std::lround(100 * matching.coverage));
}

}  // namespace rubbersheet
