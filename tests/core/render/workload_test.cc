#include <gtest/gtest.h>

#include <atomic>

#include "maps/warp_state.h"
#include "support/reference_renderer.h"

namespace rubbersheet::test {
namespace {

struct CountingSource : PixelSource {
  explicit CountingSource(const Picture& picture) : image(picture.view()) {}
  void read(const Rect& area, float* pixels, std::size_t stride) const override {
    count += std::int64_t{area.width} * area.height;
    image.read(area, pixels, stride);
  }
  MemoryImage image;
  mutable std::atomic<std::int64_t> count = 0;
};

TEST(Workload, AHugeShrinkStopsRereadingItsInputAndGivesTheSamePixels) {
  const Picture input = noise_picture({-7, 3, 700, 500}, 0.2F);
  const Warp warp = fitted(affine_pairs({70, 45, -20, 90}, {0.3, 0.1}));
  const Rect region{-64, -64, 128, 128};
  for (const char* abyss : {"loop", "clamp", "white"}) {
    const Options options = options_of(std::string("sampler=lanczos abyss-policy=") + abyss);
    const Renderer renderer = value_of(Renderer::create(warp, options, input.rect));
    const Picture whole(region);
    MemoryImage sink = whole.view();
    const CountingSource source(input);
    ASSERT_TRUE(renderer.render(region, source, sink, 2));
    EXPECT_LT(source.count, 50 * 700 * 500) << abyss;
    // A lone pixel is read through a window of its own.
    for (int y = -64; y < 64; y += 11) {
      for (int x = -64; x < 64; x += 17) {
        const Picture one({x, y, 1, 1});
        MemoryImage small = one.view();
        ASSERT_TRUE(renderer.render(one.rect, input.view(), small, 1));
        ASSERT_EQ(one.at(x, y), whole.at(x, y)) << abyss;
      }
    }
  }
}

TEST(Workload, LongSlantedFootprintsAgreeWithThePlainReference) {
  const Picture input = noise_picture({0, 0, 90, 70}, 0.2F);
  for (const Matrix2& shrink : {Matrix2{32, 29, 29, 32}, Matrix2{40, 0, 0, 1},
                                Matrix2{3, -1e-4, 2e-3, 50}, Matrix2{50, -9, -9, 4}}) {
    const Warp warp = fitted(affine_pairs(shrink, {0.3, 0.6}));
    for (const char* sampler : {"linear", "cubic", "lanczos"}) {
      const Options options = options_of(std::string("abyss-policy=loop sampler=") + sampler);
      const Rect region{0, 0, 3, 2};
      EXPECT_LT(largest_difference(rendered(warp, options, input, region),
                                   render_plainly(warp, options, input, region)),
                1e-4)
          << sampler;
    }
  }
}

TEST(Workload, AWarpInStepsMeetsTheToleranceInBothDirections) {
  const Rect rect{0, 0, 400, 300};
  for (const std::string direction : {"backward", "forward"}) {
    const Warp warp =
        fitted(grid_pairs(160, rect, 0.5, 3), options_of("prevent-folds=1 direction=" + direction));
    ASSERT_PRED2(contains, notices_of(warp), "steps");
    EXPECT_LE(worst_field_error(warp, {128, 128, 128, 64}, 0.01), 0.01) << direction;
  }
}

TEST(Workload, ATangledInverseShowsTrueRoots) {
  const Rect rect{0, 0, 400, 300};
  const Warp warp = fitted(grid_pairs(400, rect, 4, 5), options_of("direction=forward"));
  const Picture field =
      rendered(warp, options_of("render=coordinates"), Picture(rect), {150, 130, 40, 40});
  for (int y = 130; y < 170; ++y) {
    for (int x = 150; x < 190; ++x) {
      const Point exact = source_of(warp, {x + 0.5, y + 0.5});
      ASSERT_LT(distance(target_of(warp, exact), {x + 0.5, y + 0.5}), 2e-3);
      ASSERT_LT(distance(exact, {field.at(x, y)[0], field.at(x, y)[1]}), 0.01);
    }
  }
}

// Costs a tenth of a millisecond a point. With `rough`, no polynomial follows it.
class Costly final : public Map {
 public:
  explicit Costly(bool rough) : rough_(rough) {}
  Jet jet_at(Point p) const override { return {rough_ ? Point{std::sin(p.x * p.y), p.y} : p, {}}; }
  double work_at(Point /*p*/) const override { return 1e5; }

 private:
  bool rough_;
};

TEST(Workload, OnlyWhatWouldTakeTooLongIsRefused) {
  const auto answer = [](bool rough, int side, const std::string& settings) {
    const auto map = std::make_shared<Costly>(rough);
    const Warp warp(std::make_shared<Warp::State>(Warp::State{map, map, 1, nullptr}));
    return error_of(Renderer::create(warp, options_of(settings), {0, 0, side, side}));
  };
  EXPECT_PRED2(contains, answer(true, 1000, ""), "too long");
  EXPECT_EQ(answer(false, 1000, ""), "no error");
  EXPECT_EQ(answer(true, 100, ""), "no error");
  EXPECT_EQ(answer(true, 1000, "tolerance=0"), "no error");

  const Warp shrink = fitted(affine_pairs({100, 0, 0, 100}, {}));
  const Options loop = options_of("abyss-policy=loop sampler=lanczos");
  EXPECT_PRED2(contains, error_of(Renderer::create(shrink, loop, {0, 0, 9000, 9000})), "Scale");
  EXPECT_TRUE(Renderer::create(shrink, loop, {0, 0, 6000, 4000}));
  EXPECT_TRUE(Renderer::create(shrink, options_of("sampler=lanczos"), {0, 0, 9000, 9000}));
}

}  // namespace
}  // namespace rubbersheet::test
