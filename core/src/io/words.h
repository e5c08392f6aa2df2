// Small pieces of text handling that every reader shares. All of it ignores the locale.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "io/lines.h"
#include "rubbersheet/points.h"

namespace rubbersheet {

inline constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";

/// How our own CSV starts.
inline constexpr std::string_view kOwnHeader =
    "source_x,source_y,target_x,target_y,name,enabled,weight";

/// True if `word` is one of those in `list`, which has single spaces between them.
bool is_among(std::string_view word, std::string_view list);

/// True for NaN, NA, n/a and the like, which stand for a coordinate that has not been placed.
bool is_missing(std::string_view word);

/// True if `text` starts with the likes of #DIV/0!, which must not pass for a comment.
bool starts_with_cell_error(std::string_view text);

bool is_utf8(std::string_view text);

/// A name that no spreadsheet can take for a formula, and the way back.
std::string guarded_name(const std::string& name);
std::string unguarded_name(const std::string& cell);

/// `word`, short and printable enough to quote in a message.
std::string excerpt(std::string_view word);

/// Fails with `reason`, saying on which line it arose.
[[noreturn]] void fail_at(int line, const std::string& reason, Code code = error_code::kBadPoints);

/// Fails with `reason`, and names the option that would let the file be read.
[[noreturn]] void ask_for_option(const char* option, Code code, std::string reason,
                                 std::vector<Suggestion> suggestions = {});

/// `value`, read from `word`, if it can be a coordinate. Fails otherwise.
double checked_coordinate(std::optional<double> value, std::string_view word, int line);

/// A weight as files write it: a number, or "exact".
double parse_weight(std::string_view word, int line);
std::string weight_text(double weight);

/// A point, or none if it has not been placed. Fails if only one coordinate is given.
std::optional<Point> point_of(std::optional<double> x, std::optional<double> y, int line);
Pair pair_of(std::optional<Point> source, std::optional<Point> target);

/// Watches a third coordinate, which may not vary by more than its rounding.
class Flatness {
 public:
  bool allows(double z) {
    if (!first_) first_ = z;
    return std::abs(z - *first_) <= 1e-3;
  }

 private:
  std::optional<double> first_;
};

/// Fails past the limit.
void check_text_size(std::size_t bytes);

}  // namespace rubbersheet
