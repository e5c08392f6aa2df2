// Work off the interface thread: which jobs run, and that every failure comes back as an error.
#include <gtest/gtest.h>

#include <deque>
#include <future>

#include "editor/background_fit.h"
#include "editor/errors.h"

namespace rubbersheet {
namespace {

// Stands in for GLib's main loop.
class TestLoop {
 public:
  PostFunction poster() {
    return [this](std::function<void()> work) {
      const std::lock_guard lock(mutex_);
      queue_.push_back(std::move(work));
      posted_.notify_one();
    };
  }

  // Runs one posted function. False if none comes, where a dialog would wait for ever.
  bool iterate() {
    std::unique_lock lock(mutex_);
    if (!posted_.wait_for(lock, std::chrono::seconds(30), [&] { return !queue_.empty(); }))
      return false;
    const std::function<void()> work = std::move(queue_.front());
    queue_.pop_front();
    lock.unlock();
    work();
    return true;
  }

 private:
  std::mutex mutex_;
  std::condition_variable posted_;
  std::deque<std::function<void()>> queue_;
};

struct InjectedFault {
  std::function<void()> raise;
  Code code;
};

std::vector<InjectedFault> injected_faults() {
  const Error from_core = make_error(error_codes::kOutOfMemory, "No room.");
  return {{[] { throw std::bad_alloc(); }, error_codes::kOutOfMemory},
          {[] { throw std::out_of_range("index"); }, error_codes::kUnexpected},
          {[] { throw 7; }, error_codes::kUnexpected},
          {[=] { std::ignore = throw_if_fault(Status(from_core)); }, error_codes::kOutOfMemory}};
}

struct Worker : testing::Test {
  TestLoop loop;
  std::vector<Error> errors;
  const LatestWorker::FailureHandler record = [this](const Error& e) { errors.push_back(e); };
};

TEST_F(Worker, SkipsOvertakenJobsAndTellsTheRunningOne) {
  std::promise<void> started;
  std::promise<void> release;
  std::promise<void> finished;
  std::vector<int> log;
  LatestWorker worker(loop.poster());
  worker.submit(
      [&](const LatestWorker::Ticket& ticket) {
        started.set_value();
        release.get_future().wait();
        log.push_back(ticket.is_latest() ? 1 : -1);
      },
      record);
  started.get_future().wait();
  worker.submit([&](const LatestWorker::Ticket&) { log.push_back(2); }, record);
  worker.submit(
      [&](const LatestWorker::Ticket& ticket) {
        log.push_back(ticket.is_latest() ? 3 : -3);
        finished.set_value();
      },
      record);
  release.set_value();
  finished.get_future().wait();
  EXPECT_EQ(log, (std::vector{-1, 3}));
}

TEST_F(Worker, ReportsWhatAJobOrItsReplyThrowsAndGoesOn) {
  LatestWorker worker(loop.poster());
  for (const InjectedFault& fault : injected_faults()) {
    errors.clear();
    worker.submit([&](const LatestWorker::Ticket&) { fault.raise(); }, record);
    ASSERT_TRUE(loop.iterate());
    worker.submit([&](const LatestWorker::Ticket& ticket) { ticket.reply(fault.raise); }, record);
    ASSERT_TRUE(loop.iterate());
    ASSERT_EQ(errors.size(), 2);
    for (const Error& error : errors)
      EXPECT_TRUE(error.code == fault.code && !error.message.empty());
  }
}

TEST_F(Worker, DropsRepliesThatOutliveIt) {
  bool delivered = false;
  std::promise<void> replied;
  {
    LatestWorker worker(loop.poster());
    worker.submit(
        [&](const LatestWorker::Ticket& ticket) {
          ticket.reply([&] { delivered = true; });
          replied.set_value();
        },
        record);
    replied.get_future().wait();
  }
  ASSERT_TRUE(loop.iterate());
  EXPECT_FALSE(delivered);
}

struct Fitting : testing::Test {
  TestLoop loop;
  /// Runs on the worker's thread, before each fit.
  std::function<void()> before_fit = [] {};
  BackgroundFit background{{0, 0, 100, 100},
                           loop.poster(),
                           [this](auto pairs, const Options& options, const FitContext& context) {
                             before_fit();
                             return fit(pairs, options, context);
                           }};

  static Document shifted_by(double x) { return {{{{10, 10}, {10 + x, 10}}}, {}}; }
  // As OK does, and then for the reports too.
  bool finish() {
    while (background.is_busy()) {
      if (!loop.iterate()) return false;
    }
    return true;
  }
  double shown_shift() const { return background.analysis().warp->to_target({0, 0})->x; }
};

TEST_F(Fitting, AFailureEndsTheWaitKeepsThePictureAndCanBeRetried) {
  int announced = 0;
  background.on_warp = [&] { ++announced; };
  double shift = 1;
  background.update(shifted_by(shift));
  ASSERT_TRUE(finish());
  for (const InjectedFault& fault : injected_faults()) {
    announced = 0;
    before_fit = fault.raise;
    background.update(shifted_by(shift + 1));
    ASSERT_TRUE(finish());
    ASSERT_TRUE(background.analysis().error);
    EXPECT_EQ(background.analysis().error->code, fault.code);
    EXPECT_EQ(announced, 1);
    EXPECT_EQ(background.current_warp(), nullptr);
    EXPECT_NEAR(shown_shift(), shift, 1e-9);
    EXPECT_EQ(status_text(shifted_by(0), background.analysis(), false),
              background.analysis().error->message);

    before_fit = [] {};
    background.update(shifted_by(++shift));
    ASSERT_TRUE(finish());
    EXPECT_NE(background.current_warp(), nullptr);
    EXPECT_NEAR(shown_shift(), shift, 1e-9);
  }
}

TEST_F(Fitting, AFailureAfterTheFitIsReportedAndLeavesTheWarpUsable) {
  std::optional<Error> reported;
  background.on_warp = [] { throw std::bad_alloc(); };
  background.on_reports = [&](const Status& status) {
    if (!status) reported = status.error();
  };
  background.update(shifted_by(1));
  ASSERT_TRUE(finish());
  ASSERT_TRUE(reported);
  EXPECT_EQ(reported->code, error_codes::kOutOfMemory);
  EXPECT_NE(background.current_warp(), nullptr);
}

TEST_F(Fitting, StoppingGivesTheCodeOfCancellation) {
  background.update(shifted_by(1));
  background.stop();
  EXPECT_FALSE(background.is_busy());
  ASSERT_TRUE(background.analysis().error);
  EXPECT_EQ(background.analysis().error->code, error_codes::kCancelled);
  background.update(shifted_by(1));
  ASSERT_TRUE(finish());
  EXPECT_NE(background.current_warp(), nullptr);
}

}  // namespace
}  // namespace rubbersheet
