// The command of the Linux archive, which must start where libvips is missing. It hands over to the
// module beside it, and does all that needs no pictures itself if that cannot be loaded.
#include <dlfcn.h>

#include "commands.h"
#include "program.h"
#include "rubbersheet/message.h"

namespace rubbersheet::cli {
namespace {

std::string& load_failure() {
  static std::string reason;
  return reason;
}

Error cannot_load_vips(const char* command) {
  return {message(
      "“rubbersheet {0}” reads pictures with libvips 8.14 or later, Little CMS and cfitsio, which "
      "could not be loaded ({1}). On Debian and Ubuntu, installing libvips-tools brings them.",
      command, load_failure())};
}

}  // namespace

Status run_align(const Arguments& /*arguments*/) { return cannot_load_vips("align"); }
Status run_match(const Arguments& /*arguments*/) { return cannot_load_vips("match"); }
Status run_morph(const Arguments& /*arguments*/) { return cannot_load_vips("morph"); }
Status run_warp(const Arguments& /*arguments*/) { return cannot_load_vips("warp"); }

}  // namespace rubbersheet::cli

int main(int argc, char** argv) {
  using namespace rubbersheet::cli;
  // RTLD_NOW refuses a libvips that lacks a function here, and not in the middle of a batch.
  void* module = dlopen("$ORIGIN/rubbersheet-pictures.so", RTLD_NOW);
  void* entry = module != nullptr ? dlsym(module, "rubbersheet_run_program") : nullptr;
  if (entry != nullptr) return reinterpret_cast<decltype(&run_program)>(entry)(argc, argv);
  load_failure() = dlerror();
  return run_program(argc, argv);
}
