#include <gtest/gtest.h>

#include "support/sky.h"

namespace rubbersheet::test {
namespace {

struct Night {
  const char* name;
  int stars;
  Camera source;
  Camera target;
  double most_error;
};

std::ostream& operator<<(std::ostream& out, const Night& night) { return out << night.name; }

const auto kNights = std::to_array<Night>({
    {"flat", 400, {}, {.pointing = {31.3, -17.8}, .turn = 0.05}, 0.05},
    {"turned", 400, {}, {.pointing = {60, 20}, .turn = 2.4}, 0.05},
    {"mirrored", 400, {.turn = 1, .mirrored = true}, {.frame = {-300, 50, 900, 800}}, 0.05},
    {"barrel", 400, {.barrel = 0.08}, {.pointing = {90, 50}, .turn = 0.3, .barrel = 0.08}, 0.2},
    {"one barrel", 400, {.barrel = 0.08}, {.turn = -0.7}, 0.2},
    {"fisheye", 1000, {.barrel = 0.6}, {.pointing = {200, 90}, .turn = 1.1, .barrel = 0.6}, 0.5},
    {"trails", 400, {.trail = {12, 5}}, {.pointing = {40, 9}, .turn = 0.4}, 0.2},
    {"long trails", 150, {.trail = {40, 25}}, {.pointing = {40, 9}, .trail = {40, 25}}, 0.5},
    {"bad columns", 40, {.bad_columns = 12}, {.pointing = {12, 7}, .bad_columns = 12}, 0.2},
    {"double", 400, {.scale = 2, .blur = 2.6}, {.turn = 0.5}, 0.2},
    {"half", 400, {.turn = 3}, {.scale = 2, .blur = 2.6}, 0.2},
    {"hot pixels",
     20,
     {.hot_pixels = 500},
     {.pointing = {12, 7}, .turn = 0.02, .hot_pixels = 500},
     0.2},
    {"soft hot pixels",
     20,
     {.hot_pixels = 500, .soft_hot_pixels = true},
     {.pointing = {12, 7}, .hot_pixels = 500, .soft_hot_pixels = true},
     0.2},
    {"a pixel among soft hot pixels",
     100,
     {.hot_pixels = 500, .soft_hot_pixels = true},
     {.pointing = {0.8, 0.6}, .hot_pixels = 500, .soft_hot_pixels = true},
     0.2},
    {"small overlap", 400, {}, {.pointing = {870, 0}}, 0.2},
    {"crowded", 10'000, {}, {.pointing = {100, 100}, .turn = 1}, 0.05},
    {"nebula", 400, {.glow = 300}, {.pointing = {50, 9}, .turn = 0.4, .glow = 100}, 0.1},
    {"trees", 100, {.trees = true}, {.pointing = {9, 3}, .turn = 0.03, .trees = true}, 0.2},
    {"saturated", 400, {.full_well = 25}, {.pointing = {9, 30}, .full_well = 25}, 0.05},
    {"sharp", 400, {.blur = 0.5}, {.pointing = {9.4, 30.7}, .turn = 0.1, .blur = 0.5}, 0.05},
    {"defocused", 400, {.blur = 4}, {.pointing = {9, 30}, .turn = 0.1}, 0.3},
    {"aligned", 400, {.hot_pixels = 100}, {.hot_pixels = 100}, 0.05},
    {"nearly aligned",
     400,
     {.hot_pixels = 100},
     {.pointing = {0.9, -0.4}, .turn = 1e-3, .hot_pixels = 100},
     0.05},
});

unsigned nights_each() {
  const char* wanted = std::getenv("RUBBERSHEET_SKIES");
  return wanted != nullptr ? std::max(1, std::stoi(wanted)) : 1;
}

class Stars : public testing::TestWithParam<Night> {};

TEST_P(Stars, AlignOverTheWholeOverlap) {
  const Night& night = GetParam();
  double worst = 0;
  for (unsigned seed = 1; seed <= nights_each(); ++seed) {
    DrawnSky sky(seed, night.stars);
    const Picture source = sky.seen_by(night.source);
    const Result<Matching> matching = match_as_stars(source, sky.seen_by(night.target));
    EXPECT_TRUE(matching) << seed << ": " << error_of(matching);
    if (!matching) continue;
    const double error = error_over_overlap(*matching, night.source, night.target);
    EXPECT_LE(error, night.most_error) << seed << ": " << summary_of(*matching);
    worst = std::max(worst, error);
  }
  std::printf("%-16s %.3f px\n", night.name, worst);
}

INSTANTIATE_TEST_SUITE_P(Nights, Stars, testing::ValuesIn(kNights));

TEST(Skies, OfEightStarsAreEnough) {
  for (unsigned seed = 1; seed <= 3 * nights_each(); ++seed) {
    DrawnSky sky(seed, 0);
    Random random(seed);
    for (int i = 0; i < 8; ++i) sky.add_star(random.jitter(250), random.between(200, 3000));
    const Camera turned{.pointing = {5, 9}, .turn = 1.0 * seed, .mirrored = seed % 2 == 0};
    const Picture source = sky.seen_by({});
    const Result<Matching> matching = match_as_stars(source, sky.seen_by(turned));
    ASSERT_TRUE(matching) << seed << ": " << error_of(matching);
    // They may huddle in under half of the picture, and the error counts over all of it.
    EXPECT_LE(error_over_overlap(*matching, {}, turned), 0.3) << seed;
  }
}

TEST(Skies, ThatAreUnrelatedAreRefusedWhateverTheCameraAdds) {
  unsigned seed = 100;
  for (const int stars : {12, 400, 3000}) {
    for (const Camera& camera :
         {Camera{}, Camera{.hot_pixels = 500}, Camera{.trees = true}, Camera{.bad_columns = 12},
          Camera{.hot_pixels = 500, .soft_hot_pixels = true}}) {
      for (unsigned again = 0; again < nights_each(); ++again, seed += 2) {
        EXPECT_PRED2(contains,
                     refusal_of(match_as_stars(DrawnSky(seed, stars).seen_by(camera),
                                               DrawnSky(seed + 1, stars).seen_by(camera))),
                     "do not show the same stars")
            << stars << " stars, seed " << seed;
      }
    }
  }
}

TEST(Skies, ThatShareOnlyBadColumnsAreRefusedEvenIfTheirStarsAreFew) {
  for (unsigned seed = 248; seed < 248 + 6 * nights_each(); seed += 2) {
    const Camera camera{.sensor = 1 + (seed - 248) / 6, .bad_columns = 12};
    EXPECT_PRED2(contains,
                 refusal_of(match_as_stars(DrawnSky(seed, 12).seen_by(camera),
                                           DrawnSky(seed + 1, 12).seen_by(camera))),
                 "do not show the same stars")
        << seed;
  }
}

TEST(Skies, DoNotGrowByChanceIntoAPartThatShowsOtherStars) {
  for (unsigned seed = 1; seed <= 2 * nights_each(); ++seed) {
    DrawnSky sky(seed, 3000);
    const Camera moved{.pointing = {20, 9}, .turn = 0.02};
    Picture source = sky.seen_by({});
    const Picture other = DrawnSky(seed + 50, 3000).seen_by({});
    std::copy_n(other.pixels.begin(), other.index(0, 550), source.pixels.begin());
    const Matching matching = value_of(match_as_stars(source, sky.seen_by(moved)));
    ASSERT_GT(matching.pairs.size(), 100U);
    // The faintest stars are themselves uncertain by two pixels.
    for (const Pair& pair : matching.pairs)
      ASSERT_LT(distance(Camera{}.to_pixel(moved.to_sky(pair.target)), pair.source), 3) << seed;
    EXPECT_LT(matching.coverage, 0.4);
  }
}

TEST(Skies, MatchThroughAGapInTheClouds) {
  for (unsigned seed = 1; seed <= nights_each(); ++seed) {
    DrawnSky sky(seed, 1000);
    const Camera moved{.pointing = {20, 9}, .turn = 0.02};
    const Picture clear = sky.seen_by({});
    Picture clouded = sky.seen_by(moved);
    const Picture cloud = DrawnSky(seed, 0).seen_by({});
    std::copy_n(cloud.pixels.begin(), cloud.index(0, 620), clouded.pixels.begin());
    const Result<Matching> matching = match_as_stars(clear, clouded);
    ASSERT_TRUE(matching) << seed << ": " << error_of(matching);
    EXPECT_LE(error_over_overlap(*matching, {}, moved), 0.5) << seed;
    EXPECT_LT(matching->coverage, 0.3);
  }
}

TEST(Skies, WhosePatternRepeatsAreRefused) {
  for (unsigned seed = 1; seed <= nights_each(); ++seed) {
    for (const int motif : {1, 6}) {
      DrawnSky sky(seed, 0);
      Random random(seed);
      const double period = 50 * std::sqrt(motif);
      for (int star = 0; star < motif; ++star) {
        const Point place = random.jitter(period / 2);
        const double flux = random.between(500, 3000);
        for (int k = 0; k < 31 * 31; ++k)
          sky.add_star(place + period * Point{k % 31 - 15.0, std::floor(k / 31.0) - 15}, flux);
      }
      const Picture source = sky.seen_by({.turn = -0.03});
      EXPECT_PRED2(
          contains,
          refusal_of(match_as_stars(source, sky.seen_by({.pointing = {17, 9}, .turn = 0.1}))),
          "pattern repeats")
          << motif << " stars, seed " << seed;
    }
  }
}

TEST(Skies, WithoutStarsAreRefused) {
  const Picture starry = DrawnSky(1, 100).seen_by({});
  for (const Picture& other :
       {Picture({0, 0, 300, 200}, {0.5F, 0.5F, 0.5F, 1}), Picture({0, 0, 300, 200}),
        Picture({0, 0, 1, 1}, {1, 1, 1, 1}), Picture({0, 0, 90, 90}, {NAN, 0, 0, 1}),
        DrawnSky(1, 0).seen_by({.hot_pixels = 500})}) {
    EXPECT_PRED2(contains, refusal_of(match_as_stars(other, starry)), "too few stars");
  }
}

TEST(Skies, GiveTheSamePairsOnAnyThreadsAndCanBeCancelled) {
  DrawnSky sky(3, 300);
  const Picture source = sky.seen_by({});
  const Picture target = sky.seen_by({.pointing = {40, 9}, .turn = 1});
  EXPECT_EQ(value_of(match_as_stars(source, target, 1)).pairs,
            value_of(match_as_stars(source, target, 5)).pairs);
  const FitContext cancelled{.progress = [](double) { return false; }};
  EXPECT_EQ(error_of(find_features(source.view(), source.rect, Subject::stars, cancelled)),
            "Cancelled.");
  const Features features = value_of(find_features(source.view(), source.rect));
  EXPECT_EQ(error_of(find_pairs(features, features, cancelled)), "Cancelled.");
}

constexpr Rect kSmallSky{0, 0, 260, 200};

TEST(Skies, NeverTakeACancellationOrALackOfMemoryForNoMatch) {
  const auto expect_stops = [](const std::function<Result<Matching>(const FitContext&)>& work) {
    const std::vector<Code> cancelled = codes_when_stopped_once(work, [] { return false; });
    const std::vector<Code> starved =
        codes_when_stopped_once(work, []() -> bool { throw std::bad_alloc(); });
    EXPECT_GT(std::min(cancelled.size(), starved.size()), 4U);
    EXPECT_EQ(cancelled, std::vector(cancelled.size(), error_codes::kCancelled));
    EXPECT_EQ(starved, std::vector(starved.size(), error_codes::kOutOfMemory));
  };
  const auto features_of = [](const Picture& picture, const FitContext& context = {}) {
    return find_features(picture.view(), picture.rect, Subject::automatic, context);
  };
  DrawnSky sky(3, 500);
  const Picture picture = sky.seen_by({.frame = kSmallSky});
  expect_stops([&](const FitContext& context) -> Result<Matching> {
    const Result<Features> features = features_of(picture, context);
    return features ? Result<Matching>(Matching{}) : features.error();
  });
  const Features source = value_of(features_of(picture));
  // The second has no stars, so the star matcher fails and the picture matcher takes over.
  for (const Picture& other : {sky.seen_by({.frame = kSmallSky, .pointing = {9, 4}, .turn = 1}),
                               DrawnSky(1, 0).seen_by({.frame = kSmallSky})}) {
    const Features target = value_of(features_of(other));
    expect_stops([&](const FitContext& context) { return find_pairs(source, target, context); });
  }
}

TEST(Skies, SayIfNothingHasMoved) {
  const Picture picture = DrawnSky(3, 1000).seen_by({.frame = kSmallSky});
  const Matching matching = value_of(match_as_stars(picture, picture));
  EXPECT_EQ(matching.notices.size(), 1U);
  EXPECT_EQ(matching.notice_codes, std::vector{notice_codes::kNothingMoved});
}

TEST(Skies, WarnOfAFisheyesRimEvenIfMostIsCovered) {
  DrawnSky sky(1, 1000);
  Picture source = sky.seen_by({.barrel = 0.6});
  const Picture target = sky.seen_by({.pointing = {200, 90}, .barrel = 0.6});
  EXPECT_TRUE(value_of(match_as_stars(source, target)).notices.empty());
  const Picture haze = DrawnSky(1, 0).seen_by({});
  std::copy_n(haze.pixels.begin(), haze.index(0, 220), source.pixels.begin());
  const Matching hazy = value_of(match_as_stars(source, target));
  EXPECT_GT(hazy.coverage, 0.7);
  ASSERT_EQ(hazy.notices.size(), 1);
  EXPECT_PRED2(contains, hazy.notices[0], "may be off by");
  EXPECT_EQ(hazy.notice_codes, std::vector{notice_codes::kExtrapolated});
}

TEST(Skies, AreSummedUpInALine) {
  EXPECT_EQ(summary_of({std::vector<Pair>(215), 0.1763, 0.356}),
            "215 pairs, with a median error of 0.18 px, cover 36% of the overlap.");
  EXPECT_EQ(summary_of({std::vector<Pair>(1), 2, 1}),
            "1 pair, with a median error of 2 px, covers 100% of the overlap.");
}

TEST(Skies, SayHowMuchOfTheOverlapTheirPairsCover) {
  DrawnSky sky(4, 600);
  Picture source = sky.seen_by({});
  const Picture target = sky.seen_by({.pointing = {20, 9}});
  EXPECT_GT(value_of(match_as_stars(source, target)).coverage, 0.95);
  for (int y = 0; y < 750; ++y) {
    for (int x = 400; x < 1000; ++x) source.at(x, y) = {0.02F, 0.02F, 0.02F, 1};  // A cloud.
  }
  const Matching clouded = value_of(match_as_stars(source, target));
  EXPECT_NEAR(clouded.coverage, 0.43, 0.05);
  EXPECT_PRED2(contains, clouded.notices.at(0), "is a guess");
  EXPECT_EQ(clouded.notice_codes, std::vector{notice_codes::kExtrapolated});
}

}  // namespace
}  // namespace rubbersheet::test
