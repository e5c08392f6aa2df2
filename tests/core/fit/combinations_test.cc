// Random jobs, each checked against brute force. RUBBERSHEET_SEEDS=N tries more of them.
#include <gtest/gtest.h>

#include "support/meaning.h"

namespace rubbersheet::test {
namespace {

unsigned seed_count() {
  const char* wanted = std::getenv("RUBBERSHEET_SEEDS");
  return wanted != nullptr ? std::stoul(wanted) : 120;
}

class RandomJob : public testing::TestWithParam<unsigned> {};

TEST_P(RandomJob, MeansWhatItSays) {
  const Job job = random_job(GetParam());
  SCOPED_TRACE(std::to_string(job.pairs.size()) + " pairs, " + job.settings);
  const Result<Warp> warp = fit(job.pairs, options_of(job.settings), {.input = job.input});
  if (!warp) {
    // Exact pairs can demand a fold, or a horizon among the others.
    const bool constrained =
        std::ranges::any_of(job.pairs, [](const Pair& p) { return p.weight > 1e6; });
    const Code code = warp.error().code;
    EXPECT_TRUE(constrained &&
                (code == error_codes::kFolds ||
                 (code == error_codes::kNoSolution && contains(error_of(warp), "horizon"))))
        << error_of(warp);
    return;
  }
  EXPECT_EQ(check_pairs_met(job, *warp), "") << notices_of(*warp);
  EXPECT_EQ(check_folds(job, *warp), "") << notices_of(*warp);
  EXPECT_EQ(check_extent(job, *warp), "") << notices_of(*warp);
  EXPECT_EQ(check_leave_one_out(job, *warp), "") << notices_of(*warp);
}

INSTANTIATE_TEST_SUITE_P(Combinations, RandomJob, testing::Range(0U, seed_count()));

}  // namespace
}  // namespace rubbersheet::test
