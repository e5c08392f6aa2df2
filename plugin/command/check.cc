// rubbersheet check
#include "check.h"

#include <iostream>

namespace rubbersheet::cli {

Status run_check(const Arguments& arguments) {
  const Result<Fitted> fitted = fit_from(arguments);
  if (!fitted) return fitted.error();
  const Result<PairsReport> pairs = inspect_pairs(fitted->warp);
  if (!pairs) return pairs.error();
  Findings findings{fitted->warp.options(), *fitted, *pairs, bending_energy(fitted->warp), {}};
  if (arguments.size) {
    const Result<FoldReport> folds = inspect_folds(fitted->warp, *arguments.size);
    if (!folds) return folds.error();
    findings.folds = *folds;
  }
  std::cout << (arguments.json ? as_json(findings) : as_table(findings));
  return Done{};
}

}  // namespace rubbersheet::cli
