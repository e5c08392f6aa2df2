#include "base/parallel.h"

#include <gtest/gtest.h>

#ifndef _WIN32
#include <sys/wait.h>
#include <unistd.h>
#endif

#include <atomic>
#include <chrono>
#include <numeric>
#include <thread>

namespace rubbersheet::test {
namespace {

// True if `threads` workers were all inside one loop at the same time.
bool workers_meet(int threads) {
  std::atomic<int> arrived = 0;
  std::atomic<bool> met = true;
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes(1);
  parallel_for(threads, threads, [&](std::size_t, int) {
    for (++arrived; arrived < threads && met; std::this_thread::yield())
      if (std::chrono::steady_clock::now() > deadline) met = false;
  });
  return met;
}

TEST(Parallel, DoesEachItemOnceAndGivesEachWorkerItsOwnNumber) {
  for (const std::size_t count : {0, 1, 2, 7, 5000}) {
    for (const int threads : {0, 1, 2, 9}) {
      // These are not atomic, so ThreadSanitizer objects if two threads share an element.
      std::vector<int> times(count);
      std::vector<std::size_t> items_of(worker_count(count, threads));
      const std::thread::id caller = std::this_thread::get_id();
      parallel_for(count, threads, [&](std::size_t item, int worker) {
        ++times.at(item);
        ++items_of.at(worker);
        EXPECT_EQ(worker == 0, std::this_thread::get_id() == caller);
      });
      EXPECT_EQ(times, std::vector<int>(count, 1));
      EXPECT_EQ(std::reduce(items_of.begin(), items_of.end()), count);
    }
  }
}

TEST(Parallel, RunsCoverTheItemsWithoutOverlap) {
  std::vector<int> times(1001);
  parallel_runs(times.size(), 64, 3, [&](std::size_t begin, std::size_t end, int) {
    EXPECT_LE(end - begin, 64U);
    for (std::size_t i = begin; i < end; ++i) ++times.at(i);
  });
  EXPECT_EQ(times, std::vector<int>(1001, 1));
}

TEST(Parallel, AnExceptionOnAnotherThreadStopsTheLoopAndReachesTheCaller) {
  // Worker 0 would take for ever over these.
  const auto work = [](std::size_t, int worker) {
    if (worker != 0) throw std::bad_alloc();
  };
  EXPECT_THROW(parallel_for(SIZE_MAX / 2, 3, work), std::bad_alloc);
  EXPECT_TRUE(workers_meet(3));
}

TEST(ThreadPool, GrowsToTheThreadsAskedFor) {
  for (const int threads : {2, 7, 3}) EXPECT_TRUE(workers_meet(threads)) << threads;
}

TEST(ThreadPool, ServesLoopsInsideLoopsFromSeveralCallers) {
  std::atomic<std::size_t> sum = 0;
  std::vector<std::thread> callers;
  for (int caller = 0; caller < 4; ++caller) {
    callers.emplace_back([&] {
      parallel_for(30, 3, [&](std::size_t outer, int) {
        parallel_for(10, 2, [&](std::size_t inner, int) { sum += 10 * outer + inner; });
      });
    });
  }
  for (std::thread& caller : callers) caller.join();
  EXPECT_EQ(sum, 4U * 299 * 300 / 2);
}

TEST(ThreadPool, StartsThreadsAgainAfterItsOwnHaveEnded) {
  EXPECT_TRUE(workers_meet(3));
  std::this_thread::sleep_for(std::chrono::milliseconds(300));
  EXPECT_TRUE(workers_meet(3));
}

// Not of the suite above, since ThreadSanitizer forbids new threads after a fork.
#ifndef _WIN32
TEST(ForkedChild, GetsAPoolOfItsOwn) {
  ASSERT_TRUE(workers_meet(3));
  const pid_t child = fork();
  if (child == 0) _exit(workers_meet(3) ? 0 : 1);
  int status = -1;
  ASSERT_EQ(waitpid(child, &status, 0), child);
  EXPECT_EQ(status, 0);
}
#endif

}  // namespace
}  // namespace rubbersheet::test
