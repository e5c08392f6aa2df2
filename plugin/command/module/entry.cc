// The whole command as a module, which links libvips. Only C passes between it and its loader, so
// each may have a C++ library of its own.
#include "program.h"

extern "C" int rubbersheet_run_program(int argc, char** argv) {
  return rubbersheet::cli::run_program(argc, argv);
}
