// The command of the Linux archive, which must start where libvips is missing. It hands over to the
// module beside it, and does all that needs no pictures itself if that cannot be loaded.
#include <dlfcn.h>

#include "program.h"
#include "rubbersheet/message.h"
#include "without_vips.h"

namespace rubbersheet::cli {
namespace {

using Program = decltype(&run_program);

std::string& load_failure() {
  static std::string reason;
  return reason;
}

// Null, with a load_failure(), if the module or its libvips will not do.
Program load_module() {
  // The module does not name cfitsio, whose soname varies, and calls the one that libvips brings.
  // A libvips without it knows no FITS, so those calls are then never made, nor lazily bound.
  void* module = dlopen("$ORIGIN/rubbersheet-pictures.so", RTLD_LAZY);
  void* entry = module != nullptr ? dlsym(module, "rubbersheet_run_program") : nullptr;
  void* version = entry != nullptr ? dlsym(module, "vips_version") : nullptr;
  if (version == nullptr) {
    load_failure() = dlerror();
    return nullptr;
  }
  // Every libvips 8 has the same soname.
  const auto part = reinterpret_cast<int (*)(int)>(version);
  if (std::pair(part(0), part(1)) >= std::pair(8, 14)) return reinterpret_cast<Program>(entry);
  load_failure() = "libvips " + std::to_string(part(0)) + '.' + std::to_string(part(1));
  return nullptr;
}

}  // namespace

Error why_no_pictures(const char* command) {
  return {message(
      "“rubbersheet {0}” reads pictures with libvips 8.14 or later and Little CMS, which could not "
      "be loaded ({1}). On Debian and Ubuntu, installing libvips-tools brings them.",
      command, load_failure())};
}

}  // namespace rubbersheet::cli

int main(int argc, char** argv) {
  using namespace rubbersheet::cli;
  const Program with_pictures = load_module();
  return (with_pictures != nullptr ? with_pictures : run_program)(argc, argv);
}
