#include "pictures/png_colour.h"

#include <array>
#include <fstream>
#include <map>

#include "pictures/tone_curve.h"

namespace rubbersheet::cli {
namespace {

using Chunks = std::map<std::string, std::vector<double>>;

// Each of those about colour, with its numbers.
Chunks colour_chunks(const std::string& path) {
  constexpr int kSignatureBytes = 8;
  constexpr double kUnit = 1e-5;
  std::ifstream file(path, std::ios::binary);
  const auto number = [&] {
    std::uint32_t value = 0;
    file.read(reinterpret_cast<char*>(&value), sizeof value);
    return std::streamoff{GUINT32_FROM_BE(value)};
  };
  Chunks chunks;
  file.seekg(kSignatureBytes);
  for (std::string name(4, ' '); file && name != "IDAT";) {
    std::streamoff left = number();
    file.read(name.data(), 4);
    if (name == "sRGB") chunks[name] = {};
    if ((name == "gAMA" && left == 4) || (name == "cHRM" && left == 32)) {
      for (chunks[name] = {}; left > 0; left -= 4)
        chunks[name].push_back(kUnit * static_cast<double>(number()));
    }
    file.seekg(left + 4, std::ios::cur);
  }
  return chunks;
}

// What a chunk leaves unsaid is as in sRGB. Null if the chunks describe no colour space.
Profile profile_of(Chunks chunks, bool grey) {
  constexpr std::array kCurveOfSrgb{2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045};
  const double gamma = chunks.contains("gAMA") ? chunks["gAMA"][0] : 0;
  // Beyond this range a gamma is a writer's mistake, and 16 bits could not hold its curve.
  const bool has_gamma = gamma >= 0.1 && gamma <= 10;
  if (chunks.contains("sRGB") || (!has_gamma && (grey || !chunks.contains("cHRM")))) return nullptr;
  const Curve curve(has_gamma ? cmsBuildGamma(nullptr, 1 / gamma)
                              : cmsBuildParametricToneCurve(nullptr, 4, kCurveOfSrgb.data()));
  if (!curve) throw std::bad_alloc();
  if (grey) return Profile(cmsCreateGrayProfile(cmsD50_xyY(), curve.get()));
  chunks.try_emplace("cHRM", std::vector{0.3127, 0.329, 0.64, 0.33, 0.3, 0.6, 0.15, 0.06});
  const std::vector<double>& xy = chunks["cHRM"];
  if (xy[1] == 0) return nullptr;
  const cmsCIExyY white{xy[0], xy[1], 1};
  const cmsCIExyYTRIPLE primaries{{xy[2], xy[3], 1}, {xy[4], xy[5], 1}, {xy[6], xy[7], 1}};
  const std::array curves{curve.get(), curve.get(), curve.get()};
  return Profile(cmsCreateRGBProfile(&white, &primaries, curves.data()));
}

}  // namespace

void add_profile_from_chunks(Picture& png) {
  if (has_field(png.image.get(), VIPS_META_ICC_NAME)) return;
  const Profile profile = profile_of(colour_chunks(png.path), png.layout.colours == 1);
  cmsUInt32Number size = 0;
  if (!profile || cmsSaveProfileToMem(profile.get(), nullptr, &size) == 0) return;
  std::vector<char> bytes(size);
  if (cmsSaveProfileToMem(profile.get(), bytes.data(), &size) == 0) throw std::bad_alloc();
  vips_image_set_blob_copy(png.image.get(), VIPS_META_ICC_NAME, bytes.data(), size);
}

}  // namespace rubbersheet::cli
