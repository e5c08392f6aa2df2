// What the two main files share.
#pragma once

namespace rubbersheet::cli {

/// The whole command. It takes and returns what main() does.
int run_program(int argc, char** argv);

}  // namespace rubbersheet::cli
