// A thread pool, and a parallel loop on it. A host that draws in chunks starts hundreds of loops in
// a second, so the threads wait a moment for the next one before they end.
#include "base/parallel.h"

#ifndef _WIN32
#include <pthread.h>
#endif

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <list>
#include <mutex>
#include <thread>

namespace rubbersheet {
namespace {

// Returns once `done()` is true, or after a short time. Waking a thread can take as long as drawing
// a tile, so spinning before each sleep draws small chunks about a fifth faster.
template <class Done>
void spin_until(const Done& done) {
  using Clock = std::chrono::steady_clock;
  constexpr std::chrono::microseconds kLongestSpin{300};
  for (const auto end = Clock::now() + kLongestSpin; !done() && Clock::now() < end;)
    std::this_thread::yield();
}

void spin_then_lock(std::unique_lock<std::mutex>& lock) {
  spin_until([&] { return lock.try_lock(); });
  if (!lock) lock.lock();
}

class ThreadPool {
 public:
  // Calls `work(0)`, and meanwhile `work(1)` to `work(helpers)` on as many other threads as become
  // free in time. It returns once all that began have ended. `work` must not throw.
  void run(int helpers, const std::function<void(int)>& work) {
    Task task{work, helpers};
    std::unique_lock lock(mutex_, std::defer_lock);
    spin_then_lock(lock);
    queue_.push_back(&task);
    threads_wanted_ += helpers;
    try {
      for (; idle_ < threads_wanted_; ++idle_) std::thread([this] { serve(); }).detach();
    } catch (const std::exception&) {
      // The system gives no more threads, so those that exist share the work.
      task_queued_.notify_all();
    }
    lock.unlock();
    for (int i = 0; i < helpers; ++i) task_queued_.notify_one();
    work(0);
    spin_then_lock(lock);
    queue_.remove(&task);
    threads_wanted_ -= task.wanted - task.started;
    lock.unlock();
    spin_until([&] { return task.running == 0; });
    spin_then_lock(lock);
    task_ended_.wait(lock, [&] { return task.running == 0; });
  }

 private:
  // Its counts are of the pool's threads.
  struct Task {
    const std::function<void(int)>& work;
    int wanted;
    int started = 0;
    std::atomic<int> running = 0;
  };

  void serve() {
    constexpr std::chrono::milliseconds kIdleTimeout{200};
    std::unique_lock lock(mutex_);
    while (task_queued_.wait_for(lock, kIdleTimeout, [this] { return !queue_.empty(); })) {
      Task& task = *queue_.front();
      const int worker = ++task.started;
      if (worker == task.wanted) queue_.pop_front();
      ++task.running;
      --threads_wanted_;
      --idle_;
      lock.unlock();
      task.work(worker);
      spin_then_lock(lock);
      ++idle_;
      if (--task.running == 0) task_ended_.notify_all();
      lock.unlock();
      spin_until([this] { return threads_wanted_ > 0; });
      spin_then_lock(lock);
    }
    --idle_;
  }

  std::mutex mutex_;
  std::condition_variable task_queued_;
  std::condition_variable task_ended_;
  // The tasks that want more threads, and how many they want in all.
  std::list<Task*> queue_;
  std::atomic<int> threads_wanted_ = 0;
  int idle_ = 0;
};

// Never destroyed, since its threads may outlive main(). The child of a fork has none of them, and
// may have a mutex that one of them held, so it starts afresh.
ThreadPool& thread_pool() {
  static ThreadPool* pool = [] {
#ifndef _WIN32
    pthread_atfork(nullptr, nullptr, [] { new (pool) ThreadPool; });
#endif
    return new ThreadPool;
  }();
  return *pool;
}

}  // namespace

int worker_count(std::size_t count, int threads) {
  static const std::size_t cores = std::thread::hardware_concurrency();
  const std::size_t wanted = threads > 0 ? static_cast<std::size_t>(threads) : cores;
  return static_cast<int>(std::max<std::size_t>(1, std::min(wanted, count)));
}

void parallel_for(std::size_t count, int threads,
                  const std::function<void(std::size_t item, int worker)>& work) {
  std::atomic<std::size_t> next = 0;
  std::atomic<bool> failed = false;
  std::exception_ptr failure;
  const auto run = [&](int worker) {
    try {
      for (std::size_t item = next++; item < count && !failed; item = next++) work(item, worker);
    } catch (...) {
      if (!failed.exchange(true)) failure = std::current_exception();
    }
  };
  if (const int helpers = worker_count(count, threads) - 1; helpers > 0) {
    thread_pool().run(helpers, run);
  } else {
    run(0);
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace rubbersheet
