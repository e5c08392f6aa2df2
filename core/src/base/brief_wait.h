// Waking a thread can take as long as drawing a tile, so a short wait is spent awake.
#pragma once

#include <chrono>
#include <mutex>
#include <thread>

namespace rubbersheet {

/// False if `done()` has not come true in that time.
template <class Done>
bool wait_briefly(const Done& done) {
  using Clock = std::chrono::steady_clock;
  constexpr std::chrono::microseconds kAwake{300};
  if (done()) return true;
  for (const auto end = Clock::now() + kAwake; Clock::now() < end; std::this_thread::yield()) {
    if (done()) return true;
  }
  return false;
}

/// For a mutex that nobody holds for long.
inline std::unique_lock<std::mutex> lock_awake(std::mutex& mutex) {
  std::unique_lock lock(mutex, std::defer_lock);
  if (!wait_briefly([&] { return lock.try_lock(); })) lock.lock();
  return lock;
}

}  // namespace rubbersheet
