#include "program.h"

int main(int argc, char** argv) { return rubbersheet::cli::run_program(argc, argv); }
