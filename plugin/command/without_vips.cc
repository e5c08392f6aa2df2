// What stands in for the commands that read pictures, in a build without libvips.
#include "commands.h"
#include "rubbersheet/message.h"

namespace rubbersheet::cli {
namespace {

Error lacks_vips(const char* command) {
#ifdef _WIN32
  return {
      message("“rubbersheet {0}” reads pictures with libvips, which the Windows copy does not "
              "have. Use the "
              "plug-in in GIMP instead.",
              command)};
#else
  return {message(
      "“rubbersheet {0}” reads pictures with libvips, and this copy was built without it. Install "
      "the headers of libvips, Little CMS and cfitsio, and build again with -Dvips=enabled.",
      command)};
#endif
}

}  // namespace

Status run_align(const Arguments& /*arguments*/) { return lacks_vips("align"); }
Status run_match(const Arguments& /*arguments*/) { return lacks_vips("match"); }
Status run_morph(const Arguments& /*arguments*/) { return lacks_vips("morph"); }
Status run_warp(const Arguments& /*arguments*/) { return lacks_vips("warp"); }

}  // namespace rubbersheet::cli
