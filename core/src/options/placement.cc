// Reads `points-size`, and moves the pairs, and the options that are in pixels, with their picture.
#include "rubbersheet/placement.h"

#include <array>
#include <charconv>

#include "base/failure.h"
#include "base/limits.h"
#include "geometry/box.h"
#include "options/checks.h"
#include "rubbersheet/region.h"

namespace rubbersheet {
namespace {

std::string_view without_blanks(std::string_view text) {
  constexpr std::string_view kBlanks = " \t\r\n";
  text.remove_prefix(std::min(text.find_first_not_of(kBlanks), text.size()));
  return text.substr(0, text.find_last_not_of(kBlanks) + 1);
}

// 0 unless all of `text` is the length of a side, with or without its unit.
int side_in(std::string_view text) {
  text = without_blanks(text);
  for (const std::string_view unit : {"px", "pixels"}) {
    if (text.ends_with(unit)) text = without_blanks(text.substr(0, text.size() - unit.size()));
  }
  int side = 0;
  const char* const last = std::to_address(text.end());
  const auto [end, problem] = std::from_chars(std::to_address(text.begin()), last, side);
  const bool whole = problem == std::errc() && end == last;
  return whole && side > 0 && side <= limits::kOutputSide ? side : 0;
}

// Rounds to an int. The limit lies beyond every option's range, so that validate() still refuses a
// position that went too far.
int nearest_edge(double position) {
  return static_cast<int>(
      std::lround(std::clamp(position, -5 * limits::kCoordinate, 5 * limits::kCoordinate)));
}

void move_extent(const Move& move, Options& options) {
  const Rect moved = moved_rect({options.x, options.y, options.width, options.height}, move);
  // A side of 0 is the input's, which has moved by itself.
  const bool sides_swap = std::abs(move.linear.xy) > std::abs(move.linear.xx);
  if (sides_swap) std::swap(options.width, options.height);
  options.x = moved.x;
  options.y = moved.y;
  if (options.width > 0) options.width = moved.width;
  if (options.height > 0) options.height = moved.height;
}

// Text that cannot be read stays, for validate() to name its fault.
void move_region(const Move& move, std::string& region) {
  Result<std::vector<Ring>> rings = attempt([&] { return unwrap(read_region(region)); });
  if (!rings) return;
  for (Ring& ring : *rings) {
    for (Point& corner : ring) corner = move * corner;
  }
  region = region_text(*rings);
}

}  // namespace

std::optional<Rect> points_size_of(const Options& options) {
  const std::string_view text = without_blanks(options.points_size);
  if (text.empty()) return std::nullopt;
  // Each occurrence of a separator is tried, since "px" has an x too.
  constexpr std::size_t kLongest = 64;
  for (const std::string_view times : {"x", "X", "×", "*", " "}) {
    for (std::size_t at = text.find(times); at < kLongest; at = text.find(times, at + 1)) {
      const Rect size{0, 0, side_in(text.substr(0, at)), side_in(text.substr(at + times.size()))};
      if (!size.empty()) return size;
    }
  }
  fail(error_codes::kBadOption,
       message(
           "points-size must be a width and a height from 1 to {0}, such as 800x600, or be empty.",
           limits::kOutputSide));
}

Move stretch_onto(const Rect& from, const Rect& to) {
  const Matrix2 scale{1.0 * to.width / from.width, 0, 0, 1.0 * to.height / from.height};
  return {scale, Box::of(to).low - scale * Box::of(from).low};
}

Rect moved_rect(const Rect& rect, const Move& move) {
  const Box from = Box::of(rect);
  const Box to = Box::around(std::array{move * from.at(0, 0), move * from.at(1, 0),
                                        move * from.at(0, 1), move * from.at(1, 1)});
  const int x = nearest_edge(to.low.x);
  const int y = nearest_edge(to.low.y);
  return {x, y, std::max(1, nearest_edge(to.high.x) - x), std::max(1, nearest_edge(to.high.y) - y)};
}

bool same_proportions(const Rect& a, const Rect& b) {
  if (a.empty() || b.empty()) return false;
  // If only one side differs, the picture was almost certainly cropped, and not scaled.
  if (a.width == b.width || a.height == b.height) return a.width == b.width && a.height == b.height;
  const auto [small, large] = a.width < b.width ? std::pair(a, b) : std::pair(b, a);
  const double across = 1.0 * large.width / small.width;
  const double down = 1.0 * large.height / small.height;
  // Both edges of a layer are rounded, so a side can be off by a pixel. But a size as small as 4x3
  // says nothing of 16x9, so the smaller picture's rounding is believed only so far.
  constexpr double kMostDistortion = 0.03;
  const double of_sides = 1.0 / small.width + 1.0 / small.height;
  return std::abs(across - down) <=
         std::max(of_sides, std::min(across, down) * std::min(of_sides, kMostDistortion));
}

std::string size_text(const Rect& rect) {
  return std::to_string(rect.width) + 'x' + std::to_string(rect.height);
}

Placed moved_with(const Move& move, std::span<const Pair> pairs, Options options) {
  Placed placed{{pairs.begin(), pairs.end()}, std::move(options)};
  if (move == Move{}) return placed;
  for (Pair& pair : placed.pairs) {
    if (pair.has_source) pair.source = move * pair.source;
    if (pair.has_target) pair.target = move * pair.target;
  }
  const double scale = std::sqrt(std::abs(determinant(move.linear)));
  for (const OptionSpec& spec : option_table()) {
    if (spec.is_length)
      spec.set(placed.options, scale * std::get<double>(spec.get(placed.options)));
  }
  move_region(move, placed.options.region);
  if (placed.options.extent == Extent::custom) move_extent(move, placed.options);
  return placed;
}

Result<Placed> place_points(std::span<const Pair> pairs, const Options& options,
                            const std::optional<Rect>& input) {
  return guarded([&] {
    unwrap(validate(options));
    const std::optional<Rect> size = points_size_of(options);
    const bool known = input && !input->empty();
    const bool follows =
        size && known && (*size == Rect{0, 0, 1, 1} || same_proportions(*size, *input));
    Placed placed = moved_with(follows ? stretch_onto(*size, *input) : Move{}, pairs, options);
    placed.options.points_size.clear();
    if (size && !known) {
      placed.notice = message(
          "The points were measured on {0} × {1} pixels. The input’s size is not known, so they "
          "were not scaled.",
          size->width, size->height);
    } else if (size && !follows) {
      placed.notice = message(
          "The points were measured on {0} × {1} pixels. The input has other proportions "
          "({2} × {3}), so they were not scaled.",
          size->width, size->height, input->width, input->height);
    }
    return placed;
  });
}

Result<Placed> place_points_on_both(std::span<const Pair> pairs, const Options& options,
                                    const Rect& first, const Rect& second) {
  return guarded([&] {
    Placed placed = unwrap(place_points(pairs, options, first));
    const Placed other = unwrap(place_points(pairs, options, second));
    for (std::size_t i = 0; i < pairs.size(); ++i) placed.pairs[i].target = other.pairs[i].target;
    if (placed.notice.empty()) placed.notice = other.notice;
    return placed;
  });
}

}  // namespace rubbersheet
