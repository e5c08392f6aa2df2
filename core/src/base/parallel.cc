#include "base/parallel.h"

#include <algorithm>
#include <atomic>
#include <exception>
#include <thread>

#include "base/crew.h"

namespace rubbersheet {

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

  work_with_helpers(worker_count(count, threads) - 1, run);
  if (failure) std::rethrow_exception(failure);
}

}  // namespace rubbersheet
