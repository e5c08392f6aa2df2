// From a file's name to its bytes, and from its bytes to UTF-8 text.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "rubbersheet/result.h"

namespace rubbersheet {

inline constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";

/// Fails if `bytes` is more than limits::kTextBytes.
void check_text_size(std::size_t bytes);

bool is_utf8(std::string_view text);

/// The bytes of an ordinary file whose name is in UTF-8. A failure's message does not name the
/// file.
std::string read_bytes(const std::string& name);

/// A file's bytes as UTF-8 with LF line ends and no byte-order mark. They may be in UTF-8, UTF-16
/// or UTF-32; any other text is taken for Windows-1252, with a notice. Fails if they are not text.
std::string decode_text(std::string_view bytes, std::vector<Notice>& notices);

}  // namespace rubbersheet
