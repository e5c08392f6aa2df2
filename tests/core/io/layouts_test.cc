// Seeded properties: what we write reads back, and no common table is misread.
#include <gtest/gtest.h>

#include "rubbersheet/message.h"
#include "support/samples.h"

namespace rubbersheet::test {
namespace {

int below(Random& random, int count) { return static_cast<int>(random.between(0, count)); }

template <class T>
T one_among(Random& random, std::initializer_list<T> choices) {
  return choices.begin()[below(random, static_cast<int>(choices.size()))];
}

// Scattered or on a grid, in whole pixels or not, and moved by a little or not at all.
std::vector<Pair> drawn_pairs(Random& random) {
  const int count = 1 + below(random, 13);
  const int across = below(random, 2) * (2 + below(random, 3));
  const Point corner = one_among<Point>(random, {{0, 0}, {10, 20}, {0.5, 0.5}});
  const double parts = one_among(random, {1, 1, 4, 100});
  const double most = one_among(random, {0, 10, 60});
  const auto rounded = [&](Point p) {
    return Point{std::round(p.x * parts) / parts + 0, std::round(p.y * parts) / parts + 0};
  };
  std::vector<Pair> pairs;
  for (int i = 0; i < count; ++i) {
    const std::div_t cell = std::div(i, std::max(across, 1));
    const Point source = across > 0 ? corner + Point{100.0 * cell.rem, 75.0 * cell.quot}
                                    : rounded(random.in({5, 5, 800, 600}));
    pairs.push_back({source, rounded(source + random.jitter(most))});
  }
  return pairs;
}

enum class Heading { none, known, commented, numbered, stock, unknown };

struct DrawnTable {
  std::string text;
  /// The value of `columns` that says it all.
  std::string columns;
  /// Nothing is left to guess, so it must be read.
  bool is_clear = false;
  /// Its numbers are also valid points text on one line, which must be read as that.
  bool is_one_line = false;
};

std::vector<std::string> drawn_names(Random& random, Heading heading, int count) {
  using Names = std::vector<std::string>;
  Names names = heading == Heading::unknown
                    ? one_among<Names>(random, {{"left_x", "right_x", "left_y", "right_y"},
                                                {"u", "v", "s", "t"},
                                                {"x", "y", "dx", "dy"}})
                    : one_among<Names>(random, {{"x1", "y1", "x2", "y2"},
                                                {"srcX", "srcY", "dstX", "dstY"},
                                                {"moving_x", "moving_y", "fixed_x", "fixed_y"}});
  names.insert(names.end(), {"score", "error", "size", "angle"});
  names.resize(count);
  for (int i = 0; i < count; ++i) {
    if (heading == Heading::numbered) names[i] = std::to_string(i);
    if (heading == Heading::stock) names[i] = 'V' + std::to_string(i + 1);
  }
  return names;
}

DrawnTable drawn_table(Random& random, std::span<const Pair> pairs) {
  const std::string gap = one_among(random, {",", ";", "\t", " ", ", "});
  const auto heading = static_cast<Heading>(below(random, 6));
  const int first_index = below(random, 4) - 2;
  const bool has_index = first_index >= 0;
  const bool has_names = below(random, 3) == 0;
  const bool has_count = below(random, 4) == 0;
  const int extras = below(random, 2) * (1 + below(random, 4));
  const auto line = [&](const std::vector<std::string>& cells) {
    std::string text;
    for (const std::string& cell : cells) text += (&cell == cells.data() ? "" : gap) + cell;
    return text + '\n';
  };

  std::string text = has_count ? std::to_string(pairs.size()) + '\n' : "";
  if (heading != Heading::none) {
    std::vector<std::string> names = drawn_names(random, heading, 4 + extras);
    if (has_names) names.insert(names.begin(), "name");
    if (has_index)
      names.insert(names.begin(), gap == " " || heading == Heading::commented ? "id" : "");
    text += (heading == Heading::commented ? "# " : "") + line(names);
  }
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    std::vector<std::string> cells;
    if (has_index) cells.push_back(std::to_string(first_index + i));
    if (has_names)
      cells.push_back(one_among(random, {"eye", "tl", "P", "max"}) + std::to_string(i));
    for (const Point p : {pairs[i].source, pairs[i].target})
      cells.insert(cells.end(), {exact_text(p.x), exact_text(p.y)});
    for (int k = 0; k < extras; ++k) cells.push_back(fixed_text(random.between(0.01, 0.49), 2));
    text += line(cells);
  }
  const int start = 1 + int{has_index} + int{has_names};
  std::string columns;
  for (int i = start; i < start + 4; ++i) columns += std::to_string(i) + ',';
  // Above one pair at the origin, 0,1,2,3 could be a pair too.
  const bool is_bare =
      extras == 0 && (pairs.size() > 1 || (!has_index && heading != Heading::numbered));
  return {text,
          columns + "from=" + std::to_string(1 + int{has_count} + int{heading != Heading::none}),
          heading == Heading::known || (heading != Heading::unknown && is_bare),
          pairs.size() == 1 && heading == Heading::none && !has_names && !has_count &&
              (int{has_index} + extras) == 4};
}

std::string bare_text(std::vector<Pair> pairs) {
  for (Pair& pair : pairs) pair.name.clear();
  return format_points(pairs);
}

TEST(CommonTables, GiveTheRightPairsOrAskForColumns) {
  int clear_tables = 0;
  int refused_tables = 0;
  for (unsigned seed = 0; seed < 3000; ++seed) {
    Random random(seed);
    const std::vector<Pair> pairs = drawn_pairs(random);
    const DrawnTable table = drawn_table(random, pairs);
    SCOPED_TRACE("seed " + std::to_string(seed) + '\n' + table.text);
    const Result<PointSet> read = read_points(table.text);
    if (read && !table.is_one_line) {
      ASSERT_EQ(bare_text(read->pairs), bare_text(pairs));
    }
    ASSERT_TRUE(read || (!table.is_clear && read.error().option == "columns")) << error_of(read);
    clear_tables += table.is_clear && !table.is_one_line ? 1 : 0;
    refused_tables += read ? 0 : 1;
    Options options;
    options.columns = table.columns;
    const Result<PointSet> told = read_points(table.text, options);
    ASSERT_TRUE(told) << error_of(told);
    ASSERT_EQ(bare_text(told->pairs), bare_text(pairs));
  }
  // Both outcomes have to occur often, or the checks above would prove little.
  EXPECT_GT(clear_tables, 500);
  EXPECT_GT(refused_tables, 500);
}

// Among them are pairs that look like an index, a header, a total, or map units.
std::vector<Pair> awkward_pairs(Random& random) {
  std::vector<Pair> pairs = drawn_pairs(random);
  const int kind = below(random, 6);
  Pair sum;
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    Pair& pair = pairs[i];
    if (kind == 0) pair.source.x = static_cast<double>(i);
    if (kind == 1 && i == 0) pair = {{0, 1}, {2, 3}};
    if (kind == 2 && i + 1 == pairs.size()) pair = sum;
    if (kind == 3) pair.target = {500000 + pair.target.x, 4200000 - pair.target.y};
    sum = {sum.source + pair.source, sum.target + pair.target};
  }
  return pairs;
}

void add_attributes(Random& random, std::vector<Pair>& pairs) {
  for (Pair& pair : pairs) {
    pair.name = one_among(random, {"", "Total", "Mean", "NA", "12", "x", "a,\"b\"", "=1",
                                   "-gcp 1 2 3 4", "# ,; \té", "two\nlines", " name=a", "true"});
    pair.enabled = below(random, 5) > 0;
    if (below(random, 8) == 0) pair = {{}, pair.target, pair.name, pair.enabled, 1, false, true};
    if (below(random, 8) == 0)
      pair = {pair.source, {}, pair.name, pair.enabled, 1, pair.has_source, false};
  }
}

TEST(WhatWeWrite, ReadsBackTheSame) {
  for (unsigned seed = 0; seed < 1000; ++seed) {
    Random random(seed);
    std::vector<Pair> pairs = awkward_pairs(random);
    const bool is_bare = below(random, 2) == 0;
    if (!is_bare) add_attributes(random, pairs);
    for (const ExportFormat format : {ExportFormat::points, ExportFormat::csv,
                                      ExportFormat::bigwarp, ExportFormat::imagemagick}) {
      if (format == ExportFormat::imagemagick && !is_bare) continue;
      const std::string text = export_points(pairs, format).text;
      SCOPED_TRACE("seed " + std::to_string(seed) + '\n' + text);
      const Result<PointSet> read = read_points(text);
      ASSERT_TRUE(read && read->pairs.size() == pairs.size()) << error_of(read);
      for (std::size_t i = 0; i < pairs.size(); ++i) {
        Pair again = read->pairs[i];
        // The half-pixel shift can round a last digit.
        if (format == ExportFormat::bigwarp &&
            distance(again.source, pairs[i].source) + distance(again.target, pairs[i].target) <
                1e-9)
          std::tie(again.source, again.target) = std::pair(pairs[i].source, pairs[i].target);
        ASSERT_EQ(again, pairs[i]) << i;
      }
    }
  }
}

TEST(ImageMagickLists, ReadHoweverTheirLinesAreBroken) {
  for (unsigned seed = 0; seed < 1000; ++seed) {
    Random random(seed);
    const std::vector<Pair> pairs = awkward_pairs(random);
    const int per_line = 2 + below(random, 7);
    std::string text;
    int words = 0;
    for (const Pair& pair : pairs) {
      for (const Point p : {pair.source, pair.target})
        text += exact_text(p.x) + ',' + exact_text(p.y) + (++words % per_line == 0 ? "\n" : "  ");
    }
    const Result<PointSet> read = read_points(text);
    ASSERT_TRUE(read && read->pairs == pairs) << text << error_of(read);
  }
}

}  // namespace
}  // namespace rubbersheet::test
