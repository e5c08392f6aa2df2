// Files that appear whole or not at all.
#pragma once

#include <functional>
#include <string>

#include "rubbersheet/result.h"

namespace rubbersheet::cli {

/// `write` makes a file at the absolute path that it is given, which has the extension of `path`
/// and then takes its place. After a failure, an interrupt or a request to terminate, `path` is as
/// it was and nothing else is left. One file at a time.
Status write_whole(const std::string& path, const std::function<Status(const std::string&)>& write);

Status write_text(const std::string& path, const std::string& text);

Error unwritable(const std::string& path, const std::string& reason);

}  // namespace rubbersheet::cli
