// What the public headers call safe to share between threads, used by several at once from its
// first moment, while the tables that it builds on demand are still empty.
#include <gtest/gtest.h>

#include <functional>
#include <latch>
#include <thread>

#include "rubbersheet/match.h"
#include "support/samples.h"

namespace rubbersheet::test {
namespace {

constexpr int kThreads = 3;
constexpr Rect kPicture{0, 0, 192, 128};

// What `work()` gives on each of several threads that start together.
template <class Work>
auto on_each_thread(const Work& work) {
  std::vector<std::optional<decltype(work())>> results(kThreads);
  std::latch start(kThreads);
  std::vector<std::thread> threads;
  for (auto& result : results) {
    threads.emplace_back([&] {
      start.arrive_and_wait();
      result = work();
    });
  }
  for (std::thread& thread : threads) thread.join();
  return results;
}

struct SharedJob {
  const char* settings;
  int pairs;
  /// How far the pairs move, in their spacings. From about 1 they fold the picture.
  double move = 0.2;

  friend void PrintTo(const SharedJob& job, std::ostream* out) { *out << job.settings; }
};

class SharedWarp : public testing::TestWithParam<SharedJob> {
 protected:
  static Options options() { return options_of(GetParam().settings); }
  static Warp fresh_warp() {
    return fitted(grid_pairs(GetParam().pairs, kPicture, GetParam().move, 1), options(),
                  {.input = kPicture, .threads = kThreads});
  }
};

void expect_points_as_on_one_thread(const std::function<Warp()>& fresh_warp) {
  const auto places = [](const Warp& warp) {
    std::vector<std::optional<Point>> all;
    Random random(2);
    for (int i = 0; i < 20; ++i) {
      all.push_back(warp.to_source(random.in(kPicture)));
      all.push_back(warp.to_target(random.in(kPicture)));
    }
    return all;
  };
  const auto alone = places(fresh_warp());
  const Warp warp = fresh_warp();
  for (const auto& result : on_each_thread([&] { return places(warp); })) EXPECT_EQ(*result, alone);
}

TEST_P(SharedWarp, MapsPointsAsOnOneThread) { expect_points_as_on_one_thread(fresh_warp); }

// The inverse of a warp with this many folds keeps a table of places to start its searches from.
TEST(SharedTangle, MapsPointsAsOnOneThread) {
  expect_points_as_on_one_thread([] { return fitted(grid_pairs(300, kPicture, 6, 1)); });
}

TEST_P(SharedWarp, RendersAsOnOneThread) {
  const Picture input = noise_picture(kPicture);
  const Picture alone = rendered(fresh_warp(), options(), input, kPicture, 1);
  const Renderer renderer = value_of(Renderer::create(fresh_warp(), options(), kPicture));
  const auto render = [&] {
    Picture output(kPicture);
    MemoryImage sink = output.view();
    value_of(renderer.render(kPicture, input.view(), sink, 2));
    value_of(renderer.output_affected({10, 10, 5, 5}, kPicture, 2));
    value_of(renderer.input_needed(kPicture, 2));
    return output;
  };
  for (const auto& result : on_each_thread(render))
    EXPECT_EQ(largest_difference(*result, alone), 0);
}

// The large counts are those from which a sum over the pairs is worth a tree.
INSTANTIATE_TEST_SUITE_P(
    Jobs, SharedWarp,
    testing::Values(SharedJob{"", 1100}, SharedJob{"kernel=wendland-c2", 300},
                    SharedJob{"direction=forward", 12},
                    SharedJob{"direction=forward sampler=linear", 12, 1.2},
                    SharedJob{"model=mls-rigid", 400}, SharedJob{"model=shepard", 400},
                    SharedJob{"model=triangles", 30}, SharedJob{"model=b-spline", 30},
                    SharedJob{"region=9,9,180,20,170,120,20,110 feather=40", 12}));

// A loop reads the same pixels again and again, so the renderer keeps a copy of the input.
TEST(SharedInput, IsCopiedOnceForAllThreads) {
  const Picture input = noise_picture({0, 0, 64, 64});
  const Warp warp = fitted(affine_pairs({7, 1, -1, 7}, {}));
  const Options options = options_of("abyss-policy=loop antialias=0");
  const Rect output{0, 0, 512, 256};
  EXPECT_EQ(largest_difference(rendered(warp, options, input, output, kThreads),
                               rendered(warp, options, input, output, 1)),
            0);
}

// A part of one picture of random rectangles.
Features features_from(int left) {
  Picture picture({0, 0, 200, 160}, {0.5, 0.5, 0.5, 1});
  Random random(3);
  for (int i = 0; i < 300; ++i) {
    const Point corner = random.in({-left, 0, 230, 160});
    const Rect patch = intersection(
        {static_cast<int>(std::floor(corner.x)), static_cast<int>(corner.y), 5 + i % 11, 5 + i % 7},
        picture.rect);
    const auto grey = static_cast<float>(random.between(0, 1));
    for (int y = patch.y; y < patch.bottom(); ++y) {
      for (int x = patch.x; x < patch.right(); ++x) picture.at(x, y) = {grey, grey, grey, 1};
    }
  }
  return value_of(
      find_features(picture.view(), picture.rect, Subject::automatic, {.threads = kThreads}));
}

TEST(SharedFeatures, MatchAlikeOnEachThread) {
  const Features source = features_from(0);
  const Features target = features_from(12);
  const auto results =
      on_each_thread([&] { return value_of(find_pairs(source, target, {.threads = 2})).pairs; });
  EXPECT_FALSE(results[0]->empty());
  for (const auto& result : results) EXPECT_EQ(result, results[0]);
}

}  // namespace
}  // namespace rubbersheet::test
