#pragma once

#include <set>
#include <string>

namespace rubbersheet::cli {

/// The numbers of the tags on a TIFF's first page. libvips does not tell which it passed over.
std::set<int> tiff_tags(const std::string& path);

}  // namespace rubbersheet::cli
