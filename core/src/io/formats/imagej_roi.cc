// ImageJ's binary .roi files, as its RoiDecoder.java lays them out. Numbers are big-endian.
#include <bit>
#include <cstdint>

#include "base/failure.h"
#include "io/formats/formats.h"

namespace rubbersheet {
namespace {

class RoiBytes {
 public:
  explicit RoiBytes(std::string_view bytes) : bytes_(bytes) {}

  std::uint32_t unsigned_at(std::size_t at, std::size_t size) const {
    if (at + size > bytes_.size())
      fail(error_codes::kBadPoints, message("this ImageJ selection is cut short."));
    std::uint32_t value = 0;
    for (const char c : bytes_.substr(at, size)) value = value << 8 | static_cast<unsigned char>(c);
    return value;
  }

  /// An edge of the bounding box. ImageJ uses its 16 bits for the range from -5000 to 60535.
  double edge_at(std::size_t at) const {
    const double value = unsigned_at(at, 2);
    return value > 60535 ? value - 65536 : value;
  }

  double float_at(std::size_t at) const { return std::bit_cast<float>(unsigned_at(at, 4)); }

 private:
  std::string_view bytes_;
};

}  // namespace

std::optional<Reading> read_imagej_roi(std::string_view bytes, const ReadRequest& /*request*/) {
  using namespace std::string_view_literals;
  // The zero is the high byte of the version, and rules out text that starts with "Iout".
  if (!bytes.starts_with("Iout\0"sv)) return std::nullopt;
  enum Offset {
    kVersion = 4,
    kType = 6,
    kTop = 8,
    kLeft = 10,
    kCount = 16,
    kOptions = 50,
    kCoordinates = 64
  };
  constexpr std::uint32_t kPoints = 10;
  constexpr std::uint32_t kSubPixel = 128;
  constexpr std::uint32_t kFirstWithSubPixels = 222;
  const RoiBytes roi(bytes);
  if (roi.unsigned_at(kType, 1) != kPoints) {
    fail(error_codes::kBadPoints,
         message("this ImageJ selection is an outline, not points. Use the Multi-point tool."));
  }
  const std::size_t count = roi.unsigned_at(kCount, 2);
  const bool has_floats = (roi.unsigned_at(kOptions, 2) & kSubPixel) != 0 &&
                          roi.unsigned_at(kVersion, 2) >= kFirstWithSubPixels;
  Reading reading{message("an ImageJ point selection"), kFromZeroBased};
  // There are four arrays: x and y as 16-bit offsets from the bounding box's corner, and then
  // perhaps x and y as floats.
  for (std::size_t i = 0; i < count; ++i) {
    reading.landmarks.push_back(
        {has_floats
             ? Point{roi.float_at(kCoordinates + 4 * (count + i)),
                     roi.float_at(kCoordinates + 4 * (2 * count + i))}
             : Point{roi.edge_at(kLeft) + roi.unsigned_at(kCoordinates + 2 * i, 2),
                     roi.edge_at(kTop) + roi.unsigned_at(kCoordinates + 2 * (count + i), 2)}});
    if (!is_finite(*reading.landmarks.back().position)) reading.landmarks.back().position.reset();
  }
  return reading;
}

}  // namespace rubbersheet
