// transformix's outputpoints.txt: `Point 0 ; InputIndex = [ 1 2 ] ; InputPoint = [ … ] ; …`. Its
// input points are in the fixed image, and its output points in the moving one.
#include "base/failure.h"
#include "io/formats/formats.h"
#include "io/words.h"

namespace rubbersheet {
namespace {

std::optional<Point> transformix_field(const Lines& line, std::string_view key) {
  const std::string_view text = line.text();
  const std::size_t open = text.find('[', text.find(key));
  const std::size_t close = text.find(']', open);
  if (close == text.npos) fail_at(line.number(), message("the control point has no “{0}”.", key));
  const std::string_view inside = text.substr(open + 1, close - open - 1);
  const std::vector<std::string_view> words = split_words(inside);
  if (words.size() > 2) fail_at(line.number(), three_dimensional_message());
  if (words.size() < 2)
    fail_at(line.number(), message("“{0}” should be two numbers, x and y.", excerpt(inside)));
  return point_in(words[0], words[1], line.number());
}

// True if the image's physical units are not pixels. Each line gives its point both in those units
// and as a pixel index, so the two then differ.
bool is_calibrated(std::string_view text) {
  for (Lines lines(text); lines.next();) {
    const std::optional<Point> index = transformix_field(lines, "InputIndex");
    const std::optional<Point> point = transformix_field(lines, "InputPoint");
    if (index && point && distance(*index, *point) > 1) return true;
  }
  return false;
}

}  // namespace

std::optional<Reading> read_transformix(std::string_view text, const ReadRequest& request) {
  Lines lines(text);
  if (!lines.next() || !lines.text().starts_with("Point") ||
      lines.text().find("InputIndex") == text.npos)
    return std::nullopt;
  const bool both = request.role == Role::pairs;
  Reading reading{both ? message("transformix output, from the moving image to the fixed image")
                       : message("the output points of transformix"),
                  kFromZeroBased};
  const bool calibrated = is_calibrated(text);
  const bool has_moving = lines.text().find("OutputIndexMoving") != text.npos;
  const char* moving = !calibrated  ? "OutputPoint"
                       : has_moving ? "OutputIndexMoving"
                                    : "OutputIndexFixed";
  if (calibrated) {
    reading.notices.push_back(
        {notice_codes::kAssumed,
         message(
             "The points are in physical units, so InputIndex and {0} were used, in whole pixels.",
             moving)});
  }
  do {
    const std::optional<Point> source = transformix_field(lines, moving);
    if (both) {
      reading.pairs.push_back(
          pair_of(source, transformix_field(lines, calibrated ? "InputIndex" : "InputPoint")));
    } else {
      reading.landmarks.push_back({source});
    }
  } while (lines.next());
  return reading;
}

}  // namespace rubbersheet
