// The polygons of Options::region. A place is inside if an odd number of them surround it.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "rubbersheet/export.h"
#include "rubbersheet/geometry.h"
#include "rubbersheet/result.h"

namespace rubbersheet {

/// A polygon's corners. The last is joined to the first.
using Ring = std::vector<Point>;

/// None for text that is blank. docs/reshape.md has the format.
RUBBERSHEET_API Result<std::vector<Ring>> read_region(std::string_view text);

/// Text that reads back as exactly these.
RUBBERSHEET_API std::string region_text(std::span<const Ring> rings);

/// The text of a region that holds the centre of each pixel of 128 or more, and of no other. `mask`
/// has the rows of `rect`, back to back. It is an error if there is no such pixel.
RUBBERSHEET_API Result<std::string> region_of_mask(std::span<const std::uint8_t> mask,
                                                   const Rect& rect);

}  // namespace rubbersheet
