// Starting libvips, and reading its errors and its images' metadata.
#include "pictures/libvips.h"

#include <stdexcept>

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace rubbersheet::cli {

void start_vips() {
  static const bool started = [] {
#ifdef __GLIBC__
    // The renderer allocates and frees its buffers for each tile. These keep malloc from handing
    // the pages back to the system every time.
    mallopt(M_MMAP_THRESHOLD, 4 << 20);
    mallopt(M_TRIM_THRESHOLD, 16 << 20);
#endif
    // Its warnings are untranslated, and those that matter come back as errors.
    g_log_set_handler(
        "VIPS", G_LOG_LEVEL_WARNING, [](const char*, GLogLevelFlags, const char*, void*) {},
        nullptr);
    if (VIPS_INIT("rubbersheet") != 0) return false;
    // The cache would keep every frame of a batch in memory.
    vips_cache_set_max(0);
    return true;
  }();
  if (!started) throw std::runtime_error(vips_reason());
}

std::string vips_reason() {
  const std::string all = vips_error_buffer();
  vips_error_clear();
  return all.substr(0, all.find('\n'));
}

std::vector<std::string> fields_of(VipsImage* image, std::string_view prefix) {
  const std::unique_ptr<char*, decltype(&g_strfreev)> all(vips_image_get_fields(image), g_strfreev);
  std::vector<std::string> names;
  for (char** name = all.get(); *name != nullptr; ++name) {
    if (std::string_view(*name).starts_with(prefix)) names.emplace_back(*name);
  }
  return names;
}

bool has_field(VipsImage* image, const char* name) {
  return vips_image_get_typeof(image, name) != 0;
}

std::string text_field(VipsImage* image, const std::string& name) {
  const char* text = "";
  if (vips_image_get_typeof(image, name.c_str()) == VIPS_TYPE_REF_STRING)
    vips_image_get_string(image, name.c_str(), &text);
  return text;
}

int number_field(VipsImage* image, const char* name) {
  int number = 0;
  if (vips_image_get_typeof(image, name) == G_TYPE_INT) vips_image_get_int(image, name, &number);
  return number;
}

}  // namespace rubbersheet::cli
