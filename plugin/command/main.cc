// The whole command, which links libvips. It is built as a program, and for the Linux archive as a
// module, which main_without_vips.cc loads.
#include "program.h"

// Only C passes between the module and its loader, so each may have a C++ library of its own.
extern "C" int rubbersheet_run_program(int argc, char** argv) {
  return rubbersheet::cli::run_program(argc, argv);
}

int main(int argc, char** argv) { return rubbersheet_run_program(argc, argv); }
