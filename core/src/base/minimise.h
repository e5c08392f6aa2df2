// A search for the minimum of a score over a positive parameter, such as smoothing: a grid on a
// logarithmic scale, which is then refined around its best point.
#pragma once

#include <cmath>

#include "base/numbers.h"

namespace rubbersheet {

struct Minimum {
  double argument;
  double value;
};

/// `value` to three significant digits, so that what a user is shown is what was used.
inline double to_three_digits(double value) {
  const int exponent = 2 - static_cast<int>(std::floor(std::log10(value)));
  const double scale = std::pow(10, std::abs(exponent));
  return exponent >= 0 ? std::round(value * scale) / scale : std::round(value / scale) * scale;
}

/// How often the grid's step is halved. Each time costs two more scores, and three bring a step of
/// tenfold down to about a third more.
inline constexpr int kHalvings = 3;

/// Tries `samples` arguments from `low` to `high`, then closes in on the best. `score` may have
/// several minima, and may be infinite.
template <class Score>
Minimum minimise_on_log_scale(const Score& score, double low, double high, int samples) {
  Minimum best{low, kInfinity};
  const auto consider = [&](double argument) {
    if (argument < low * 0.99 || argument > high * 1.01) return;
    argument = to_three_digits(argument);
    const double value = score(argument);
    if (value < best.value) best = {argument, value};
  };
  double ratio = std::pow(high / low, 1.0 / (samples - 1));
  for (int i = 0; i < samples; ++i) consider(low * std::pow(ratio, i));
  for (int halving = 0; halving < kHalvings; ++halving) {
    ratio = std::sqrt(ratio);
    const double middle = best.argument;
    consider(middle / ratio);
    consider(middle * ratio);
  }
  return best;
}

}  // namespace rubbersheet
