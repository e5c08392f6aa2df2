#pragma once

#include "support/samples.h"

namespace rubbersheet::test {

/// Target to source by the textbook's bordered system, in long double, with the kernels as
/// docs/mathematics.md gives them. `options.shape` must be set where the kernel has one.
class ReferenceSpline {
 public:
  ReferenceSpline(const std::vector<Pair>& pairs, const Options& options);
  Point at(Point p) const;

 private:
  using Row = std::vector<long double>;
  Row basis_at(Point p) const;

  std::vector<Pair> pairs_;
  Options options_;
  long double unit_ = 0;
  std::vector<std::array<long double, 2>> solution_;
};

}  // namespace rubbersheet::test
