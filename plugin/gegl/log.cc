#include "log.h"

#include "common/owned.h"

namespace rubbersheet {
namespace {

// GLib prints a question mark for whatever the console's character set lacks. The gegl command sets
// no locale, so there that is all but ASCII.
std::string fit_for_console(const std::string& text) {
  const char* charset = nullptr;
  if (g_get_console_charset(&charset) != FALSE) return text;
  std::string fit;
  for (const char* at = text.c_str(); *at != 0; at = g_utf8_next_char(at)) {
    const std::string letter(at, static_cast<const char*>(g_utf8_next_char(at)));
    const std::string converted =
        take_string(g_convert(letter.c_str(), -1, charset, "UTF-8", nullptr, nullptr, nullptr));
    fit += !converted.empty() ? letter
           : letter == "±"    ? "+/-"
                              : take_string(g_str_to_ascii(letter.c_str(), "C"));
  }
  return fit;
}

}  // namespace

void log_for(const char* operation, GLogLevelFlags level, const std::string& text) {
  g_log(G_LOG_DOMAIN, level, "%s: %s", operation,
        fit_for_console(take_string(g_utf8_make_valid(text.c_str(), -1))).c_str());
}

}  // namespace rubbersheet
