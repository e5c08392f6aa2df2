// The codes of a fit's errors and notices, and that no fallback hides an interruption.
#include <gtest/gtest.h>

#include <new>

#include "rubbersheet/inspect.h"
#include "support/scenes.h"

namespace rubbersheet::test {
namespace {

constexpr Rect kCodesInput{0, 0, 400, 300};
constexpr const char* kThreePairs = "0,0 1,1  90,0 95,3  0,70 2,75";

// Two pairs inside four fixed corners.
std::string framed(const char* inner) {
  return std::string("0,0 0,0  400,0 400,0  0,300 0,300  400,300 400,300 ") + inner;
}
std::string passing_pairs() { return framed("150,130 250,130  250,170 150,170"); }
std::string colliding_pairs() { return framed("150,150 250,150  250,150 150,150"); }

template <class T>
std::string_view error_code_of(const Result<T>& result) {
  return result ? "no error" : result.error().code.name;
}

TEST(FitCodes, SayWhatKindOfErrorItIs) {
  using namespace error_codes;
  std::string exact_collision = framed("");
  for (const char* pair : {"150,150 250,150", "250,150 150,150", "200,0 200,0", "200,300 200,300",
                           "0,150 0,150", "400,150 400,150"})
    exact_collision += pair + std::string(" weight=exact ");
  struct Case {
    std::string points;
    const char* settings;
    Code code;
  };
  for (const auto& [points, settings, code] : std::vector<Case>{
           {kThreePairs, "kernel=power exponent=2", kBadOption},
           {kThreePairs, "centres=2", kBadOption},
           {kThreePairs, "pin=corners", kBadOption},
           {kThreePairs, "model=perspective", kDegeneratePairs},
           {"0,0 0,0  1,1 2,2  5,5 9,9", "model=affine", kDegeneratePairs},
           {framed("5,5 50,50  20,30 50,50"), "", kDegeneratePairs},
           {"0,0 0,0  90,0 90,0  80,90 10,70  0,95 95,120", "model=perspective", kNoSolution},
           {kThreePairs, "model=b-spline spacing=1e-9", kTooLarge},
           {exact_collision, "prevent-folds=1", kFolds}}) {
    EXPECT_EQ(error_code_of(fit(pairs_of(points), options_of(settings))), code.name) << settings;
  }
  EXPECT_EQ(error_code_of(fit(std::vector<Pair>{{{1e300, 0}, {}}})), kBadPoints.name);
  const Warp warp = fitted(pairs_of("0,0 0,0  1,0 1e4,0"));
  EXPECT_EQ(error_code_of(output_extent(warp, options_of("extent=fit"), kCodesInput)),
            kTooLarge.name);
  EXPECT_EQ(error_code_of(inspect_folds(warp, {})), kBadOption.name);
}

TEST(FitCodes, EachNoticeHasItsOwn) {
  using namespace notice_codes;
  std::vector<Pair> one_wrong = grid_pairs(40, kCodesInput, 0.02, 1);
  one_wrong[9].source.x += 80;
  std::vector<Pair> all_exact = pairs_of(passing_pairs());
  for (Pair& pair : all_exact) pair.weight = kExact;
  struct Case {
    std::vector<Pair> pairs;
    const char* settings;
    std::vector<Code> codes;
  };
  for (const auto& [pairs, settings, codes] : std::vector<Case>{
           {pairs_of(kThreePairs), "", {}},
           {pairs_of(kThreePairs), "tune=smoothing degree=3", {kTooFewPairs, kUnusedOption}},
           {pairs_of(kThreePairs), "reject-outliers=1", {kTooFewPairs}},
           {one_wrong, "reject-outliers=1 degree=3", {kOutliers, kUnusedOption}},
           {one_wrong, "kernel=gaussian shape=1e5", {kAdjusted}},
           {grid_pairs(12, kCodesInput, 0, 1), "model=surface", {kSimplerModel}},
           {all_exact, "model=affine", {kPairsNotMet}},
           {grid_pairs(25, {150, 100, 100, 100}, 0.1, 1),
            "model=polynomial degree=4",
            {kExtrapolated}},
           {pairs_of(passing_pairs()), "prevent-folds=1", {kFoldsPrevented}},
           {pairs_of(colliding_pairs()), "prevent-folds=1", {kFoldsPrevented}}}) {
    const Warp warp = fitted(pairs, options_of(settings), {.input = kCodesInput});
    EXPECT_EQ(warp.notices().size(), codes.size()) << settings;
    EXPECT_TRUE(warp.notice_codes() == codes) << settings << '\n' << notices_of(warp);
  }
}

// Interrupts `work` just once, at the first of its calls of `progress`, at the last, and at calls
// all through. A fallback that swallowed the interruption would let the work succeed.
template <class Work>
void expect_one_interruption_to_end(const Work& work) {
  constexpr int kSteps = 8;
  int total = 0;
  ASSERT_TRUE(work({.threads = 1, .progress = [&](double) { return ++total > 0; }}));
  ASSERT_GT(total, kSteps);
  for (int step = 0; step <= kSteps; ++step) {
    const int nth = 1 + step * (total - 1) / kSteps;
    for (const Code code : {error_codes::kOutOfMemory, error_codes::kCancelled}) {
      int calls = 0;
      const auto progress = [&](double) {
        if (++calls == nth && code == error_codes::kOutOfMemory) throw std::bad_alloc();
        return calls != nth;
      };
      EXPECT_EQ(error_code_of(work({.threads = 1, .progress = progress})), code.name)
          << "call " << nth << " of " << total;
    }
  }
}

TEST(Interruption, EndsAFitThatHasOtherWaysToTry) {
  const std::vector<Pair> sheet = SheetScene(2, 400, 0.6).pairs(14, 0.5);
  for (const auto& [pairs, settings] : std::vector<std::pair<std::vector<Pair>, const char*>>{
           {sheet, "model=auto"},
           {sheet, "tune=smoothing"},
           {sheet, "centres=8 tune=smoothing"},
           {sheet, "centres=12 kernel=gaussian"},
           {pairs_of(passing_pairs()), "prevent-folds=1"},
           {pairs_of(colliding_pairs()), "prevent-folds=1"}}) {
    SCOPED_TRACE(settings);
    const Options options = options_of(settings);
    expect_one_interruption_to_end([&pairs = pairs, &options](const FitContext& context) {
      return fit(pairs, options, context);
    });
  }
}

TEST(Interruption, EndsTheRefitsOfLeaveOneOut) {
  const Warp warp = fitted(SheetScene(2, 400, 0.6).pairs(14, 0.5), options_of("centres=8"));
  expect_one_interruption_to_end(
      [&](const FitContext& context) { return inspect_pairs(warp, context); });
}

}  // namespace
}  // namespace rubbersheet::test
