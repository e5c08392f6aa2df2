#include <windows.h>

#include <string>

#include "base/own_file.h"

namespace rubbersheet {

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

}  // namespace rubbersheet
