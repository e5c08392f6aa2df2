#include "io/file.h"

#include <algorithm>
#include <array>
#include <bit>
#include <filesystem>
#include <fstream>

#include "base/failure.h"
#include "base/limits.h"

namespace rubbersheet {
namespace {

using namespace std::string_view_literals;

constexpr char32_t kReplacement = 0xFFFD;

void append_utf8(std::string& text, char32_t c) {
  if (c > 0x10FFFF || (c >= 0xD800 && c < 0xE000)) c = kReplacement;
  const int extra = c < 0x80 ? 0 : c < 0x800 ? 1 : c < 0x10000 ? 2 : 3;
  constexpr std::array<char32_t, 4> kLeads{0, 0xC0, 0xE0, 0xF0};
  text += static_cast<char>(kLeads[extra] | c >> (6 * extra));
  for (int i = extra - 1; i >= 0; --i) text += static_cast<char>(0x80 | (c >> (6 * i) & 0x3F));
}

// Decodes UTF-16 or UTF-32, whose code units are `width` bytes long.
std::string from_wide(std::string_view bytes, std::size_t width, bool big_endian) {
  const auto unit = [&](std::size_t at) {
    char32_t c = 0;
    for (std::size_t i = 0; i < width; ++i) {
      c = c << 8 | static_cast<unsigned char>(bytes[at + (big_endian ? i : width - 1 - i)]);
    }
    return c;
  };
  if (bytes.size() % width != 0)
    fail(error_codes::kBadPoints, message("the text is cut off in the middle of a character."));
  std::string text;
  for (std::size_t at = 0; at < bytes.size(); at += width) {
    char32_t c = unit(at);
    // A high surrogate and a low one make one character.
    if (width == 2 && c >> 10 == 0x36 && at + 2 < bytes.size() && unit(at + 2) >> 10 == 0x37) {
      at += 2;
      c = 0x10000 + ((c & 0x3FF) << 10 | (unit(at) & 0x3FF));
    }
    append_utf8(text, c);
  }
  return text;
}

std::string from_windows_1252(std::string_view bytes) {
  constexpr std::u32string_view kFrom0x80 =
      U"€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";
  std::string text;
  for (const char byte : bytes) {
    const auto c = static_cast<unsigned char>(byte);
    append_utf8(text, c >= 0x80 && c < 0xA0 ? kFrom0x80[c - 0x80] : c);
  }
  return text;
}

// Recognises UTF-16 without a byte-order mark. Point files are mostly ASCII, so most of the even
// bytes, or most of the odd ones, are 0.
bool has_zeros_at(std::string_view bytes, std::size_t parity) {
  const std::string_view start = bytes.substr(0, 4096);
  std::size_t zeros = 0;
  for (std::size_t i = parity; i < start.size(); i += 2) zeros += start[i] == 0 ? 1 : 0;
  return zeros > start.size() / 4;
}

std::string as_utf8(std::string_view bytes, std::vector<Notice>& notices) {
  if (bytes.starts_with("PK\3\4") || bytes.starts_with("\xD0\xCF\x11\xE0")) {
    fail(error_codes::kBadPoints,
         message("this is a workbook or an archive. Save the points as CSV."));
  }
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return from_wide(bytes, 4, false);
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return from_wide(bytes, 4, true);
  if (bytes.starts_with("\xFE\xFF")) return from_wide(bytes, 2, true);
  if (bytes.starts_with("\xFF\xFE") || has_zeros_at(bytes, 1)) return from_wide(bytes, 2, false);
  if (has_zeros_at(bytes, 0)) return from_wide(bytes, 2, true);
  if (is_utf8(bytes)) return std::string(bytes);
  // Numbers are the same in every code page, so a wrong guess can only garble names.
  notices.push_back({notice_codes::kAssumed,
                     message("The file is not Unicode, and was read as Western European. If names "
                             "look wrong, save it as UTF-8.")});
  return from_windows_1252(
      bytes.substr(bytes.starts_with(kByteOrderMark) ? kByteOrderMark.size() : 0));
}

}  // namespace

void check_text_size(std::size_t bytes) {
  if (bytes > limits::kTextBytes) {
    fail(error_codes::kTooLarge,
         message("The points take more than {0} MiB. Use fewer pairs or fewer digits.",
                 limits::kTextBytes >> 20));
  }
}

bool is_utf8(std::string_view text) {
  for (std::size_t i = 0; i < text.size();) {
    const auto lead = static_cast<unsigned char>(text[i++]);
    if (lead < 0x80) continue;
    const int extra = std::countl_one(lead) - 1;
    if (extra < 1 || extra > 3 || text.size() - i < static_cast<std::size_t>(extra)) return false;
    char32_t c = lead & (0x3F >> extra);
    for (int k = 0; k < extra; ++k, ++i) {
      if ((text[i] & 0xC0) != 0x80) return false;
      c = c << 6 | (text[i] & 0x3F);
    }
    const char32_t least = extra == 1 ? 0x80 : extra == 2 ? 0x800 : 0x10000;
    if (c < least || c > 0x10FFFF || (c >= 0xD800 && c < 0xE000)) return false;
  }
  return true;
}

std::string read_bytes(const std::string& name) {
  namespace fs = std::filesystem;
  if (name.size() > 4096) fail(error_codes::kCannotRead, message("there is no such file."));
  const fs::path path(std::u8string(name.begin(), name.end()));
  std::error_code error;
  const fs::file_status status = fs::status(path, error);
  if (status.type() == fs::file_type::not_found)
    fail(error_codes::kCannotRead, message("there is no such file."));
  if (fs::is_directory(status))
    fail(error_codes::kCannotRead, message("this is a folder. Name a file in it."));
  // Opening a pipe can block for ever, and a device can be endless.
  if (!error && !fs::is_regular_file(status)) {
    fail(error_codes::kCannotRead,
         message("this is a pipe or a device. Save the points to an ordinary file."));
  }
  const std::uintmax_t size = fs::file_size(path, error);
  std::ifstream file(path, std::ios::binary);
  if (error || !file)
    fail(error_codes::kCannotRead, message("the file cannot be opened. Check its permissions."));
  check_text_size(size);
  std::string bytes(size, '\0');
  if (!file.read(bytes.data(), static_cast<std::streamsize>(size))) {
    fail(error_codes::kCannotRead, message("the file cannot be read to its end."));
  }
  return bytes;
}

std::string decode_text(std::string_view bytes, std::vector<Notice>& notices) {
  const std::string utf8 = as_utf8(bytes, notices);
  std::string text;
  for (std::string_view rest = utf8; !rest.empty();) {
    const bool line_start = text.empty() || text.back() == '\n';
    // Concatenated files have a byte-order mark at each join, and files whose line ends were
    // converted twice have CR CR LF.
    std::size_t taken = 1;
    if (line_start && rest.starts_with(kByteOrderMark)) {
      taken = kByteOrderMark.size();
    } else if (rest[0] == '\r') {
      taken = rest.starts_with("\r\r\n") ? 3 : rest.starts_with("\r\n") ? 2 : 1;
      text += '\n';
    } else {
      taken = std::find_if(rest.begin() + 1, rest.end(),
                           [](char c) { return c == '\r' || c == kByteOrderMark[0]; }) -
              rest.begin();
      text += rest.substr(0, taken);
    }
    rest.remove_prefix(taken);
  }
  // Drop DOS's end-of-file character, and any padding with zeros.
  text.erase(text.find_last_not_of("\x1A\0"sv) + 1);
  if (text.find('\0') != text.npos)
    fail(error_codes::kBadPoints, message("this is not a text file."));
  return text;
}

}  // namespace rubbersheet
