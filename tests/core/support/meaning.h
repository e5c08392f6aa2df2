// What a warp and its reports must mean, checked by brute force.
#pragma once

#include "support/samples.h"

namespace rubbersheet::test {

struct Job {
  std::vector<Pair> pairs;
  std::string settings;
  Rect input;
  /// The size of a pixel among the targets.
  double target_pixel = 1;
};

/// A random but usable job: any model, with options that combine, in a moved and scaled frame.
Job random_job(unsigned seed);

/// Each gives what is wrong, or nothing.
std::string check_pairs_met(const Job& job, const Warp& warp);
std::string check_folds(const Job& job, const Warp& warp);
std::string check_extent(const Job& job, const Warp& warp);
std::string check_leave_one_out(const Job& job, const Warp& warp);

}  // namespace rubbersheet::test
