// What `rubbersheet check` finds, and its two ways of showing it.
#pragma once

#include "commands.h"

namespace rubbersheet::cli {

struct Findings {
  /// Those in effect.
  Options options;
  Fitted fitted;
  PairsReport pairs;
  std::optional<double> bending_energy;
  /// Empty without --size.
  std::optional<FoldReport> folds;
};

std::string as_table(const Findings& findings);
std::string as_json(const Findings& findings);

}  // namespace rubbersheet::cli
