// Reads and writes the text of a region. docs/reshape.md has the format.
#include <utility>

#include "base/failure.h"
#include "base/limits.h"
#include "io/words.h"
#include "rubbersheet/region.h"

namespace rubbersheet {
namespace {

// What comes before the first of `ends`. `text` keeps what follows that.
std::string_view take_until(std::string_view& text, std::string_view ends) {
  const std::string_view taken = text.substr(0, text.find_first_of(ends));
  text.remove_prefix(std::min(text.size(), taken.size() + 1));
  return taken;
}

double region_coordinate(std::string_view word, std::size_t polygon) {
  const std::optional<double> value = parse_number(word);
  if (value && std::abs(*value) <= limits::kCoordinate) return *value;
  constexpr std::size_t kLongestShown = 20;
  std::string shown(word.substr(0, kLongestShown));
  std::ranges::replace_if(shown, [](char c) { return c < ' ' || c > '~'; }, '?');
  fail(error_codes::kBadOption,
       message("Polygon {0} of the region has “{1}” where a number within ±{2} should be. Write "
               "its corners as x,y x,y x,y.",
               polygon, shown, limits::kCoordinate));
}

class RegionReader {
 public:
  void read_line(std::string_view line) {
    line = take_until(line, "#");
    for (bool more = true; more;) {
      more = line.find(';') != line.npos;
      read_piece(take_until(line, ";"));
    }
  }

  void refuse(std::string_view line) const {
    region_coordinate(take_until(line, ",; \t"), rings_.size() + 1);
  }

  std::vector<Ring> finish() {
    close_ring();
    return std::move(rings_);
  }

 private:
  // A piece is a whole polygon, unless it is one corner: those gather until another kind comes.
  void read_piece(std::string_view piece) {
    std::vector<double> numbers;
    while (!piece.empty()) {
      const std::string_view word = take_until(piece, ", \t");
      if (!word.empty()) numbers.push_back(region_coordinate(word, rings_.size() + 1));
    }
    if (numbers.size() % 2 != 0)
      fail(error_codes::kBadOption,
           message("Polygon {0} of the region has an x without its y.", rings_.size() + 1));
    corners_ += numbers.size() / 2;
    if (corners_ > limits::kRegionCorners)
      fail(error_codes::kTooLarge,
           message("A region may have at most {0} corners.", limits::kRegionCorners));
    if (numbers.size() != 2) close_ring();
    for (std::size_t i = 0; i < numbers.size(); i += 2)
      open_.push_back({numbers[i], numbers[i + 1]});
    if (numbers.size() != 2) close_ring();
  }

  void close_ring() {
    if (open_.empty()) return;
    if (open_.size() < 3)
      fail(error_codes::kBadOption,
           message("Polygon {0} of the region needs at least three corners.", rings_.size() + 1));
    rings_.push_back(std::exchange(open_, {}));
  }

  std::vector<Ring> rings_;
  Ring open_;
  std::size_t corners_ = 0;
};

}  // namespace

Result<std::vector<Ring>> read_region(std::string_view text) {
  return guarded([&] {
    if (text.size() > 2 * limits::kTextBytes)
      fail(error_codes::kTooLarge,
           message("A region may have at most {0} corners.", limits::kRegionCorners));
    if (text.starts_with("\xEF\xBB\xBF")) text.remove_prefix(3);
    RegionReader reader;
    while (!text.empty()) {
      const std::size_t end = text.find_first_of("\r\n");
      const bool two = end != text.npos && text.substr(end).starts_with("\r\n");
      const std::string_view line = take_until(text, "\r\n");
      if (two) text.remove_prefix(1);
      // A comment between corners is no blank line.
      const std::size_t first = line.find_first_not_of(" \t");
      if (first != line.npos && starts_with_cell_error(line.substr(first)))
        reader.refuse(line.substr(first));
      if (first == line.npos || line[first] != '#') reader.read_line(line);
    }
    return reader.finish();
  });
}

std::string region_text(std::span<const Ring> rings) {
  std::string text;
  for (const Ring& ring : rings) {
    if (!text.empty()) text += ';';
    for (const Point p : ring)
      text += (text.empty() ? "" : " ") + exact_text(p.x) + ',' + exact_text(p.y);
  }
  return text;
}

}  // namespace rubbersheet
