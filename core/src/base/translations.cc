// Finds the message catalogues. The library may have been installed anywhere, or moved since, so
// they are looked for near the file that holds it.
#include <libintl.h>

#include <cstdlib>
#include <filesystem>
#include <vector>

#include "rubbersheet/message.h"

#ifdef _WIN32
#include <windows.h>
#else
#include <dlfcn.h>
#endif
#ifdef __linux__
#include <sys/auxv.h>
#endif

namespace rubbersheet {
namespace {

// The program, module or shared library that holds this code, or an empty path if that is unknown.
#ifdef _WIN32
std::filesystem::path own_file() {
  static const wchar_t anchor = 0;
  HMODULE holder = nullptr;
  constexpr DWORD kByAddress =
      GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_UNCHANGED_REFCOUNT;
  if (GetModuleHandleExW(kByAddress, &anchor, &holder) == 0) return {};
  constexpr DWORD kLongestPath = 32768;
  std::wstring name(kLongestPath, 0);
  name.resize(GetModuleFileNameW(holder, name.data(), kLongestPath));
  return name;
}
#else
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
#endif

// A folder called "locale" may be another program's.
bool holds_catalogues(const std::filesystem::path& folder) {
  const std::string name = std::string(kTextDomain) + ".mo";
  std::error_code error;
  for (std::filesystem::directory_iterator language(folder, error), end; !error && language != end;
       language.increment(error)) {
    std::error_code ignored;
    if (std::filesystem::exists(language->path() / "LC_MESSAGES" / name, ignored)) return true;
  }
  return false;
}

std::vector<std::filesystem::path> catalogue_folders() {
  std::vector<std::filesystem::path> folders;
  if (const std::filesystem::path own = own_file().parent_path(); !own.empty()) {
    const std::filesystem::path above = own.parent_path();
    folders = {
        own / "locale",                                  // A folder of our own, as the plug-in has.
        above / "share" / "rubbersheet" / "locale",      // From ~/.local/bin.
        above.parent_path() / "rubbersheet" / "locale",  // From gegl-0.4/plug-ins.
        above / "share" / "locale",                      // From a prefix that has been moved.
    };
  }
  const char* data = std::getenv("XDG_DATA_HOME");
  const char* home = std::getenv("HOME");
  if (data != nullptr && *data != 0)
    folders.push_back(std::filesystem::path(data) / "rubbersheet" / "locale");
  else if (home != nullptr)
    folders.push_back(std::filesystem::path(home) / ".local" / "share" / "rubbersheet" / "locale");
  return folders;
}

std::filesystem::path catalogue_folder() {
  for (const std::filesystem::path& folder : catalogue_folders()) {
    if (holds_catalogues(folder)) return folder;
  }
  return RUBBERSHEET_LOCALE_DIR;
}

}  // namespace

void use_translations() {
#ifdef _WIN32
  // The narrow function takes the ANSI code page, which may lack the user's name.
  wbindtextdomain(kTextDomain, catalogue_folder().c_str());
#else
  bindtextdomain(kTextDomain, catalogue_folder().c_str());
#endif
  bind_textdomain_codeset(kTextDomain, "UTF-8");
}

}  // namespace rubbersheet
