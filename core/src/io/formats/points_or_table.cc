// Telling points text from a table. Points text ignores line breaks, so it would also take a table
// with an index, a count, a lost number or decimal commas, and group its numbers wrongly.
#include <map>

#include "base/failure.h"
#include "base/limits.h"
#include "io/formats/formats.h"
#include "io/table/layout.h"
#include "io/words.h"

namespace rubbersheet {
namespace {

// How text that parses as points text is laid out.
struct Wording {
  /// It has a name, a weight, a state or a `?` in a whole pair, which only points text has.
  bool has_attributes = false;
  /// Commas join the numbers into points or into pairs, with several of those on some line.
  bool is_grouped = false;
  /// Each line is a pair whose halves are set apart, as in `10 20; 15 22` and `10, 20  15, 22`.
  bool is_halved = true;
  /// Each line has whole points that are set apart, if only by wider spaces.
  bool is_in_twos = true;
  bool has_unplaced = false;
  /// A comma is followed by the likes of 05, as only a decimal comma is.
  bool has_padded_decimals = false;
  /// How many numbers each line has.
  std::vector<std::size_t> counts = {};

  bool all_lines_have(std::size_t count) const {
    return std::ranges::count(counts, count) == std::ssize(counts);
  }
};

// What lies between the numbers of a line.
std::vector<std::string_view> separators_in(std::string_view line) {
  const std::vector<std::string_view> numbers = split_words(line, ",;");
  std::vector<std::string_view> separators;
  for (std::size_t i = 1; i < numbers.size(); ++i)
    separators.emplace_back(numbers[i - 1].data() + numbers[i - 1].size(), numbers[i].data());
  return separators;
}

// In a table the separators are all alike.
bool come_in_twos(std::span<const std::string_view> separators) {
  for (std::size_t i = 1; i < separators.size(); ++i) {
    if ((separators[i] == separators[0]) != (i % 2 == 0)) return false;
  }
  return separators.size() % 2 == 1;
}

Wording wording_of(std::string_view text) {
  Wording wording;
  std::map<std::size_t, std::size_t> words_by_parts;
  bool several = false;
  for (Lines lines(text); lines.next();) {
    const std::string_view line = lines.text().substr(0, lines.text().find('#'));
    const auto words = split_words(line, ";");
    std::size_t count = 0;
    for (const std::string_view word : words) {
      if (word.find_first_of("=o") != word.npos) return {.has_attributes = true};
      const std::vector<std::string_view> parts = split_words(word, ",");
      ++words_by_parts[parts.size()];
      count += parts.size();
      wording.has_unplaced = wording.has_unplaced || word.find('?') != word.npos;
      if (parts.size() == 2 && parts[1].size() > 1 && parts[1][0] == '0' &&
          word.find_first_of(".eE") == word.npos)
        wording.has_padded_decimals = true;
    }
    several = several || words.size() > 1;
    if (count == 0) continue;
    wording.counts.push_back(count);
    if (!wording.is_in_twos && !wording.is_halved) continue;
    std::vector<std::string_view> separators = separators_in(line);
    // In `1 20,5 30` the comma is more likely decimal.
    if (count > 2 && separators[1] == ",") separators.clear();
    wording.is_in_twos = wording.is_in_twos && come_in_twos(separators);
    // Padding alone may only line up a table's columns.
    for (std::string_view& separator : separators) separator = trimmed(separator);
    wording.is_halved = wording.is_halved && count == 4 && come_in_twos(separators);
  }
  wording.is_halved = wording.is_halved && !wording.counts.empty();
  if (wording.has_unplaced &&
      std::ranges::all_of(wording.counts, [](std::size_t count) { return count % 4 == 0; }))
    return {.has_attributes = true};
  wording.is_grouped = several && words_by_parts.size() == 1 &&
                       (words_by_parts.contains(2) || words_by_parts.contains(4));
  wording.is_grouped = wording.is_grouped || wording.is_halved;
  return wording;
}

// False if the lines look like rows, and pairs would have to run from one into the next.
bool flows_freely(std::span<const std::size_t> counts) {
  std::map<std::size_t, std::size_t> lines_by_count;
  std::size_t numbers = 0;
  for (const std::size_t count : counts) {
    if (count == 4 && numbers % 4 != 0) return false;
    numbers += count;
    ++lines_by_count[count];
  }
  if (std::ranges::all_of(counts, [](std::size_t count) { return count % 4 == 0; })) return true;
  if (std::ranges::all_of(counts, [](std::size_t count) { return count / 4 == 1; })) return false;
  return std::ranges::none_of(lines_by_count, [&](const auto& entry) {
    return entry.first % 4 != 0 && 2 * entry.second > counts.size();
  });
}

// In lines of several pairs, a column of scores or residuals stands out by being small.
bool has_small_column(std::span<const Pair> pairs, std::size_t per_line) {
  std::vector<double> largest(4 * per_line);
  std::vector<bool> whole(4 * per_line, true);
  for (std::size_t i = 0; i < 4 * pairs.size(); ++i) {
    const Pair& pair = pairs[i / 4];
    const double value =
        std::array{pair.source.x, pair.source.y, pair.target.x, pair.target.y}[i % 4];
    const std::size_t column = i % largest.size();
    largest[column] = std::max(largest[column], std::abs(value));
    whole[column] = whole[column] && 2 * value == std::round(2 * value);
  }
  constexpr double kSmall = 0.05;
  for (std::size_t column = 4; column < largest.size(); ++column) {
    if (!whole[column] && largest[column] < kSmall * largest[column % 4]) return true;
  }
  return false;
}

// Above points text a comment is only a comment, unless it plainly gives another order or unit.
bool is_overruled_by_header(const Table& table) {
  const Result<std::optional<Layout>> found = attempt([&] { return layout_from_header(table); });
  if (!found || !*found) return false;
  const Layout& layout = **found;
  if (!table.rows[*layout.header].comment) return true;
  return layout.doubt.empty() && layout.coordinates.size() == 4 &&
         (layout.coordinates != std::vector<std::size_t>{0, 1, 2, 3} || layout.map.is_certain() ||
          layout.width > 4);
}

bool reads_as_grouped(std::string_view text, const Wording& wording) {
  // The start settles it, which spares splitting a long file.
  const Result<Table> table = attempt([&] { return split_table(head_of(text), text.size()); });
  if (!table) return true;
  if (is_overruled_by_header(*table)) return false;
  if (wording.is_halved) return true;
  if (table->has_decimal_commas()) return false;
  const std::size_t count = wording.counts[0];
  if (!wording.all_lines_have(count) || wording.has_unplaced) return true;
  return !(wording.has_padded_decimals && count >= 8) &&
         (table->delimiter == ' ' || table->delimiter == 0 || count % 4 == 0);
}

bool reads_as_bare(std::string_view text, const Wording& wording, std::span<const Pair> pairs) {
  // A list of points that was wrapped has a short last line.
  if (!flows_freely(wording.counts) &&
      !(wording.is_in_twos && wording.counts.back() < wording.counts.front()))
    return false;
  const Result<Table> table = attempt([&] { return split_table(text, limits::kPairs); });
  if (!table || pairs.empty()) return true;
  if (has_header(*table) || table->has_decimal_commas() || table->has_blank_cells()) return false;
  const Result<Layout> layout = attempt([&] { return layout_from_data(*table, {}); });
  if (!layout) return true;
  if (layout->header || layout->count_row) return false;
  // Where the separators are mixed, the table's columns are not the numbers.
  const std::size_t count = wording.counts[0];
  if (!wording.all_lines_have(count) || layout->width != count ||
      table->rows[layout->first].values() != count)
    return true;
  if (count == 4) return layout->doubt.empty();
  return wording.counts.size() == 1 ||
         (!table->starts_with_index() && !has_small_column(pairs, count / 4));
}

Result<PointSet> attempt_points_text(std::string_view text) {
  return attempt([&] { return unwrap(parse_points(text)); });
}

}  // namespace

bool is_worded_as_points(std::string_view text) {
  if (!attempt_points_text(text)) return false;
  const Wording wording = wording_of(text);
  return wording.has_attributes || (wording.is_grouped && reads_as_grouped(text, wording));
}

std::optional<Reading> read_points_text(std::string_view text, const Request& request) {
  Result<PointSet> points = attempt_points_text(text);
  if (!points) {
    // Only points text has these, so its own complaint is the useful one.
    const bool is_ours = text.find(" name=") != text.npos || text.find(" weight=") != text.npos;
    if (is_ours && !text.starts_with(kOwnHeader) && !text.starts_with('"'))
      throw Failure(points.error());
    return std::nullopt;
  }
  const Wording wording = wording_of(text);
  Reading reading{.kind = message("points text"), .pairs = std::move(points->pairs)};
  reading.is_points_text = true;
  if (wording.has_attributes) return reading;
  if (request.columns.shapes_table()) return std::nullopt;
  if (wording.is_grouped)
    return reads_as_grouped(text, wording) ? std::optional(std::move(reading)) : std::nullopt;
  if (!reads_as_bare(text, wording, reading.pairs)) return std::nullopt;

  if (wording.all_lines_have(4)) {
    reading.kind = message("four numbers for each pair: source x and y, then target x and y");
    reading.map = {.units = Units::by_values, .axes_are_known = false};
  } else if (wording.counts.size() > 1 && wording.all_lines_have(wording.counts[0])) {
    reading.notices.push_back(
        {notice_code::kAssumed,
         message("Each line has {0} numbers, which were taken for {1} pairs. If it is a table, set "
                 "columns.",
                 wording.counts[0], wording.counts[0] / 4)});
  }
  return reading;
}

}  // namespace rubbersheet
