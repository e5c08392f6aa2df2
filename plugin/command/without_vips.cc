// What stands in for the commands that read pictures, where libvips is not to be had.
#include "without_vips.h"

namespace rubbersheet::cli {

Status run_align(const Arguments& /*arguments*/) { return why_no_pictures("align"); }
Status run_match(const Arguments& /*arguments*/) { return why_no_pictures("match"); }
Status run_morph(const Arguments& /*arguments*/) { return why_no_pictures("morph"); }
Status run_warp(const Arguments& /*arguments*/) { return why_no_pictures("warp"); }

}  // namespace rubbersheet::cli
