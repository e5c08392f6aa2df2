#include <gtest/gtest.h>

#include "../../fuzz/exercise.h"
#include "support/samples.h"

namespace rubbersheet::test {
namespace {

TEST(Hostile, RandomOptionsAndPairsAreRefusedOrRenderFinitePixels) {
  constexpr unsigned kJobs = 150;
  unsigned rendered_jobs = 0;
  for (unsigned seed = 0; seed < kJobs; ++seed) {
    Random random(seed);
    std::vector<std::uint8_t> bytes(140);
    for (std::uint8_t& byte : bytes) byte = static_cast<std::uint8_t>(random.between(0, 256));
    const Exercised job = exercise_warp(bytes);
    EXPECT_EQ(job.fault, "") << seed;
    rendered_jobs += job.rendered ? 1 : 0;
  }
  // Otherwise a core that refused everything would pass.
  EXPECT_GT(rendered_jobs, kJobs / 2);
}

TEST(Hostile, WhatIsPastTheLimitsIsRefusedWithAdvice) {
  EXPECT_PRED2(contains, error_of(parse_points(std::string((16 << 20) + 1, ' '))), "16 MiB");
  EXPECT_PRED2(contains, error_of(fit(std::vector<Pair>(200'001))), "more than 200000 pairs");
  const auto pairs = grid_pairs(10'001, {0, 0, 4000, 3000}, 0.05, 1);
  for (const auto& [settings, advice] :
       {std::pair{"", "at most 10000 pairs"}, std::pair{"model=mls-rigid", "Wendland"},
        std::pair{"kernel=wendland-c2 shape=3000", "Set shape to"},
        std::pair{"model=surface", "Set centres to"},
        std::pair{"centres=10000", "Set centres to"}}) {
    EXPECT_PRED2(contains, error_of(fit(pairs, options_of(settings))), advice);
  }
  for (const double value : {std::nan(""), HUGE_VAL, 1e300}) {
    EXPECT_PRED2(contains, error_of(fit(std::vector<Pair>{{}, {{value, 0}, {}}})),
                 "Pair 2 has the coordinate");
  }
}

TEST(Hostile, WhatWouldTakeMinutesIsRefusedBeforeAnyWork) {
  const auto refusal = [](const std::vector<Pair>& pairs, const char* settings) {
    return error_of(fit(pairs, options_of(settings), {.progress = [](double) { return false; }}));
  };
  auto pairs = grid_pairs(10'000, {0, 0, 4000, 3000}, 0.05, 1);
  EXPECT_PRED2(contains, refusal(pairs, "centres=9999"), "Set centres to");
  for (Pair& pair : pairs) pair.target = {7, 7};
  EXPECT_PRED2(contains, refusal(pairs, "kernel=wendland-c2 reject-outliers=1"), "the same target");
}

TEST(Hostile, ABadPixelSpoilsOnlyItsNeighbourhood) {
  for (const float bad : {NAN, INFINITY}) {
    for (const double shrink : {1.0, 3.0}) {
      Picture input = noise_picture({0, 0, 200, 200});
      input.at(90, 90) = {bad, bad, bad, bad};
      const Picture output = rendered(fitted(affine_pairs({shrink, 0, 0, shrink}, {0.3, 0.3})), {},
                                      input, {0, 0, 120, 120});
      const auto spoiled = std::ranges::count_if(
          output.pixels, [](const Pixel& p) { return !std::isfinite(p[0] + p[3]); });
      EXPECT_LE(spoiled, 16);
    }
  }
}

TEST(Hostile, ExtremeShrinkingReadsABoundedAmountForEachPixel) {
  struct Counter : PixelSource {
    void read(const Rect& area, float* pixels, std::size_t stride) const override {
      count += 1.0 * area.width * area.height;
      for (int y = 0; y < area.height; ++y)
        std::fill_n(pixels + 4 * stride * y, 4 * area.width, 1.0F);
    }
    mutable double count = 0;
  };
  const Counter source;
  const Picture output({0, 0, 8, 8});
  MemoryImage sink = output.view();
  const Warp warp = fitted(affine_pairs({5e4, 1e3, -2e3, 4e4}, {}));
  ASSERT_TRUE(
      value_of(Renderer::create(warp, options_of("abyss-policy=loop"), {0, 0, 500'000, 500'000}))
          .render(output.rect, source, sink, 1));
  EXPECT_LE(source.count / 64, 16'384);
  EXPECT_NEAR(output.at(4, 4)[0], 1, 1e-5);
}

}  // namespace
}  // namespace rubbersheet::test
