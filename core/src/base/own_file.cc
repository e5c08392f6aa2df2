#include "base/own_file.h"

#include <dlfcn.h>

#ifdef __linux__
#include <sys/auxv.h>
#endif

namespace rubbersheet {

std::filesystem::path own_file() {
  static const char anchor = 0;
  Dl_info holder{};
  if (dladdr(&anchor, &holder) == 0) return {};
  const char* name = holder.dli_fname;
#ifdef __linux__
  // For the program itself dladdr gives argv[0], which may be a bare name.
  Dl_info program{};
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  if (dladdr(reinterpret_cast<const void*>(getauxval(AT_PHDR)), &program) != 0 &&
      program.dli_fbase == holder.dli_fbase) {
    name = "/proc/self/exe";
  }
#endif
  std::error_code ignored;
  return std::filesystem::canonical(name, ignored);
}

}  // namespace rubbersheet
