#include "base/crew.h"

#ifndef _WIN32
#include <pthread.h>
#endif

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <list>
#include <mutex>
#include <thread>

#include "base/brief_wait.h"

namespace rubbersheet {
namespace {

struct Errand {
  const std::function<void(int)>& work;
  int wanted;
  int begun = 0;
  std::atomic<int> running = 0;
};

class Crew {
 public:
  void run(Errand& errand) {
    auto lock = lock_awake(mutex_);
    open_.push_back(&errand);
    unfilled_ += errand.wanted;
    try {
      for (; idle_ < unfilled_; ++idle_) std::thread([this] { serve(); }).detach();
    } catch (const std::exception&) {
      // No more threads are to be had, so those that run share the work.
      offered_.notify_all();
    }
    lock.unlock();
    for (int i = 0; i < errand.wanted; ++i) offered_.notify_one();
    errand.work(0);
    lock = lock_awake(mutex_);
    open_.remove(&errand);
    unfilled_ -= errand.wanted - errand.begun;
    lock.unlock();
    wait_briefly([&] { return errand.running == 0; });
    lock = lock_awake(mutex_);
    ended_.wait(lock, [&] { return errand.running == 0; });
  }

 private:
  void serve() {
    constexpr std::chrono::milliseconds kPatience{200};
    auto lock = lock_awake(mutex_);
    while (offered_.wait_for(lock, kPatience, [this] { return !open_.empty(); })) {
      Errand& errand = *open_.front();
      const int number = ++errand.begun;
      if (number == errand.wanted) open_.pop_front();
      ++errand.running;
      --unfilled_;
      --idle_;
      lock.unlock();
      errand.work(number);
      lock = lock_awake(mutex_);
      ++idle_;
      if (--errand.running == 0) ended_.notify_all();
      lock.unlock();
      wait_briefly([this] { return unfilled_ > 0; });
      lock = lock_awake(mutex_);
    }
    --idle_;
  }

  std::mutex mutex_;
  std::condition_variable offered_;
  std::condition_variable ended_;
  /// Those that want more helpers, and how many in all.
  std::list<Errand*> open_;
  std::atomic<int> unfilled_ = 0;
  int idle_ = 0;
};

// Never destroyed, since its threads may outlive main(). The child of a fork has none of them, and
// may have a mutex that one of them held, so it starts afresh.
Crew& crew() {
  static Crew* current = [] {
#ifndef _WIN32
    pthread_atfork(nullptr, nullptr, [] { new (current) Crew; });
#endif
    return new Crew;
  }();
  return *current;
}

}  // namespace

void work_with_helpers(int helpers, const std::function<void(int)>& work) {
  if (helpers <= 0) return work(0);
  Errand errand{work, helpers};
  crew().run(errand);
}

}  // namespace rubbersheet
