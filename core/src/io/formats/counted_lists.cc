// iBUG, elastix and WebMorph files. Each gives a count, and then the points of one image.
#include "base/failure.h"
#include "base/limits.h"
#include "io/formats/formats.h"
#include "io/words.h"

namespace rubbersheet {
namespace {

// From the line after the present one, to the end or a closing brace.
Reading counted_marks(Lines& lines, std::size_t count, Reading reading) {
  const int count_line = lines.number();
  while (lines.next() && lines.text() != "}") {
    if (lines.text() != "{") reading.marks.push_back({lines.point()});
    if (reading.marks.size() > count) break;
  }
  if (reading.marks.size() != count) {
    fail_at(count_line, reading.marks.size() < count
                            ? message("the count is {0}, but the file ends after {1}.", count,
                                      reading.marks.size())
                            : message("the count is {0}, but more points follow.", count));
  }
  if (lines.next()) fail_at(lines.number(), message("there is more after the last point."));
  return reading;
}

// The lines from a bare count, if that many points follow it, to the last of those. Other text may
// start with a number too, so anything else is left to be read as a table.
std::optional<Lines> past_bare_list(Lines lines, const Request& request) {
  const double count = parse_number(lines.text()).value_or(0);
  if (!(count >= 1 && count <= limits::kPairs) || count != std::floor(count) ||
      request.columns.shapes_table())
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

std::optional<Reading> read_ibug(std::string_view text, const Request& /*request*/) {
  Lines lines(text);
  if (lines.next() && lines.value_of("version")) lines.next();
  const auto count = lines.value_of("n_points");
  if (!count) return std::nullopt;
  // As in MATLAB, the first pixel's centre is (1, 1).
  return counted_marks(lines, lines.count_in(*count),
                       {message("iBUG landmarks"), {.shift = kHalfPixel - Point{1, 1}}});
}

std::optional<Reading> read_elastix(std::string_view text, const Request& request) {
  Lines lines(text);
  const std::string kind = lines.next() && lines.text().size() == 5 ? lower_case(lines.text()) : "";
  if (kind == "point" || kind == "index") {
    if (!lines.next()) return std::nullopt;
  } else if (std::optional<Lines> last = past_bare_list(lines, request); !last || last->next()) {
    return std::nullopt;
  }
  return counted_marks(lines, lines.count_in(lines.text()),
                       {message("elastix points"), kFromZeroBased});
}

// After the points come the number of lines that join them, and then those lines.
std::optional<Reading> read_webmorph(std::string_view text, const Request& request) {
  Lines lines(text);
  std::optional<Lines> rest = lines.next() ? past_bare_list(lines, request) : std::nullopt;
  if (!rest || !rest->next() || rest->text().find_first_not_of("0123456789") != text.npos)
    return std::nullopt;
  Reading reading{message("a WebMorph or Psychomorph template")};
  for (std::size_t left = lines.count_in(lines.text()); left > 0 && lines.next(); --left)
    reading.marks.push_back({lines.point()});
  return reading;
}

}  // namespace rubbersheet
