// libvips itself: starting it, holding its objects, and its reasons for failing.
#pragma once

// Otherwise 8.16 defines macros with such names as Rect.
#define VIPS_DISABLE_COMPAT
#include <vips/vips.h>

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace rubbersheet::cli {

struct Unref {
  void operator()(void* object) const { g_object_unref(object); }
};
using Image = std::unique_ptr<VipsImage, Unref>;
using Region = std::unique_ptr<VipsRegion, Unref>;

/// Call it before anything else of libvips. Only the first call does anything.
void start_vips();

/// Why the last call failed, in one line. It is forgotten then.
std::string vips_reason();

/// The names of an image's metadata that start with `prefix`, in their order.
std::vector<std::string> fields_of(VipsImage* image, std::string_view prefix);

bool has_field(VipsImage* image, const char* name);

/// Empty or 0 where the image has no such metadata.
std::string text_field(VipsImage* image, const std::string& name);
int number_field(VipsImage* image, const char* name);

/// Calls `use` with a zero of the C++ type that holds a sample of `format`, which is not complex.
template <class Use>
void with_sample_type(VipsBandFormat format, const Use& use) {
  switch (format) {
    case VIPS_FORMAT_UCHAR:
      return use(std::uint8_t{});
    case VIPS_FORMAT_CHAR:
      return use(std::int8_t{});
    case VIPS_FORMAT_USHORT:
      return use(std::uint16_t{});
    case VIPS_FORMAT_SHORT:
      return use(std::int16_t{});
    case VIPS_FORMAT_UINT:
      return use(std::uint32_t{});
    case VIPS_FORMAT_INT:
      return use(std::int32_t{});
    case VIPS_FORMAT_FLOAT:
      return use(float{});
    default:
      return use(double{});
  }
}

}  // namespace rubbersheet::cli
