// Deciding whether a file is points text or a table. Points text ignores line breaks, so its parser
// would also accept a table with an index, a count, a lost number or decimal commas, and would
// group the numbers wrongly.
//
// Text with names, weights or states is always points text. Text whose punctuation groups the
// numbers, as in `10,20 15,22`, is too, unless a header or decimal commas say otherwise. Ungrouped
// numbers are points text only if their lines do not look like the rows of a table.
#include <map>

#include "base/failure.h"
#include "base/limits.h"
#include "io/formats/formats.h"
#include "io/table/layout.h"
#include "io/words.h"

namespace rubbersheet {
namespace {

// The punctuation and the lines of a text that parses as points text.
struct TextStructure {
  /// It has a name, a weight, a state, or a `?` on lines of whole pairs. Only points text has
  /// those.
  bool has_attributes = false;
  /// Punctuation groups the numbers into points or into pairs, as in `10,20 15,22`.
  bool is_grouped = false;
  /// Each line is one pair whose points are set apart, as in `10 20; 15 22` and `10, 20  15, 22`.
  bool has_one_pair_per_line = true;
  /// Each line has whole points that are set apart, if only by wider spaces.
  bool has_whole_points = true;
  bool has_unplaced = false;
  /// Some comma is followed by a leading zero, as in `15,05`, which suggests a decimal comma.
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

// True if one separator lies within each point and another between the points. In a table they
// would all be alike.
bool separators_alternate(std::span<const std::string_view> separators) {
  for (std::size_t i = 1; i < separators.size(); ++i) {
    if ((separators[i] == separators[0]) != (i % 2 == 0)) return false;
  }
  return separators.size() % 2 == 1;
}

TextStructure structure_of(std::string_view text) {
  TextStructure structure;
  std::map<std::size_t, std::size_t> words_by_parts;
  bool has_several_words = false;
  for (Lines lines(text); lines.next();) {
    const std::string_view line = lines.text().substr(0, lines.text().find('#'));
    const auto words = split_words(line, ";");
    std::size_t count = 0;
    for (const std::string_view word : words) {
      // The text has parsed, so an `=` or an `o` can only be part of name=, weight=, on or off.
      if (word.find_first_of("=o") != word.npos) return {.has_attributes = true};
      const std::vector<std::string_view> parts = split_words(word, ",");
      ++words_by_parts[parts.size()];
      count += parts.size();
      structure.has_unplaced = structure.has_unplaced || word.find('?') != word.npos;
      if (parts.size() == 2 && parts[1].size() > 1 && parts[1][0] == '0' &&
          word.find_first_of(".eE") == word.npos)
        structure.has_padded_decimals = true;
    }
    has_several_words = has_several_words || words.size() > 1;
    if (count == 0) continue;
    structure.counts.push_back(count);
    if (!structure.has_whole_points && !structure.has_one_pair_per_line) continue;
    std::vector<std::string_view> separators = separators_in(line);
    // In `1 20,5 30` the comma is more likely decimal.
    if (count > 2 && separators[1] == ",") separators.clear();
    structure.has_whole_points = structure.has_whole_points && separators_alternate(separators);
    // Padding alone may only line up a table's columns.
    for (std::string_view& separator : separators) separator = trimmed(separator);
    structure.has_one_pair_per_line =
        structure.has_one_pair_per_line && count == 4 && separators_alternate(separators);
  }
  structure.has_one_pair_per_line = structure.has_one_pair_per_line && !structure.counts.empty();
  if (structure.has_unplaced &&
      std::ranges::all_of(structure.counts, [](std::size_t count) { return count % 4 == 0; }))
    return {.has_attributes = true};
  structure.is_grouped = has_several_words && words_by_parts.size() == 1 &&
                         (words_by_parts.contains(2) || words_by_parts.contains(4));
  structure.is_grouped = structure.is_grouped || structure.has_one_pair_per_line;
  return structure;
}

// False if the lines look like the rows of a table, so that pairs would have to run from one row
// into the next. `counts` has the number of numbers on each line.
bool line_breaks_suit_pairs(std::span<const std::size_t> counts) {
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

// For lines that hold several pairs each. True if a column after the first four is fractional, and
// far smaller than the same coordinate of the first pair, as scores and residuals are.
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

// True if the text has a header that makes it a table. A comment counts as one only if it plainly
// names another order, map units or further columns.
bool is_overruled_by_header(const Table& table) {
  const Result<std::optional<TableLayout>> found =
      attempt([&] { return layout_from_header(table); });
  if (!found || !*found) return false;
  const TableLayout& layout = **found;
  if (!table.rows[*layout.header].comment) return true;
  return layout.doubt.empty() && layout.coordinates.size() == 4 &&
         (layout.coordinates != std::vector<std::size_t>{0, 1, 2, 3} || layout.map.is_on_map() ||
          layout.width > 4);
}

bool grouped_numbers_are_points_text(std::string_view text, const TextStructure& structure) {
  // Only the start is split, which is enough to decide and saves time on a long file.
  const Result<Table> table = attempt([&] { return split_table(head_of(text), text.size()); });
  if (!table) return true;
  if (is_overruled_by_header(*table)) return false;
  if (structure.has_one_pair_per_line) return true;
  if (table->has_decimal_commas()) return false;
  const std::size_t count = structure.counts[0];
  if (!structure.all_lines_have(count) || structure.has_unplaced) return true;
  return !(structure.has_padded_decimals && count >= 8) &&
         (table->delimiter == ' ' || table->delimiter == 0 || count % 4 == 0);
}

bool ungrouped_numbers_are_points_text(std::string_view text, const TextStructure& structure,
                                       std::span<const Pair> pairs) {
  // A list of points that was wrapped is let through. It is known by its short last line.
  if (!line_breaks_suit_pairs(structure.counts) &&
      !(structure.has_whole_points && structure.counts.back() < structure.counts.front()))
    return false;
  const Result<Table> table = attempt([&] { return split_table(text, limits::kPairs); });
  if (!table || pairs.empty()) return true;
  if (has_header(*table) || table->has_decimal_commas() || table->has_blank_cells()) return false;
  const Result<TableLayout> layout = attempt([&] { return layout_from_data(*table, {}); });
  if (!layout) return true;
  if (layout->header || layout->count_row) return false;
  // If splitting it as a table does not give one number in each cell, the separators are mixed, and
  // it is no table.
  const std::size_t count = structure.counts[0];
  if (!structure.all_lines_have(count) || layout->width != count ||
      table->rows[layout->first].values() != count)
    return true;
  if (count == 4) return layout->doubt.empty();
  return structure.counts.size() == 1 ||
         (!table->starts_with_index() && !has_small_column(pairs, count / 4));
}

Result<PointSet> attempt_points_text(std::string_view text) {
  return attempt([&] { return unwrap(parse_points(text)); });
}

}  // namespace

bool is_plainly_points_text(std::string_view text) {
  if (!attempt_points_text(text)) return false;
  const TextStructure structure = structure_of(text);
  return structure.has_attributes ||
         (structure.is_grouped && grouped_numbers_are_points_text(text, structure));
}

std::optional<Reading> read_points_text(std::string_view text, const ReadRequest& request) {
  Result<PointSet> points = attempt_points_text(text);
  if (!points) {
    // Only points text has these words, so its parser's error is more useful than a table's would
    // be.
    const bool is_ours = text.find(" name=") != text.npos || text.find(" weight=") != text.npos;
    if (is_ours && !text.starts_with(kOwnCsvHeader) && !text.starts_with('"'))
      throw Failure(points.error());
    return std::nullopt;
  }
  const TextStructure structure = structure_of(text);
  Reading reading{.description = message("points text"), .pairs = std::move(points->pairs)};
  reading.is_points_text = true;
  if (structure.has_attributes) return reading;
  if (request.columns.needs_table()) return std::nullopt;
  if (structure.is_grouped)
    return grouped_numbers_are_points_text(text, structure) ? std::optional(std::move(reading))
                                                            : std::nullopt;
  if (!ungrouped_numbers_are_points_text(text, structure, reading.pairs)) return std::nullopt;

  if (structure.all_lines_have(4)) {
    reading.description =
        message("four numbers for each pair: source x and y, then target x and y");
    reading.map = {.units = Units::unstated, .axes_are_known = false};
  } else if (structure.counts.size() > 1 && structure.all_lines_have(structure.counts[0])) {
    reading.notices.push_back(
        {notice_codes::kAssumed,
         message("Each line has {0} numbers, which were taken for {1} pairs. If it is a table, set "
                 "columns.",
                 structure.counts[0], structure.counts[0] / 4)});
  }
  return reading;
}

}  // namespace rubbersheet
