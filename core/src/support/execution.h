#pragma once

#include <functional>

#include "support/failure.h"

namespace rubbersheet {

/// How long work is run: on how many threads, and who hears of its progress.
struct Execution {
  int threads = 0;
  std::function<bool(double)> progress = {};

  /// Fails if the user has cancelled. `progress` goes on saying so, so a fallback that swallows
  /// the failure stops at its own next checkpoint.
  void checkpoint(double fraction) const {
    if (progress && !progress(fraction)) fail(message("Cancelled."));
  }
};

}  // namespace rubbersheet
