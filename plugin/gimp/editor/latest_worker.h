// Background work for a dialog, where only the answer to the newest question matters.
#pragma once

#include <chrono>
#include <condition_variable>
#include <functional>
#include <memory>
#include <mutex>
#include <thread>

#include "rubbersheet/result.h"

namespace rubbersheet {

/// Hands a function to the interface thread, which will call it later. Any thread may post.
using PostFunction = std::function<void(std::function<void()>)>;

/// A thread that always works on the newest job. Jobs that are overtaken while they wait never run.
/// Declare it after all that its jobs refer to, so that it stops before those are destroyed.
class LatestWorker {
 public:
  using FailureHandler = std::function<void(const Error&)>;

  /// A running job's link to its worker.
  class Ticket {
   public:
    /// False once a newer job waits, or stop() was called.
    bool is_latest() const;
    /// The same, except that a job which has only just begun may finish. Otherwise a steady drag
    /// would overtake every preview.
    bool is_wanted() const;
    /// Has the interface thread call `deliver`, unless the worker has been destroyed by then.
    void reply(std::function<void()> deliver) const;

   private:
    friend class LatestWorker;
    Ticket(const LatestWorker& worker, unsigned number, FailureHandler on_failure)
        : worker_(worker), number_(number), on_failure_(std::move(on_failure)) {}

    const LatestWorker& worker_;
    unsigned number_;
    FailureHandler on_failure_;
    std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  };
  using Job = std::function<void(const Ticket&)>;

  explicit LatestWorker(PostFunction post) : post_(std::move(post)), thread_([this] { serve(); }) {}
  ~LatestWorker();
  LatestWorker(const LatestWorker&) = delete;
  LatestWorker& operator=(const LatestWorker&) = delete;

  /// If the job or one of its replies throws, the interface thread calls `on_failure`. So whoever
  /// waits for the job always hears of it.
  void submit(Job job, FailureHandler on_failure);
  /// Drops the waiting job, and tells the running one to give up.
  void stop() { submit(nullptr, nullptr); }

 private:
  void serve();

  PostFunction post_;
  /// Replies hold it weakly, to see whether the worker still exists.
  std::shared_ptr<bool> alive_ = std::make_shared<bool>(true);
  mutable std::mutex mutex_;
  std::condition_variable wake_;
  Job waiting_;
  FailureHandler waiting_handler_;
  unsigned newest_ = 0;
  bool closing_ = false;
  std::thread thread_;
};

}  // namespace rubbersheet
