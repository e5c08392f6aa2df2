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

  std::uint32_t whole(std::size_t at, std::size_t size) const {
    if (at + size > bytes_.size())
      fail(error_code::kBadPoints, message("this ImageJ selection is cut short."));
    std::uint32_t value = 0;
    for (const char c : bytes_.substr(at, size)) value = value << 8 | static_cast<unsigned char>(c);
    return value;
  }

  /// ImageJ stretches 16 bits over -5000 to 60535.
  double edge(std::size_t at) const {
    const double value = whole(at, 2);
    return value > 60535 ? value - 65536 : value;
  }

  double real(std::size_t at) const { return std::bit_cast<float>(whole(at, 4)); }

 private:
  std::string_view bytes_;
};

}  // namespace

std::optional<Reading> read_imagej_roi(std::string_view bytes, const Request& /*request*/) {
  using namespace std::string_view_literals;
  // The version's high byte tells it from text.
  if (!bytes.starts_with("Iout\0"sv)) return std::nullopt;
  enum Offset {
    kVersion = 4,
    kType = 6,
    kTop = 8,
    kLeft = 10,
    kCount = 16,
    kOptions = 50,
    kRows = 64
  };
  constexpr std::uint32_t kPoints = 10;
  constexpr std::uint32_t kSubPixel = 128;
  constexpr std::uint32_t kFirstWithSubPixels = 222;
  const RoiBytes roi(bytes);
  if (roi.whole(kType, 1) != kPoints) {
    fail(error_code::kBadPoints,
         message("this ImageJ selection is an outline, not points. Use the Multi-point tool."));
  }
  const std::size_t count = roi.whole(kCount, 2);
  const bool has_reals =
      (roi.whole(kOptions, 2) & kSubPixel) != 0 && roi.whole(kVersion, 2) >= kFirstWithSubPixels;
  Reading reading{message("an ImageJ point selection"), kFromZeroBased};
  // All the x come before all the y: first as whole numbers from the corner, and then as reals.
  for (std::size_t i = 0; i < count; ++i) {
    reading.marks.push_back(
        {has_reals ? Point{roi.real(kRows + 4 * (count + i)), roi.real(kRows + 4 * (2 * count + i))}
                   : Point{roi.edge(kLeft) + roi.whole(kRows + 2 * i, 2),
                           roi.edge(kTop) + roi.whole(kRows + 2 * (count + i), 2)}});
    if (!is_finite(*reading.marks.back().place)) reading.marks.back().place.reset();
  }
  return reading;
}

}  // namespace rubbersheet
