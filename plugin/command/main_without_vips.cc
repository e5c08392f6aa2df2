// The command of a build without libvips.
#include "program.h"
#include "rubbersheet/message.h"
#include "without_vips.h"

namespace rubbersheet::cli {

Error why_no_pictures(const char* command) {
#ifdef _WIN32
  return {message(
      "“rubbersheet {0}” reads pictures with libvips, which the Windows copy does not have. Use "
      "the plug-in in GIMP instead.",
      command)};
#else
  return {message(
      "“rubbersheet {0}” reads pictures with libvips, and this copy was built without it. Install "
      "the headers of libvips, Little CMS and cfitsio, and build again with -Dvips=enabled.",
      command)};
#endif
}

}  // namespace rubbersheet::cli

int main(int argc, char** argv) { return rubbersheet::cli::run_program(argc, argv); }
