// Small pieces of text handling that every reader shares. All of it ignores the locale.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "points/lines.h"
#include "rubbersheet/points.h"

namespace rubbersheet {

inline constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";

/// True if `text` starts with the likes of #DIV/0!, which must not pass for a comment.
bool starts_with_cell_error(std::string_view text);

bool is_utf8(std::string_view text);

/// A name that no spreadsheet can take for a formula, and the way back.
std::string guarded_name(const std::string& name);
std::string unguarded_name(const std::string& cell);

/// `word`, short and printable enough to quote in a message.
std::string excerpt(std::string_view word);

/// Fails with `reason`, saying on which line it arose.
[[noreturn]] void fail_at(int line, const std::string& reason);

/// `value`, read from `word`, if it can be a coordinate. Fails otherwise.
double checked_coordinate(std::optional<double> value, std::string_view word, int line);

/// A weight as files write it: a number, or "exact".
double parse_weight(std::string_view word, int line);
std::string weight_text(double weight);

/// A point, or none if it has not been placed. Fails if only one coordinate is given.
std::optional<Point> point_of(std::optional<double> x, std::optional<double> y, int line);
Pair pair_of(std::optional<Point> source, std::optional<Point> target);

/// Fails past the limit.
void check_text_size(std::size_t bytes);

}  // namespace rubbersheet
