// The weighted sums that moving least squares needs at one point, in vector code.
#pragma once

#include "maps/sums.h"

namespace rubbersheet {

/// (x, y) is a match's `from` less the point, and (u, v) is its `to`.
enum MlsTerm : std::size_t { kOne, kX, kY, kU, kV, kXX, kXY, kYY, kUX, kUY, kVX, kVY, kMlsTerms };

struct MlsSums {
  using Terms = std::array<double, kMlsTerms>;
  Terms value{};
  /// As the point moves the weights, while x and y keep their origin.
  Terms d_dx{};
  Terms d_dy{};
};

/// The three channels of `matches` hold u, v and the match's own weight.
MlsSums mls_sums(const CentreColumns& matches, Point p, bool with_gradient);

}  // namespace rubbersheet
