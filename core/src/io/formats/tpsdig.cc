// tpsDig's .tps files: a record for each image, which starts with `LM=n` and n rows of `x y`. y
// runs up from the bottom of an image whose height the file does not give, and a negative
// coordinate marks a missing landmark.
#include "base/failure.h"
#include "base/limits.h"
#include "io/formats/formats.h"
#include "io/words.h"

namespace rubbersheet {
namespace {

struct TpsRecord {
  std::string name;
  std::vector<std::optional<Point>> landmarks;
  std::size_t curve_points = 0;
};

std::vector<std::optional<Point>> tps_rows(Lines& lines, std::string_view count_word) {
  const int count_line = lines.number();
  const std::size_t count = lines.count_in(count_word);
  std::vector<std::optional<Point>> rows;
  while (rows.size() < count) {
    if (!lines.next() || lines.text().find('=') != std::string_view::npos) {
      fail_at(count_line,
              message("the count is {0}, but the record ends after {1}.", count, rows.size()));
    }
    rows.push_back(lines.point());
  }
  return rows;
}

std::vector<TpsRecord> tps_records(Lines lines) {
  std::vector<TpsRecord> records;
  do {
    if (lines.value_of("lm3")) fail_at(lines.number(), three_dimensional_message());
    if (const auto count = lines.value_of("lm")) {
      check_pair_count(records.size() + 1);
      records.push_back({{}, tps_rows(lines, *count)});
    } else if (const auto outline = lines.value_of("points")) {
      records.back().curve_points += tps_rows(lines, *outline).size();
    } else if (const auto image = lines.value_of("image")) {
      records.back().name = *image;
    } else if (const auto id = lines.value_of("id"); id && records.back().name.empty()) {
      records.back().name = *id;
    } else if (lines.text().find('=') == std::string_view::npos) {
      fail_at(lines.number(), message("there are more rows than the record’s count."));
    }
  } while (lines.next());
  return records;
}

Move from_tps(int height) { return {{1, 0, 0, -1}, {0.5, height - 0.5}}; }

Reading tps_landmarks(const TpsRecord& record, int height, std::vector<Notice>& notices) {
  Reading reading;
  std::size_t negative = 0;
  for (const std::optional<Point>& p : record.landmarks) {
    if (p && p->y > height) {
      ask_for_option(
          "image-height", error_codes::kBadOption,
          message("a landmark has y = {0}, so the image cannot be {1} pixels high. Correct "
                  "image-height.",
                  p->y, height));
    }
    const bool is_negative = p && (p->x < 0 || p->y < 0);
    negative += is_negative ? 1 : 0;
    reading.landmarks.push_back({is_negative ? std::nullopt : p});
  }
  if (negative > 0) {
    notices.push_back(
        {notice_codes::kLeftOut,
         counted("{0} landmark of “{1}” has a negative coordinate, which marks it as missing.",
                 "{0} landmarks of “{1}” have a negative coordinate, which marks them as missing.",
                 negative, excerpt(record.name))});
  }
  if (record.curve_points > 0) {
    notices.push_back(
        {notice_codes::kLeftOut, counted("{0} point on the curves of “{1}” was left out.",
                                         "{0} points on the curves of “{1}” were left out.",
                                         record.curve_points, excerpt(record.name))});
  }
  return reading;
}

}  // namespace

std::optional<Reading> read_tpsdig(std::string_view text, const ReadRequest& request) {
  Lines lines(text);
  if (!lines.next() || !(lines.value_of("lm") || lines.value_of("lm3"))) return std::nullopt;
  const std::vector<TpsRecord> records = tps_records(lines);
  const Options& options = request.options;
  const bool both = request.role == Role::pairs && records.size() > 1;

  std::array<std::size_t, 2> chosen{0, both ? 1U : 0U};
  if (records.size() > 1) {
    std::vector<std::string> names;
    std::vector<Suggestion> suggestions;
    for (const TpsRecord& record : records) {
      names.push_back(record.name);
      if (names.size() == 1) continue;
      suggestions.push_back(
          {"1," + std::to_string(names.size()), excerpt(names[0]) + " → " + excerpt(record.name)});
    }
    const auto named = chosen_records(options.records, names, 1);
    if (!named && (records.size() > 2 || !both)) {
      ask_for_records(
          error_codes::kAmbiguousPoints,
          message("this tpsDig file has several records. Set records to the numbers of a "
                  "source and a target, such as:"),
          std::move(suggestions));
    }
    chosen = named.value_or(chosen);
  }
  if (options.image_height == 0) {
    ask_for_option(
        "image-height", error_codes::kAmbiguousPoints,
        message("tpsDig counts y from the bottom, and does not store the image’s height. Set "
                "image-height, and target-height if the target’s differs."));
  }
  const std::array heights{options.image_height, options.target_height > 0 ? options.target_height
                                                                           : options.image_height};
  Reading reading{message("tpsDig landmarks"), from_tps(heights[0]), from_tps(heights[1])};
  const auto side = [&](std::size_t which) {
    return tps_landmarks(records[chosen[which]], heights[which], reading.notices);
  };
  if (both) {
    const Reading sources = side(0);
    reading.pairs = pair_landmarks(sources, side(1), reading.notices);
  } else {
    reading.landmarks = side(request.role == Role::targets ? 1 : 0).landmarks;
  }
  return reading;
}

}  // namespace rubbersheet
