// Parallel loops, on a pool of threads.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>

namespace rubbersheet {

/// How many threads parallel_for() uses for `count` items. `threads` = 0 means every core.
int worker_count(std::size_t count, int threads);

/// Calls `work(item, worker)` for each item below `count`. The caller is worker 0. The first
/// exception stops the loop and is thrown again here.
void parallel_for(std::size_t count, int threads,
                  const std::function<void(std::size_t item, int worker)>& work);

/// The same for work so light that it is handed out in runs: `work(begin, end, worker)`.
inline void parallel_runs(std::size_t count, std::size_t run, int threads,
                          const std::function<void(std::size_t, std::size_t, int)>& work) {
  parallel_for((count + run - 1) / run, threads, [&](std::size_t item, int worker) {
    work(item * run, std::min(count, (item + 1) * run), worker);
  });
}

}  // namespace rubbersheet
