#include "base/shares.h"

#include <gtest/gtest.h>

#include "base/parallel.h"

namespace rubbersheet {
namespace {

TEST(Shares, GiveEachNumberOnceHoweverFewWorkersTurnUp) {
  for (const std::size_t count : {1, 2, 7, 64}) {
    for (const int threads : {1, 2, 5}) {
      Shares shares(std::vector<int>(count), 5);
      std::vector<std::atomic<int>> given(count);
      parallel_for(count, threads, [&](std::size_t, int worker) { ++given[shares.take(worker)]; });
      for (const std::atomic<int>& times : given) EXPECT_EQ(times, 1);
    }
  }
}

TEST(Shares, BeginWithEachWorkersOwnAndTakeOthersFromTheFarEnd) {
  Shares shares(std::vector<int>(6), 2);
  EXPECT_EQ(shares.take(1), 3U);
  for (const std::size_t number : {0, 1, 2, 5}) EXPECT_EQ(shares.take(0), number);
  EXPECT_EQ(shares.take(1), 4U);
}

TEST(Shares, KeepTheSmallestOfEachStretchForLast) {
  Shares shares(std::vector{1, 9, 5, 7, 2, 8}, 2);
  for (const std::size_t number : {1, 2, 0, 4, 3, 5}) EXPECT_EQ(shares.take(0), number);
}

}  // namespace
}  // namespace rubbersheet
