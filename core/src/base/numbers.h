// Small numerical helpers.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <vector>

namespace rubbersheet {

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();
/// Stands in a list of numbers for one that could not be worked out.
inline constexpr double kUnknown = std::numeric_limits<double>::quiet_NaN();

/// Vector code takes arrays whose length is a multiple of this.
inline constexpr std::size_t kLanes = 8;

constexpr std::size_t padded(std::size_t count) { return (count + kLanes - 1) / kLanes * kLanes; }

/// The value that `fraction` of the others lie below. `values` is not empty. NaN counts as
/// infinite.
inline double quantile(std::vector<double> values, double fraction) {
  std::ranges::replace_if(
      values, [](double v) { return std::isnan(v); }, std::numeric_limits<double>::infinity());
  const auto at = values.begin() + std::lround(fraction * static_cast<double>(values.size() - 1));
  std::ranges::nth_element(values, at);
  return *at;
}

}  // namespace rubbersheet
