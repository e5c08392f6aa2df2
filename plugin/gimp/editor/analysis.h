// What is known of a document's warp, and how the status line words it.
#pragma once

#include <string>
#include <string_view>

#include "editor/document.h"
#include "rubbersheet/inspect.h"

namespace rubbersheet {

/// What is known of a document's warp. The reports arrive after the warp itself.
struct Analysis {
  /// The last warp that could be fitted. It stays on show while there is an error.
  std::optional<Warp> warp;
  std::optional<Error> error;
  std::optional<PairsReport> pairs;
  std::optional<FoldReport> folds;

  bool is_outlier(std::size_t index) const;
  bool is_at_fault(std::size_t index) const;
  bool has_folds() const { return !error && folds && !folds->folds.empty(); }
};

/// The status line: the number of pairs, any fold, and for a job that `aligns`, the residuals.
std::string status_text(const Document& document, const Analysis& analysis, bool aligns);

/// `options` with the model that Model::automatic chose for `warp` in its place. A later release
/// might choose another.
Options with_chosen_model(Options options, const Warp& warp);

/// As with_chosen_model(), and with the values that tuning chose for `warp` written in, so that it
/// need not run again.
Options with_tuned_values(Options options, const Warp& warp);

/// Choosing a model or tuning takes many fits, which is too slow for a drag. If `now` is `before`
/// with some pairs moved, this gives its options with the choices that were made for `warp`, for a
/// quick first fit. It is empty if there is nothing to choose.
std::optional<Options> provisional_options(const Document& before, const Document& now,
                                           const Warp& warp);

/// The decimal mark of the user's locale.
std::string decimal_mark();

/// `text` with `mark` in its numbers, which the core writes with a point in every locale. Numbers
/// that a comma joins, as in points text, stay as they are.
std::string with_local_numbers(std::string_view text, std::string_view mark = decimal_mark());

}  // namespace rubbersheet
