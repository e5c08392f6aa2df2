#pragma once

#include <string>
#include <string_view>

namespace rubbersheet {

/// The decimal mark of the user's locale.
std::string decimal_mark();

/// `text` with `mark` in its numbers, which the core writes with a point in every locale. Numbers
/// that a comma joins, as in points text, stay as they are.
std::string with_local_numbers(std::string_view text, std::string_view mark = decimal_mark());

}  // namespace rubbersheet
