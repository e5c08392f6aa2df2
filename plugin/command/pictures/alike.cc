#include "pictures/alike.h"

#include <array>

#include "rubbersheet/message.h"

namespace rubbersheet::cli {
namespace {

std::string_view profile_bytes(const Picture& picture) {
  const void* bytes = nullptr;
  std::size_t size = 0;
  if (has_field(picture.image.get(), VIPS_META_ICC_NAME))
    vips_image_get_blob(picture.image.get(), VIPS_META_ICC_NAME, &bytes, &size);
  return {static_cast<const char*>(bytes), size};
}

// Takes `image`, and gives it the interpretation that the picture's layout now calls for.
bool replace_image(Picture& picture, VipsImage* image) {
  const Image given(image);
  const bool deep = picture.layout.format == VIPS_FORMAT_USHORT;
  VipsInterpretation kind = deep ? VIPS_INTERPRETATION_RGB16 : VIPS_INTERPRETATION_sRGB;
  if (picture.layout.colours == 1)
    kind = deep ? VIPS_INTERPRETATION_GREY16 : VIPS_INTERPRETATION_B_W;
  VipsImage* copy = nullptr;
  if (vips_copy(given.get(), &copy, "interpretation", kind, nullptr) != 0) return false;
  vips_image_remove(copy, "bits-per-sample");
  picture.image.reset(copy);
  return true;
}

bool deepen(Picture& picture) {
  constexpr double kLevels = 257;
  VipsImage* next = nullptr;
  if (vips_linear1(picture.image.get(), &next, kLevels, 0, nullptr) != 0) return false;
  const Image scaled(next);
  picture.layout.format = VIPS_FORMAT_USHORT;
  return vips_cast_ushort(scaled.get(), &next, nullptr) == 0 && replace_image(picture, next);
}

bool colour(Picture& picture) {
  VipsImage* next = nullptr;
  if (vips_extract_band(picture.image.get(), &next, 0, nullptr) != 0) return false;
  const Image grey(next);
  std::array parts{grey.get(), grey.get(), picture.image.get()};
  picture.layout.colours = 3;
  if (vips_bandjoin(parts.data(), &next, 3, nullptr) != 0 || !replace_image(picture, next))
    return false;
  vips_image_remove(picture.image.get(), VIPS_META_ICC_NAME);
  return true;
}

bool is_plain(const Picture& picture) {
  const VipsInterpretation kind = picture.image->Type;
  return (picture.layout.format == VIPS_FORMAT_UCHAR ||
          picture.layout.format == VIPS_FORMAT_USHORT) &&
         (kind == VIPS_INTERPRETATION_B_W || kind == VIPS_INTERPRETATION_GREY16 ||
          kind == VIPS_INTERPRETATION_sRGB || kind == VIPS_INTERPRETATION_RGB16) &&
         picture.takes_alpha;
}

}  // namespace

Status make_alike(Picture& first, Picture& second) {
  const Layout a = first.layout;
  const Layout b = second.layout;
  const bool plain = is_plain(first) && is_plain(second);
  if (!plain &&
      (a.format != b.format || a.colours != b.colours || first.image->Type != second.image->Type)) {
    return Error{message(
        "{0} and {1} have different kinds of channels. Convert one to the other’s kind first.",
        first.path, second.path)};
  }
  for (Picture* picture : {&first, &second}) {
    const bool shallow = a.format != b.format && picture->layout.format == VIPS_FORMAT_UCHAR;
    const bool grey = a.colours != b.colours && picture->layout.colours == 1;
    if ((shallow && !deepen(*picture)) || (grey && !colour(*picture)))
      return damage_in(picture->path);
  }
  const std::string_view profile = profile_bytes(second);
  if (a.colours < b.colours && !profile.empty())
    vips_image_set_blob_copy(first.image.get(), VIPS_META_ICC_NAME, profile.data(), profile.size());
  if (a.colours == b.colours && profile != profile_bytes(first)) {
    first.notices.push_back(
        message("{0} and {1} have different colour profiles. The first serves for both.",
                first.path, second.path));
  }
  return Done{};
}

}  // namespace rubbersheet::cli
