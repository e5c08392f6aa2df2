// ENVI's ground control points (.pts). Lines that start with a semicolon say what the columns are.
// Each row has the target (in the base image, or on the map) and then the source (in the warp
// image). The top-left corner of an image is (1, 1).
#include "base/failure.h"
#include "io/formats/formats.h"
#include "io/words.h"

namespace rubbersheet {
namespace {

// The opening comments with only their letters, in lower case, so that spacing and punctuation do
// not matter.
std::string envi_legend(std::string_view text) {
  std::string legend;
  for (Lines lines(text); lines.next() && lines.text().starts_with(';');) {
    for (const char c : lower_case(lines.text())) {
      if (c >= 'a' && c <= 'z') legend += c;
    }
    legend += '\n';
  }
  return legend;
}

}  // namespace

std::optional<Reading> read_envi(std::string_view text, const ReadRequest& /*request*/) {
  const std::string legend = envi_legend(text);
  const auto has = [&](const char* part) { return legend.find(part) != legend.npos; };
  const bool to_image = has("imagetoimage") || has("\nbaseimagexywarpimagexy");
  const bool has_heights = has("\nmapxyelevimagexy");
  const bool to_map = has_heights || has("\nmapxyimagexy") || has("\nmapxmapyimageximagey");
  if (!legend.starts_with("envi") && !has("\nenvi") && !has("baseimagexywarp")) return std::nullopt;
  if (!to_image && !to_map) {
    fail(error_codes::kBadPoints,
         message("this kind of ENVI file is not read. Save the points of an image-to-image or "
                 "image-to-map registration."));
  }

  Reading reading{to_map ? message("ENVI points, from an image to a map")
                         : message("ENVI points, from the warp image to the base image"),
                  {.shift = {-1, -1}}};
  if (to_map) reading.map.units = has("geographiclatlon") ? Units::degrees : Units::map;
  const std::size_t count = has_heights ? 5 : 4;
  for (Lines lines(text); lines.next();) {
    if (lines.text().starts_with(';')) continue;
    std::vector<std::string_view> words = split_words(lines.text(), ";");
    if (words.size() != count) words = split_words(lines.text(), ",");
    if (words.size() != count) {
      fail_at(lines.number(),
              message("“{0}” should be {1} numbers.", excerpt(lines.text()), count));
    }
    const std::optional<Point> target = point_in(words[0], words[1], lines.number());
    reading.pairs.push_back(
        pair_of(point_in(words[count - 2], words[count - 1], lines.number()), target));
  }
  return reading;
}

}  // namespace rubbersheet
