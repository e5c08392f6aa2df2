// Three formats that give a count and then the points of one image, with `x y` on each line:
// - iBUG .pts: `n_points: 68`, and the points in braces.
// - elastix: perhaps the word `point` or `index`, and then the count alone on a line.
// - WebMorph and Psychomorph .tem: the count alone on a line, and more data after the points.
#include "base/failure.h"
#include "base/limits.h"
#include "io/formats/formats.h"
#include "io/words.h"

namespace rubbersheet {
namespace {

// Adds the points from the next line up to a closing brace or the end. There must be `count` of
// them.
Reading counted_landmarks(Lines& lines, std::size_t count, Reading reading) {
  const int count_line = lines.number();
  while (lines.next() && lines.text() != "}") {
    if (lines.text() != "{") reading.landmarks.push_back({lines.point()});
    if (reading.landmarks.size() > count) break;
  }
  if (reading.landmarks.size() != count) {
    fail_at(count_line, reading.landmarks.size() < count
                            ? message("the count is {0}, but the file ends after {1}.", count,
                                      reading.landmarks.size())
                            : message("the count is {0}, but more points follow.", count));
  }
  if (lines.next()) fail_at(lines.number(), message("there is more after the last point."));
  return reading;
}

// If the current line is a count and that many points follow, returns a cursor at the last of them.
// Any text may start with a number, so this does not fail, and leaves other text to be read as a
// table.
std::optional<Lines> past_bare_list(Lines lines, const ReadRequest& request) {
  const double count = parse_number(lines.text()).value_or(0);
  if (!(count >= 1 && count <= limits::kPairs) || count != std::floor(count) ||
      request.columns.needs_table())
    return std::nullopt;
  for (auto left = static_cast<std::size_t>(count); left > 0; --left) {
    if (!lines.next() || split_words(lines.text()).size() != 2) return std::nullopt;
    // `10,20 15,22` is a pair, unless the file is known to hold single points.
    if (request.role == Role::pairs && lines.text().find(',') != std::string_view::npos)
      return std::nullopt;
    if (!attempt([&] { return lines.point(); })) return std::nullopt;
  }
  return lines;
}

}  // namespace

std::optional<Reading> read_ibug(std::string_view text, const ReadRequest& /*request*/) {
  Lines lines(text);
  if (lines.next() && lines.value_of("version")) lines.next();
  const auto count = lines.value_of("n_points");
  if (!count) return std::nullopt;
  // As in MATLAB, the first pixel's centre is (1, 1).
  return counted_landmarks(lines, lines.count_in(*count),
                           {message("iBUG landmarks"), {.shift = kHalfPixel - Point{1, 1}}});
}

std::optional<Reading> read_elastix(std::string_view text, const ReadRequest& request) {
  Lines lines(text);
  const std::string kind = lines.next() && lines.text().size() == 5 ? lower_case(lines.text()) : "";
  if (kind == "point" || kind == "index") {
    if (!lines.next()) return std::nullopt;
  } else if (std::optional<Lines> last = past_bare_list(lines, request); !last || last->next()) {
    return std::nullopt;
  }
  return counted_landmarks(lines, lines.count_in(lines.text()),
                           {message("elastix points"), kFromZeroBased});
}

// A template is recognised by a second count after the points. That starts the list of the lines
// that join them, which is ignored.
std::optional<Reading> read_webmorph(std::string_view text, const ReadRequest& request) {
  Lines lines(text);
  std::optional<Lines> rest = lines.next() ? past_bare_list(lines, request) : std::nullopt;
  if (!rest || !rest->next() || rest->text().find_first_not_of("0123456789") != text.npos)
    return std::nullopt;
  Reading reading{message("a WebMorph or Psychomorph template")};
  for (std::size_t left = lines.count_in(lines.text()); left > 0 && lines.next(); --left)
    reading.landmarks.push_back({lines.point()});
  return reading;
}

}  // namespace rubbersheet
