#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

namespace rubbersheet {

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
