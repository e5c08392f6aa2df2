// The `records` option, for files that describe more than two images.
#pragma once

#include <array>
#include <optional>

#include "rubbersheet/result.h"

namespace rubbersheet {

/// The indices of the source and the target among `names`, or nothing if `records` is empty.
/// Each is given by its name or by its number, and the first one's number is `first`.
std::optional<std::array<std::size_t, 2>> chosen_records(const std::string& records,
                                                         const std::vector<std::string>& names,
                                                         int first);

/// Fails with `question`, followed by the first few of the values that `records` could have.
[[noreturn]] void ask_for_records(Code code, std::string question,
                                  std::vector<Suggestion> suggestions);

}  // namespace rubbersheet
