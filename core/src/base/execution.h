// How long work is run: its threads, its progress reports, and its budget.
//
// Work is counted and never timed, so that a result is the same on every machine. Its unit is a
// second on the two cores of docs/speed.md. `tools/bench worst` checks the rates below.
#pragma once

#include <functional>

#include "base/failure.h"
#include "base/limits.h"
#include "base/numbers.h"

namespace rubbersheet {

/// For arithmetic in linear/product.h, and in Eigen's own routines.
constexpr double product_seconds(double flops) { return flops / 65e9; }
constexpr double eigen_seconds(double flops) { return flops / 10e9; }
/// For values of a kernel, each with the few products that use it.
constexpr double kernel_seconds(double values) { return values * 0.6e-9; }
/// For one pass over numbers that do not fit in the cache.
constexpr double memory_seconds(double numbers) { return numbers * 0.8e-9; }
/// For a value with its Jacobian, at a place where Map::work_at() is `work`.
constexpr double map_seconds(double work) { return work * 1e-9; }
/// For plain code, such as a search among neighbours, that takes about a microsecond.
constexpr double step_seconds(double steps) { return steps * 1e-6; }

/// What one fit has used of its time. Searches take coarser steps as it runs out.
class Budget {
 public:
  void spend(double seconds) { spent_ += seconds; }
  double spent() const { return spent_; }
  double left() const { return limits::kFitSeconds - spent_; }

 private:
  double spent_ = 0;
};

/// Every long function takes one of these.
struct Execution {
  int threads = 0;
  std::function<bool(double)> progress = {};
  /// Null for work without a bound. Only the calling thread may spend from it.
  Budget* budget = nullptr;

  /// Reports progress, and fails if the user has cancelled.
  void checkpoint(double fraction) const {
    if (progress && !progress(fraction)) fail(error_codes::kCancelled, message("Cancelled."));
  }

  void spend(double seconds) const {
    if (budget != nullptr) budget->spend(seconds);
  }
  double spent() const { return budget != nullptr ? budget->spent() : 0; }
  double seconds_left() const { return budget != nullptr ? budget->left() : kInfinity; }
};

}  // namespace rubbersheet
