// Unicode arguments and console output on Windows, and pipes that leave bytes as they are.
#include <fcntl.h>
#include <io.h>
#include <windows.h>

#include <iostream>
#include <string_view>

#include "platform.h"

namespace rubbersheet::cli {
namespace {

std::string to_utf8(std::wstring_view wide) {
  // A UTF-16 unit makes three bytes at most.
  std::string text(3 * wide.size(), 0);
  text.resize(WideCharToMultiByte(CP_UTF8, 0, wide.data(), static_cast<int>(wide.size()),
                                  text.data(), static_cast<int>(text.size()), nullptr, nullptr));
  return text;
}

std::wstring to_utf16(std::string_view text) {
  std::wstring wide(text.size(), 0);
  wide.resize(MultiByteToWideChar(CP_UTF8, 0, text.data(), static_cast<int>(text.size()),
                                  wide.data(), static_cast<int>(wide.size())));
  return wide;
}

// A console reads bytes in its code page, and a change to that would outlast the program. So it is
// given UTF-16, a line at a time, which never splits a character.
class ConsoleBuffer : public std::streambuf {
 public:
  explicit ConsoleBuffer(HANDLE console) : console_(console) {}

 private:
  int_type overflow(int_type byte) override {
    if (byte == traits_type::eof()) return 0;
    line_ += traits_type::to_char_type(byte);
    return byte == '\n' && sync() != 0 ? traits_type::eof() : byte;
  }

  int sync() override {
    const std::wstring wide = to_utf16(line_);
    line_.clear();
    DWORD written = 0;
    for (std::wstring_view rest = wide; !rest.empty(); rest.remove_prefix(written)) {
      const auto count = static_cast<DWORD>(rest.size());
      if (WriteConsoleW(console_, rest.data(), count, &written, nullptr) == 0) return -1;
    }
    return 0;
  }

  HANDLE console_;
  std::string line_;
};

bool is_console(HANDLE handle) {
  DWORD mode = 0;
  return GetConsoleMode(handle, &mode) != 0;
}

void prepare_output(std::ostream& stream, std::FILE* file, DWORD which) {
  HANDLE handle = GetStdHandle(which);
  // The streams are flushed after main() has returned, so the buffer is never destroyed.
  if (is_console(handle))
    stream.rdbuf(new ConsoleBuffer(handle));
  else if (_fileno(file) >= 0)
    _setmode(_fileno(file), _O_BINARY);
}

}  // namespace

void prepare_streams() {
  // Text mode ends at the byte 26, which is how a person ends what they type.
  if (!is_console(GetStdHandle(STD_INPUT_HANDLE)) && _fileno(stdin) >= 0)
    _setmode(_fileno(stdin), _O_BINARY);
  prepare_output(std::cout, stdout, STD_OUTPUT_HANDLE);
  prepare_output(std::cerr, stderr, STD_ERROR_HANDLE);
}

// Those of main() are in the ANSI code page, which lacks most characters.
std::vector<std::string> argument_words(std::span<char* const> /*argv*/) {
  int count = 0;
  wchar_t** wide = CommandLineToArgvW(GetCommandLineW(), &count);
  if (wide == nullptr) throw std::bad_alloc();
  std::vector<std::string> words;
  for (int i = 1; i < count; ++i) words.push_back(to_utf8(wide[i]));
  LocalFree(wide);
  return words;
}

}  // namespace rubbersheet::cli
