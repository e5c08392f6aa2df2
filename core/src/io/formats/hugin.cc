// Hugin and Panorama Tools projects: `c n0 N1 x.. y.. X.. Y.. t0` joins (x, y) in image n to (X, Y)
// in image N. Other values of t mark straight lines, not pairs.
#include <map>

#include "base/failure.h"
#include "io/formats/formats.h"
#include "io/words.h"

namespace rubbersheet {
namespace {

struct HuginProject {
  std::vector<std::string> images;
  /// The key is the numbers of the two images, the lower first. The sources are in that one.
  std::map<std::array<std::size_t, 2>, std::vector<Pair>> pairs;
  /// How many control points mark a straight line, or join an image to itself.
  std::size_t line_points = 0;
};

bool is_control_point(std::string_view line) {
  if (line.size() < 2 || line[0] != 'c' || leading_space(line.substr(1)) == 0) return false;
  const std::vector<std::string_view> words = split_words(line);
  return std::ranges::any_of(words,
                             [](auto w) { return w[0] == 'N' && parse_number(w.substr(1)); });
}

void add_control_point(const Lines& line, HuginProject& project) {
  const std::vector<std::string_view> words = split_words(line.text().substr(1));
  const auto field = [&](char letter) {
    const auto word = std::ranges::find(words, letter, [](std::string_view w) { return w[0]; });
    if (word != words.end()) return word->substr(1);
    if (letter == 't') return std::string_view("0");
    fail_at(line.number(), message("the control point has no “{0}”.", std::string(1, letter)));
  };
  const auto coordinate = [&](char letter) { return coordinate_in(field(letter), line.number()); };
  std::array images{line.count_in(field('n')), line.count_in(field('N'))};
  Pair pair{{coordinate('x'), coordinate('y')}, {coordinate('X'), coordinate('Y')}};
  if (line.count_in(field('t')) != 0 || images[0] == images[1]) {
    ++project.line_points;
    return;
  }
  if (images[0] > images[1]) {
    std::swap(images[0], images[1]);
    std::swap(pair.source, pair.target);
  }
  project.pairs[images].push_back(pair);
}

std::string image_name(std::string_view line) {
  const std::size_t start = line.find(" n\"");
  if (start == line.npos) return {};
  const std::string_view rest = line.substr(start + 3);
  return std::string(rest.substr(0, rest.find('"')));
}

[[noreturn]] void ask_for_images(const HuginProject& project, Code code,
                                 const std::string& question) {
  std::vector<Suggestion> suggestions;
  for (const auto& [images, pairs] : project.pairs) {
    suggestions.push_back(
        {std::to_string(images[0]) + ',' + std::to_string(images[1]),
         counted("{1} to {2}, {0} pair", "{1} to {2}, {0} pairs", pairs.size(),
                 excerpt(project.images[images[0]]), excerpt(project.images[images[1]]))});
  }
  ask_for_records(code, question, std::move(suggestions));
}

}  // namespace

std::optional<Reading> read_hugin(std::string_view text, const ReadRequest& request) {
  HuginProject project;
  bool recognised = text.starts_with("# hugin project");
  for (Lines lines(text); lines.next();) {
    if (is_control_point(lines.text())) {
      recognised = true;
      add_control_point(lines, project);
    } else if (lines.text().starts_with("i ") || lines.text().starts_with("i\t")) {
      project.images.push_back(image_name(lines.text()));
    }
  }
  if (!recognised) return std::nullopt;
  if (project.pairs.empty())
    fail(error_codes::kBadPoints,
         message("this Hugin project has no control points between two images."));
  for (const auto& entry : project.pairs)
    project.images.resize(std::max(project.images.size(), entry.first[1] + 1));
  for (std::size_t i = 0; i < project.images.size(); ++i) {
    if (project.images[i].empty()) project.images[i] = std::to_string(i);
  }

  const auto chosen = chosen_records(request.options.records, project.images, 0);
  if (!chosen && project.pairs.size() > 1) {
    ask_for_images(
        project, error_codes::kAmbiguousPoints,
        message("this Hugin project joins several pairs of images. Set records to one of these:"));
  }
  const auto [source, target] = chosen.value_or(project.pairs.begin()->first);
  const auto found = project.pairs.find({std::min(source, target), std::max(source, target)});
  if (found == project.pairs.end()) {
    ask_for_images(
        project, error_codes::kBadOption,
        message("no control points join those two images. Set records to one of these:"));
  }
  Reading reading{message("a Hugin project, from “{0}” to “{1}”", excerpt(project.images[source]),
                          excerpt(project.images[target])),
                  kFromZeroBased};
  reading.pairs = std::move(found->second);
  if (project.line_points > 0) {
    reading.notices.push_back(
        {notice_codes::kLeftOut,
         counted("{0} control point that marks a line was left out.",
                 "{0} control points that mark lines were left out.", project.line_points)});
  }
  for (Pair& pair : reading.pairs) {
    if (source > target) std::swap(pair.source, pair.target);
  }
  return reading;
}

}  // namespace rubbersheet
