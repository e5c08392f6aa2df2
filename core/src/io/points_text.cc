// Points text, our own format: `sx,sy tx,ty` for each pair, then optionally name="...", weight=...
// and off. `?` stands for a coordinate that is not placed, and `#` starts a comment. Commas,
// semicolons and line breaks all merely separate.
#include <array>

#include "base/failure.h"
#include "base/limits.h"
#include "io/file.h"
#include "io/words.h"
#include "rubbersheet/points.h"

namespace rubbersheet {
namespace {

// The size in bytes of the separator that `text` starts with, or 0.
std::size_t leading_separator(std::string_view text) {
  return text.starts_with(',') || text.starts_with(';') || text.starts_with('#')
             ? 1
             : leading_space(text);
}

class PointsTextParser {
 public:
  explicit PointsTextParser(std::string_view text) : rest_(text) {}

  PointSet parse() {
    while (skip_separators()) {
      if (rest_.starts_with("name=\"")) {
        last_pair("name").name = take_name();
      } else {
        read_word(take_word());
      }
    }
    if (filled_ != 0) {
      fail_at(number_line_,
              counted("pair {1} has only {0} number. A pair needs four: sx,sy tx,ty.",
                      "pair {1} has only {0} numbers. A pair needs four: sx,sy tx,ty.", filled_,
                      set_.pairs.size() + 1));
    }
    return std::move(set_);
  }

 private:
  // False at the end of the text.
  bool skip_separators() {
    while (const std::size_t size = leading_separator(rest_)) {
      if (starts_with_cell_error(rest_)) {
        fail_at(line_, message("“{0}” is not a number.",
                               excerpt(rest_.substr(0, rest_.find_first_of(",;\t\r\n")))));
      }
      if (rest_[0] == '\n' || (rest_[0] == '\r' && !rest_.starts_with("\r\n"))) ++line_;
      rest_.remove_prefix(rest_[0] == '#' ? std::min(rest_.find_first_of("\r\n"), rest_.size())
                                          : size);
    }
    return !rest_.empty();
  }

  std::string_view take_word() {
    std::size_t end = 0;
    while (end < rest_.size() && leading_separator(rest_.substr(end)) == 0) ++end;
    const std::string_view word = rest_.substr(0, end);
    rest_.remove_prefix(word.size());
    return word;
  }

  std::string take_name() {
    std::string name;
    for (std::size_t i = rest_.find('"') + 1; i < rest_.size() && rest_[i] != '\n'; ++i) {
      if (rest_[i] == '"') {
        rest_.remove_prefix(i + 1);
        return name;
      }
      if (rest_[i] == '\\' && i + 1 < rest_.size()) {
        const char escaped = rest_[++i];
        name += escaped == 'n' ? '\n' : escaped == 'r' ? '\r' : escaped;
      } else {
        name += rest_[i];
      }
    }
    fail_at(line_, message("the name has no closing quotation mark."));
  }

  void read_word(std::string_view word) {
    if (const auto number = parse_number(word)) {
      add_number(checked_coordinate(number, word, line_));
    } else if (word == "?") {
      add_number(std::nullopt);
    } else if (word == "off" || word == "on") {
      last_pair(word).enabled = word == "on";
    } else if (word.starts_with("name=")) {
      last_pair(word).name = word.substr(word.find('=') + 1);
    } else if (word.starts_with("weight=")) {
      last_pair(word).weight = parse_weight(word.substr(word.find('=') + 1), line_);
    } else {
      fail_at(line_,
              message("“{0}” is not a number. Write each pair as sx,sy tx,ty.", excerpt(word)));
    }
  }

  void add_number(std::optional<double> number) {
    numbers_[filled_++] = number;
    number_line_ = line_;
    if (filled_ < numbers_.size()) return;
    filled_ = 0;
    check_pair_count(set_.pairs.size() + 1);
    const auto [sx, sy, tx, ty] = numbers_;
    set_.pairs.push_back(pair_of(point_of(sx, sy, line_), point_of(tx, ty, line_)));
  }

  Pair& last_pair(std::string_view word) {
    if (set_.pairs.empty() || filled_ != 0) {
      fail_at(line_, message("“{0}” must follow a pair’s four numbers.", excerpt(word)));
    }
    return set_.pairs.back();
  }

  std::string_view rest_;
  int line_ = 1;
  /// The line of the latest number, for the error about an unfinished pair.
  int number_line_ = 1;
  /// The pair that is being read, of which `filled_` numbers are known.
  std::array<std::optional<double>, 4> numbers_;
  std::size_t filled_ = 0;
  PointSet set_;
};

std::string side_text(bool placed, Point p) { return placed ? exact_point_text(p) : "?,?"; }

std::string quoted_name(const std::string& name) {
  std::string text = "\"";
  for (const char c : name) {
    if (c == '"' || c == '\\' || c == '\n' || c == '\r') text += '\\';
    text += c == '\n' ? 'n' : c == '\r' ? 'r' : c;
  }
  return text + '"';
}

}  // namespace

Result<PointSet> parse_points(std::string_view text) {
  return guarded([&] {
    check_text_size(text.size());
    if (text.starts_with(kByteOrderMark)) text.remove_prefix(kByteOrderMark.size());
    if (!is_utf8(text) || text.find('\0') != text.npos)
      fail(error_codes::kBadPoints, message("The points are not UTF-8 text."));
    return PointsTextParser(text).parse();
  });
}

std::string format_points(std::span<const Pair> pairs) {
  std::string text;
  for (const Pair& pair : pairs) {
    text += side_text(pair.has_source, pair.source) + ' ' + side_text(pair.has_target, pair.target);
    if (!pair.name.empty()) text += " name=" + quoted_name(pair.name);
    if (pair.weight != 1) text += " weight=" + weight_text(pair.weight);
    if (!pair.enabled) text += " off";
    text += '\n';
  }
  return text;
}

}  // namespace rubbersheet
