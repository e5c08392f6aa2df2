// What only the library shows. tests/cli/test_drawn_pictures.py has the variety of pictures.
#include <gtest/gtest.h>

#include "match/image/correlation.h"
#include "rubbersheet/match.h"
#include "support/scenes.h"
#include "support/sky.h"

namespace rubbersheet::test {
namespace {

constexpr Rect kSourceArea{-20, 10, 220, 200};
constexpr Rect kTargetArea{300, -50, 200, 180};

Point true_source(Point target) {
  const Point p = target - Point{400, 40};
  return Matrix2{0.8, -0.55, 0.55, 0.8} * p + Point{90 + 2 * std::sin(p.y / 50), 110};
}

// Soft discs of many sizes that cover each other, seen through `map`.
Picture discs(const Rect& area, Point (*map)(Point)) {
  Picture picture(area, {0.5F, 0.5F, 0.5F, 1});
  std::vector<Point> places;
  for (int i = 0; i < area.width * area.height; ++i) {
    const auto [y, x] = std::div(i, area.width);
    places.push_back(map({area.x + x + 0.5, area.y + y + 0.5}));
  }
  Random random(1);
  for (int disc = 0; disc < 250; ++disc) {
    const Point centre = random.in({-40, -20, 260, 260});
    const double radius = 3 + 400.0 / (disc + 10);
    const auto grey = static_cast<float>(random.between(0, 1));
    for (std::size_t i = 0; i < places.size(); ++i) {
      if (std::abs(places[i].x - centre.x) > radius + 1) continue;
      const auto cover =
          static_cast<float>(std::clamp((radius + 1 - distance(places[i], centre)) / 2, 0.0, 1.0));
      Pixel& pixel = picture.pixels[i];
      pixel[0] = pixel[1] = pixel[2] = pixel[0] + cover * (grey - pixel[0]);
    }
  }
  return picture;
}

struct DrawnPair {
  DrawnPair()
      : source(features_of(discs(kSourceArea, [](Point p) { return p; }))),
        target(features_of(with_a_hole(discs(kTargetArea, true_source)))) {}

  static Picture with_a_hole(Picture picture) {
    for (int y = 0; y < 40; ++y) {
      for (int x = 430; x < 470; ++x) picture.at(x, y) = x % 2 == 0 ? Pixel{} : Pixel{NAN, 0, 0, 1};
    }
    return picture;
  }
  static Features features_of(const Picture& picture) {
    return value_of(find_features(picture.view(), picture.rect));
  }

  Features source;
  Features target;
};

const DrawnPair& drawn_pair() {
  static const DrawnPair pair;
  return pair;
}

double error_in_the_middle(const std::vector<Pair>& pairs) {
  std::vector<Pair> truth;
  Random random(2);
  for (int i = 0; i < 100; ++i) {
    const Point p = random.in({340, -20, 120, 120});
    truth.push_back({true_source(p), p});
  }
  return rms_miss(fitted(pairs, options_of("tune=smoothing")), truth);
}

std::vector<Pair> rough_clicks() {
  std::vector<Pair> clicks;
  Random random(3);
  for (const Point p : {Point{350, 0}, Point{450, 70}, Point{370, 100}})
    clicks.push_back({true_source(p) + random.jitter(4), p, "click"});
  return clicks;
}

TEST(Pictures, MatchInTheirOwnRectanglesAndOnAnyThreads) {
  const auto& [source, target] = drawn_pair();
  const Matching matching = value_of(find_pairs(source, target, {.threads = 1}));
  EXPECT_LT(error_in_the_middle(matching.pairs), 0.3);
  EXPECT_EQ(matching.notices, std::vector<std::string>());
  EXPECT_EQ(matching.pairs, value_of(find_pairs(source, target, {.threads = 5})).pairs);
  EXPECT_EQ(error_of(find_pairs(source, target, {.progress = [](double) { return false; }})),
            "Cancelled.");
}

TEST(Pictures, StopIfProgressSaysSoJustOnce) {
  const auto work = [](const FitContext& context) {
    return find_pairs(drawn_pair().source, drawn_pair().target, context);
  };
  const std::vector<Code> codes = codes_when_stopped_once(work, [] { return false; });
  EXPECT_GT(codes.size(), 4U);
  EXPECT_EQ(codes, std::vector(codes.size(), error_codes::kCancelled));
}

TEST(Pictures, KeepRoughPairsAndOutweighThem) {
  const auto& [source, target] = drawn_pair();
  const std::vector<Pair> clicks = rough_clicks();
  const Matching found = value_of(find_more_pairs(source, target, clicks));
  const std::vector<Pair> pairs = kept_and_new(clicks, found.pairs);
  EXPECT_TRUE(found.notices.empty());
  EXPECT_EQ(std::vector(pairs.begin(), pairs.begin() + 3), clicks);
  EXPECT_LT(error_in_the_middle(pairs), 0.3);
}

TEST(Pictures, NameAGivenPairThatDisagrees) {
  const auto& [source, target] = drawn_pair();
  const std::vector<Pair> wrong{{true_source({400, 40}) + Point{30, 40}, {400, 40}}};
  const Matching found = value_of(find_more_pairs(source, target, wrong));
  ASSERT_EQ(found.notices.size(), 1U);
  EXPECT_EQ(found.notice_codes, std::vector{notice_codes::kOutliers});
  EXPECT_PRED2(contains, found.notices[0], "Pair 1 disagrees with those that were found, by 50 px");
}

TEST(Pictures, ShowATwinNearWhereARoughWarpLeads) {
  const auto& [source, target] = drawn_pair();
  const Warp rough = fitted(rough_clicks(), options_of("model=similarity"));
  for (const Point p : {Point{380, 30}, Point{410, 80}, Point{400, -10}}) {
    const Twin there = twin_in_source(source, target, rough, p).value_or(Twin{});
    const Twin back = twin_in_target(source, target, rough, true_source(p)).value_or(Twin{});
    EXPECT_TRUE(there.seen && back.seen);
    EXPECT_LT(distance(there.place, true_source(p)), 0.6);
    EXPECT_LT(distance(back.place, p), 0.6);
  }
  const Twin outside = twin_in_source(source, target, rough, {900, 900}).value_or(Twin{});
  EXPECT_FALSE(outside.seen);
  EXPECT_EQ(outside.place, source_of(rough, {900, 900}));
}

TEST(Pictures, ThatAreBlankOrTinyAreRefusedByName) {
  const auto refusal = [](const Picture& picture) {
    return refusal_of(find_pairs(DrawnPair::features_of(picture), drawn_pair().target));
  };
  EXPECT_PRED2(contains, refusal(Picture({0, 0, 90, 90}, {0.3F, 0.3F, 0.3F, 1})),
               "source is blank");
  EXPECT_PRED2(contains, refusal(Picture({0, 0, 90, 90})), "source is blank");
  EXPECT_PRED2(contains, refusal(noise_picture({0, 0, 300, 1})), "too small");
  EXPECT_PRED2(contains, refusal(Picture({0, 0, 1, 1})), "too small");
}

TEST(Pictures, ThatAreTooLargeAreRefusedUnread) {
  const Picture picture({0, 0, 1, 1});
  EXPECT_EQ(find_features(picture.view(), {0, 0, 900'000, 900'000}).error().code,
            error_codes::kTooLarge);
}

TEST(Pictures, HaveACodeForEachNotice) {
  const auto codes_between = [](const Picture& source, const Picture& target) {
    const Matching matching =
        value_of(find_pairs(DrawnPair::features_of(source), DrawnPair::features_of(target)));
    EXPECT_EQ(matching.notice_codes.size(), matching.notices.size());
    return matching.notice_codes;
  };
  const Rect area{0, 0, 200, 160};
  const Picture symmetric = discs(area, [](Point p) { return Point{std::abs(p.x - 100), p.y}; });
  EXPECT_EQ(codes_between(symmetric, symmetric), std::vector{notice_codes::kAmbiguousMatch});
  const Picture whole = discs(area, [](Point p) { return p; });
  Picture partly_changed = noise_picture(area);
  std::copy_n(whole.pixels.begin(), whole.index(0, 80), partly_changed.pixels.begin());
  EXPECT_EQ(codes_between(whole, partly_changed), std::vector{notice_codes::kExtrapolated});
}

TEST(Correlation, ByBlocksAndBySpectraIsThePlainSum) {
  constexpr int kSide = 16;
  Random random(4);
  const auto draw = [&] { return static_cast<float>(random.normal()); };
  const GreyPlane a = GreyPlane::NullaryExpr(40, 33, draw);
  const GreyPlane b = GreyPlane::NullaryExpr(40, 33, draw);
  SearchWindow sums{};
  add_correlation(&b(7, 6), &a(7, 6), a.rows(), kSide, 2, sums);
  ComplexPlane shifts;
  const ComplexPlane whole = spectrum_of(a);
  add_cross_spectrum(whole, spectrum_of(b.block(7, 6, kSide, kSide)), false, shifts);
  add_cross_spectrum(whole, spectrum_of(-b.block(7, 6, kSide, kSide)), true, shifts);
  invert_spectrum(shifts);
  for (int y = -kSearchRadius; y <= kSearchRadius; ++y) {
    for (int x = -kSearchRadius; x <= kSearchRadius; ++x) {
      const float plain = (b.block(7, 6, kSide, kSide) * a.block(7 + x, 6 + y, kSide, kSide)).sum();
      EXPECT_NEAR(sums[(y + kSearchRadius) * kSearchSide + x + kSearchRadius], 2 * plain, 1e-3);
      EXPECT_NEAR(shifts.real(7 + x, 6 + y) / (kFourierSide * kFourierSide), plain, 1e-3);
      EXPECT_NEAR(shifts.imaginary(7 + x, 6 + y) / (kFourierSide * kFourierSide), -plain, 1e-3);
    }
  }
}

}  // namespace
}  // namespace rubbersheet::test
