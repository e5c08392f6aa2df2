// The command without libvips, in which the subcommands that read pictures only say why they
// cannot.
//
// With RUBBERSHEET_LOADER it is the command of the Linux archive, which must start where libvips is
// missing. That hands over to the module beside it, and goes on by itself only if that won't load.
#ifdef RUBBERSHEET_LOADER
#include <dlfcn.h>
#endif

#include "commands/commands.h"
#include "program.h"

namespace rubbersheet::cli {
namespace {

#ifdef RUBBERSHEET_LOADER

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

#endif

Error no_pictures(const char* command) {
#if defined(RUBBERSHEET_LOADER)
  const std::string text = message(
      "“rubbersheet {0}” reads pictures with libvips 8.14 or later and Little CMS, which could not "
      "be loaded ({1}). On Debian and Ubuntu, installing libvips-tools brings them.",
      command, load_failure());
#elif defined(_WIN32)
  const std::string text = message(
      "“rubbersheet {0}” reads pictures with libvips, which the Windows copy does not have. Use "
      "the plug-in in GIMP instead.",
      command);
#else
  const std::string text = message(
      "“rubbersheet {0}” reads pictures with libvips, and this copy was built without it. Install "
      "the headers of libvips, Little CMS and cfitsio, and build again with -Dvips=enabled.",
      command);
#endif
  return make_error(error_codes::kCannotRead, text);
}

}  // namespace

Status run_align(const Arguments& /*arguments*/) { return no_pictures("align"); }
Status run_match(const Arguments& /*arguments*/) { return no_pictures("match"); }
Status run_morph(const Arguments& /*arguments*/) { return no_pictures("morph"); }
Status run_warp(const Arguments& /*arguments*/) { return no_pictures("warp"); }

}  // namespace rubbersheet::cli

int main(int argc, char** argv) {
#ifdef RUBBERSHEET_LOADER
  if (const auto with_pictures = rubbersheet::cli::load_module()) return with_pictures(argc, argv);
#endif
  return rubbersheet::cli::run_program(argc, argv);
}
