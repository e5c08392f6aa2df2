// Where the translations are.
#include <libintl.h>

#include <cstdlib>
#include <filesystem>
#include <vector>

#include "base/own_file.h"
#include "rubbersheet/message.h"

namespace rubbersheet {
namespace {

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
