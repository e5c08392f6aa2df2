#include <gtest/gtest.h>

#include "support/samples.h"

namespace rubbersheet::test {
namespace {

constexpr Rect kInput{-30, 20, 400, 300};

Warp strong_warp() { return fitted(grid_pairs(30, kInput, 0.35, 5)); }

TEST(Renderer, PixelsDoNotDependOnRegionsOrThreads) {
  const Picture input = noise_picture(kInput, 0);
  const Picture whole = rendered(strong_warp(), {}, input, kInput, 1);
  EXPECT_EQ(rendered(strong_warp(), {}, input, kInput, 5).pixels, whole.pixels);

  Picture pieced(kInput);
  MemoryImage sink = pieced.view();
  const Renderer renderer = value_of(Renderer::create(strong_warp(), {}, kInput));
  for (int x = kInput.right() - 37; x > kInput.x - 37; x -= 37) {
    for (int y = kInput.y; y < kInput.bottom(); y += 53) {
      ASSERT_TRUE(renderer.render({x, y, 37, 53}, input.view(), sink));
    }
  }
  EXPECT_EQ(pieced.pixels, whole.pixels);
}

TEST(Renderer, ChunksInAnyOrderGiveTheSamePixels) {
  // More tiles than there is room to keep, and two renderers that share the room.
  const Rect wide{-5, 3, 9000, 70};
  const Picture input = noise_picture(wide, 0);
  const std::array warps{fitted(grid_pairs(40, wide, 0.1, 1)),
                         fitted(pairs_of("0,0 0,0  90,0 40,0"))};
  const std::array renderers{value_of(Renderer::create(warps[0], {}, wide)),
                             value_of(Renderer::create(warps[1], {}, wide))};
  std::array outputs{Picture(wide), Picture(wide)};
  for (const int y : {3, 43, 23, 63}) {
    for (std::size_t i = 0; i < 2; ++i) {
      MemoryImage sink = outputs[i].view();
      value_of(renderers[i].input_needed({100, y, 3000, 20}));
      value_of(renderers[i].render({wide.x, y, wide.width, 20}, input.view(), sink));
    }
  }
  for (std::size_t i = 0; i < 2; ++i)
    EXPECT_TRUE(outputs[i].pixels == rendered(warps[i], {}, input, wide).pixels);
}

TEST(Renderer, StopsWhenItIsCancelled) {
  const Picture input(kInput, {1, 1, 1, 1});
  Picture output(kInput);
  MemoryImage sink = output.view();
  const Renderer renderer = value_of(Renderer::create(fitted({}), {}, kInput));
  const Status status =
      renderer.render(kInput, input.view(), sink, 1, [](double done) { return done < 0.3; });
  EXPECT_EQ(error_of(status), "Cancelled.");
  EXPECT_EQ(status.error().code, error_codes::kCancelled);
  EXPECT_EQ(output.pixels.front(), input.pixels.front());
  EXPECT_EQ(output.pixels.back(), Pixel{});
  EXPECT_GT(std::ranges::count(output.pixels, input.pixels.front()), std::ssize(input.pixels) / 5);
  EXPECT_GT(std::ranges::count(output.pixels, Pixel{}), std::ssize(input.pixels) / 5);
  EXPECT_TRUE(renderer.render(kInput, input.view(), sink, 0, [](double) { return true; }));
  EXPECT_EQ(output.pixels, input.pixels);
}

TEST(Renderer, DrawsAsANewOneDoesAfterSeveralThreadsWereCancelled) {
  const Picture input = noise_picture(kInput);
  Picture output(kInput);
  MemoryImage sink = output.view();
  const Renderer renderer = value_of(Renderer::create(strong_warp(), {}, kInput));
  for (int height = 30; height < kInput.height; height += 30) {
    int calls = 0;
    const Status status = renderer.render({kInput.x, kInput.y, kInput.width, height}, input.view(),
                                          sink, 3, [&](double) { return ++calls < 2; });
    // The other threads may have finished before this one asks twice.
    EXPECT_EQ(static_cast<bool>(status), calls < 2);
    EXPECT_LE(calls, 2);
  }
  EXPECT_TRUE(renderer.render(kInput, input.view(), sink, 3));
  EXPECT_EQ(output.pixels, rendered(strong_warp(), {}, input, kInput).pixels);
}

TEST(Renderer, NeedsTheInputItReadsAndLittleMore) {
  const Picture input = noise_picture(kInput);
  for (const Abyss abyss : {Abyss::none, Abyss::clamp, Abyss::loop}) {
    Options options;
    options.abyss_policy = abyss;
    for (const Rect region : {Rect{100, 100, 30, 20}, Rect{-60, 150, 50, 9}}) {
      const Rect needed =
          value_of(value_of(Renderer::create(strong_warp(), options, kInput)).input_needed(region));
      Picture poisoned(kInput, {NAN, NAN, NAN, NAN});
      for (int y = needed.y; y < needed.bottom(); ++y) {
        for (int x = needed.x; x < needed.right(); ++x) poisoned.at(x, y) = input.at(x, y);
      }
      EXPECT_EQ(rendered(strong_warp(), options, poisoned, region).pixels,
                rendered(strong_warp(), options, input, region).pixels);
      EXPECT_LT(needed.height, 60);
    }
  }
  const Renderer shift = value_of(Renderer::create(fitted(pairs_of("0,0 5.5,0")), {}, kInput));
  EXPECT_EQ(*shift.input_needed({100, 100, 10, 10}), (Rect{93, 99, 13, 13}));
}

TEST(Renderer, AChangeAffectsOnlyWhatItReports) {
  Picture input = noise_picture(kInput);
  const Picture before = rendered(strong_warp(), {}, input, kInput);
  input.at(200, 130) = {9, 9, 9, 1};
  const Picture after = rendered(strong_warp(), {}, input, kInput);
  const Rect affected = value_of(value_of(Renderer::create(strong_warp(), {}, kInput))
                                     .output_affected({200, 130, 1, 1}, kInput));
  Rect changed;
  for (int y = kInput.y; y < kInput.bottom(); ++y) {
    for (int x = kInput.x; x < kInput.right(); ++x) {
      if (before.at(x, y) != after.at(x, y)) changed = hull(changed, {x, y, 1, 1});
    }
  }
  EXPECT_FALSE(changed.empty());
  EXPECT_EQ(hull(changed, affected), affected);
  EXPECT_LE(affected.width, 192);
}

TEST(Renderer, CoordinatesAreTheSourcePositions) {
  Options options;
  options.render = Render::coordinates;
  const Picture field = rendered(fitted(pairs_of("0,0 3,-4")), options, Picture(kInput), kInput);
  EXPECT_EQ(field.at(10, 30), (Pixel{7.5, 34.5, 0, 1}));
}

TEST(Renderer, AThrowingSourceBecomesAnError) {
  struct Exhausted : PixelSource {
    void read(const Rect& /*area*/, float* /*pixels*/, std::size_t /*stride*/) const override {
      throw std::bad_alloc();
    }
  };
  const Picture output(kInput);
  MemoryImage sink = output.view();
  const Renderer renderer = value_of(Renderer::create(strong_warp(), {}, kInput));
  EXPECT_PRED2(contains, error_of(renderer.render(kInput, Exhausted(), sink, 3)), "memory");
}

}  // namespace
}  // namespace rubbersheet::test
