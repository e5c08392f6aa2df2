#pragma once

#include <string>
#include <vector>

#include "rubbersheet/result.h"

namespace rubbersheet {

/// A file's bytes as UTF-8 with LF line ends and no byte-order mark. Fails if they are not text.
std::string decode_text(std::string_view bytes, std::vector<Notice>& notices);

}  // namespace rubbersheet
