// What a reader is asked for, including the options `columns` and `records`, by which the user
// settles what a file leaves open. A reader that needs such an option fails with a question.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "io/reading.h"
#include "rubbersheet/options.h"

namespace rubbersheet {

/// What a file is expected to hold.
enum class Role {
  pairs,    ///< It is the only file.
  sources,  ///< It is the `points-file` beside a `target-file`.
  targets,  ///< It is the `target-file`.
};

/// The `columns` option for one file.
struct Columns {
  /// None, two or four columns, each given by its name or by its number from 1.
  std::vector<std::string> coordinates = {};
  /// The column of names. An empty string says to ignore the table's own.
  std::optional<std::string> name = {};
  /// The line on which the points start, or 0 if it is not given.
  int from = 0;
  std::optional<Units> units = {};

  /// True if it says anything that can apply only to a table.
  bool needs_table() const { return !coordinates.empty() || name || from > 0; }
};

struct ReadRequest {
  const Options& options;
  Role role;
  Columns columns = {};
  /// The file holds positions to be mapped, so the limit on the number of pairs does not apply.
  bool is_position_list = false;
};

/// What Options::columns says about the file in that role. Fails if the option is malformed.
Columns columns_for(Role role, const Options& options);

/// The indices among `names` of the source and the target that the `records` option chooses, or
/// nothing if it is empty. It gives each by name or by number, and the format numbers them from
/// `first`.
std::optional<std::array<std::size_t, 2>> chosen_records(const std::string& records,
                                                         const std::vector<std::string>& names,
                                                         int first);

/// Fails with `reason`, and names the option that would let the file be read.
[[noreturn]] void ask_for_option(const char* option, Code code, std::string reason,
                                 std::vector<Suggestion> suggestions = {});

/// Fails with `question`, followed by the first few of the values that `records` could have.
[[noreturn]] void ask_for_records(Code code, std::string question,
                                  std::vector<Suggestion> suggestions);

}  // namespace rubbersheet
