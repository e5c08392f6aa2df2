#pragma once

#include <functional>

#include "base/budget.h"
#include "base/failure.h"
#include "base/numbers.h"

namespace rubbersheet {

/// How long work is run: on how many threads, who hears of its progress, and what bounds it.
struct Execution {
  int threads = 0;
  std::function<bool(double)> progress = {};
  /// Null for work without a bound. Only the calling thread may spend from it.
  Budget* budget = nullptr;

  /// Reports progress, and fails if the user has cancelled.
  void checkpoint(double fraction) const {
    if (progress && !progress(fraction)) fail(error_code::kCancelled, message("Cancelled."));
  }

  void spend(double seconds) const {
    if (budget != nullptr) budget->spend(seconds);
  }
  double spent() const { return budget != nullptr ? budget->spent() : 0; }
  double seconds_left() const { return budget != nullptr ? budget->left() : kInfinity; }
};

}  // namespace rubbersheet
