// Fitting a warp to pairs, and asking it where points go.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "rubbersheet/geometry.h"
#include "rubbersheet/options.h"
#include "rubbersheet/points.h"
#include "rubbersheet/result.h"

namespace rubbersheet {

struct FitContext {
  /// The input image's rectangle. `pin` needs it, and a polynomial is checked for swings within it.
  std::optional<Rect> input = {};
  /// 0 uses every core. The result does not depend on it.
  int threads = 0;
  /// Called now and then on the calling thread, with the fraction done of the present step.
  /// To cancel, return false from then on.
  std::function<bool(double)> progress = {};
};

/// A fitted warp. It is immutable, cheap to copy, and safe to share between threads.
class RUBBERSHEET_API Warp {
 public:
  /// Where this output position comes from. Empty if nothing maps to it.
  std::optional<Point> to_source(Point target) const;
  /// Where this input position goes: the inverse of to_source(). Empty if it goes nowhere.
  std::optional<Point> to_target(Point source) const;
  /// The derivative of to_source().
  std::optional<Matrix2> jacobian(Point target) const;

  /// What the user should know about the fit: repairs, fallbacks and options that had no effect.
  const std::vector<std::string>& notices() const;
  /// One for each of those.
  const std::vector<Code>& notice_codes() const;

  /// The pairs that `reject-outliers` set aside, numbered from 1.
  std::vector<int> outliers() const;

  /// The values in effect after rules, tuning and repairs. 0 where they do not apply.
  double smoothing() const;
  double shape() const;
  /// The options in effect: those given, with these two values, nothing left to tune, and the model
  /// that was really fitted. Those that had no effect are at their defaults.
  Options options() const;

  /// Private to the library.
  struct State;
  explicit Warp(std::shared_ptr<const State> state) : state_(std::move(state)) {}
  const State& state() const { return *state_; }

 private:
  std::shared_ptr<const State> state_;
};

/// Fits a warp to those of `pairs` that are in use. Options of the points stage are not read.
RUBBERSHEET_API Result<Warp> fit(std::span<const Pair> pairs, const Options& options = {},
                                 const FitContext& context = {});

/// `options` with those of the fit stage that have no effect back at their defaults.
RUBBERSHEET_API Options without_unused(Options options);

/// `options` with those of the fit stage as Warp::options() has them, so that nothing is left to
/// choose or tune.
RUBBERSHEET_API Options with_choices_of(const Warp& warp, Options options);

/// `pairs` with their targets where `amount` puts them.
RUBBERSHEET_API std::vector<Pair> with_amount(std::span<const Pair> pairs, double amount);

/// True if a fit with these options depends on FitContext::input.
RUBBERSHEET_API bool fit_reads_input(const Options& options);

/// The pins that fit() would add along the border of `input`, for hosts that store them. They give
/// way to pairs where `amount` puts them, and not to outliers.
RUBBERSHEET_API Result<std::vector<Pair>> pins_of_fit(std::span<const Pair> pairs,
                                                      const Options& options, const Rect& input);

/// Pins along the border of `input` that give way to all of `pairs` that are in use.
RUBBERSHEET_API std::vector<Pair> border_pins(Pin pin, const Rect& input,
                                              std::span<const Pair> pairs);

}  // namespace rubbersheet
