#include "editor/latest_worker.h"

#include <utility>

#include "editor/errors.h"

namespace rubbersheet {

bool LatestWorker::Ticket::is_latest() const {
  const std::lock_guard lock(worker_.mutex_);
  return number_ == worker_.newest_;
}

bool LatestWorker::Ticket::is_wanted() const {
  constexpr std::chrono::milliseconds kGrace(250);
  return is_latest() || std::chrono::steady_clock::now() - start_ < kGrace;
}

void LatestWorker::Ticket::reply(std::function<void()> deliver) const {
  worker_.post_([alive = std::weak_ptr(worker_.alive_), deliver = std::move(deliver),
                 on_failure = on_failure_] {
    if (alive.expired()) return;
    if (const Status status = caught(deliver); !status) on_failure(status.error());
  });
}

LatestWorker::~LatestWorker() {
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
  }
  stop();
  thread_.join();
}

void LatestWorker::submit(Job job, FailureHandler on_failure) {
  const std::lock_guard lock(mutex_);
  waiting_ = std::move(job);
  waiting_handler_ = std::move(on_failure);
  ++newest_;
  wake_.notify_one();
}

void LatestWorker::serve() {
  for (;;) {
    std::unique_lock lock(mutex_);
    wake_.wait(lock, [this] { return waiting_ || closing_; });
    if (closing_) return;
    const Job job = std::exchange(waiting_, nullptr);
    const Ticket ticket(*this, newest_, std::exchange(waiting_handler_, nullptr));
    lock.unlock();
    // What the job held has been freed by now, so even after lack of memory there is room to reply.
    if (const Status status = caught([&] { job(ticket); }); !status)
      ticket.reply([status, on_failure = ticket.on_failure_] { on_failure(status.error()); });
  }
}

}  // namespace rubbersheet
