// Making pairs from the points of two images: from two lists of landmarks, or from two curves.
//
// Landmarks are paired by row, unless the same label is on different rows in the two lists. They
// are then paired by label, except where the labels are only a program's running numbers and each
// list has some that the other lacks.
#include <map>
#include <set>

#include "base/failure.h"
#include "io/reading.h"
#include "io/words.h"
#include "rubbersheet/points.h"

namespace rubbersheet {
namespace {

/// A landmark's name or id, which may be empty, and the number of earlier landmarks with that text.
using LandmarkLabel = std::pair<std::string, std::size_t>;
using RowsByLabel = std::map<LandmarkLabel, std::size_t>;

Pair joined(const Landmark& source, const Landmark& target) {
  Pair pair = pair_of(source.position, target.position);
  pair.name = source.name.empty() ? target.name : source.name;
  pair.enabled = source.enabled && target.enabled;
  return pair;
}

// Empty if no landmark has a label.
RowsByLabel rows_by_label(std::span<const Landmark> landmarks) {
  RowsByLabel rows;
  std::map<std::string, std::size_t> seen;
  for (std::size_t row = 0; row < landmarks.size(); ++row) {
    const std::string text =
        lower_case(trimmed(landmarks[row].name.empty() ? landmarks[row].id : landmarks[row].name));
    rows[{text, seen[text]++}] = row;
  }
  return seen.size() == 1 && seen.contains("") ? RowsByLabel{} : rows;
}

// True for labels that differ only in a final number, such as F-1 and F-2. They come from a counter
// that goes on when a point is placed again, so equal numbers need not mean the same feature.
bool are_running_numbers(const RowsByLabel& rows) {
  std::set<std::string> stems;
  for (const auto& [label, row] : rows)
    stems.insert(label.first.substr(0, label.first.find_last_not_of("0123456789.") + 1));
  return stems.size() == 1;
}

std::vector<Pair> pair_by_label(std::span<const Landmark> sources, const RowsByLabel& source_rows,
                                std::span<const Landmark> targets, const RowsByLabel& target_rows) {
  std::vector<Pair> pairs(sources.size());
  std::vector<bool> is_taken(targets.size());
  for (const auto& [label, row] : source_rows) {
    const auto match = target_rows.find(label);
    const bool has_match = match != target_rows.end();
    pairs[row] = joined(sources[row], has_match ? targets[match->second] : Landmark{});
    if (has_match) is_taken[match->second] = true;
  }
  for (std::size_t row = 0; row < targets.size(); ++row) {
    if (!is_taken[row]) pairs.push_back(joined({}, targets[row]));
  }
  return pairs;
}

std::vector<Pair> pair_by_row(std::span<const Landmark> sources, std::span<const Landmark> targets,
                              std::vector<Notice>& notices) {
  const std::size_t count = std::min(sources.size(), targets.size());
  if (sources.size() != targets.size()) {
    notices.push_back(
        {notice_codes::kLeftOut,
         message("The numbers of sources ({0}) and targets ({1}) differ. Only the first {2} "
                 "were paired.",
                 sources.size(), targets.size(), count)});
  }
  std::vector<Pair> pairs;
  for (std::size_t i = 0; i < count; ++i) pairs.push_back(joined(sources[i], targets[i]));
  return pairs;
}

// The landmarks, with an unplaced one for each row of nothing but separators.
std::vector<Landmark> with_empty_rows(const Reading& reading) {
  std::vector<Landmark> landmarks;
  auto empty_row = reading.empty_rows.begin();
  for (std::size_t i = 0; i <= reading.landmarks.size(); ++i) {
    for (; empty_row != reading.empty_rows.end() && *empty_row <= i; ++empty_row)
      landmarks.emplace_back();
    if (i < reading.landmarks.size()) landmarks.push_back(reading.landmarks[i]);
  }
  return landmarks;
}

// A row of nothing but separators is a missing point if pandas wrote it, and a blank row if a
// spreadsheet did. Such rows count as points if that gives both files the same length.
std::vector<Pair> pair_rows(const Reading& sources, const Reading& targets,
                            std::vector<Notice>& notices) {
  if (sources.empty_rows == targets.empty_rows ||
      sources.landmarks.size() + sources.empty_rows.size() !=
          targets.landmarks.size() + targets.empty_rows.size())
    return pair_by_row(sources.landmarks, targets.landmarks, notices);
  return pair_by_row(with_empty_rows(sources), with_empty_rows(targets), notices);
}

// A polyline parametrised by arc length.
class Polyline {
 public:
  Polyline(std::span<const Point> points, bool closed)
      : points_(points.begin(), points.end()), arc_lengths_{0} {
    if (closed) points_.push_back(points_.front());
    for (std::size_t i = 1; i < points_.size(); ++i)
      arc_lengths_.push_back(arc_lengths_.back() + distance(points_[i - 1], points_[i]));
  }

  double arc_length() const { return arc_lengths_.back(); }

  Point at(double fraction) const {
    const double wanted = fraction * arc_length();
    const std::size_t i = std::ranges::upper_bound(arc_lengths_, wanted) - arc_lengths_.begin();
    if (i == points_.size()) return points_.back();
    return points_[i - 1] + (wanted - arc_lengths_[i - 1]) /
                                (arc_lengths_[i] - arc_lengths_[i - 1]) *
                                (points_[i] - points_[i - 1]);
  }

 private:
  std::vector<Point> points_;
  std::vector<double> arc_lengths_;
};

}  // namespace

std::vector<Pair> pair_landmarks(const Reading& sources, const Reading& targets,
                                 std::vector<Notice>& notices) {
  const RowsByLabel source_rows = rows_by_label(sources.landmarks);
  const RowsByLabel target_rows = rows_by_label(targets.landmarks);
  std::size_t shared = 0;
  bool rows_agree = true;
  for (const auto& [label, row] : source_rows) {
    const auto match = target_rows.find(label);
    shared += match != target_rows.end() ? 1 : 0;
    rows_agree =
        rows_agree && (match == target_rows.end() || match->second == row || label.first.empty());
  }
  if (rows_agree) return pair_rows(sources, targets, notices);

  const bool one_holds_the_other = shared == std::min(source_rows.size(), target_rows.size());
  if (one_holds_the_other || !are_running_numbers(source_rows) ||
      !are_running_numbers(target_rows)) {
    notices.push_back(
        {notice_codes::kAssumed,
         message("The two files list their labels differently, and were paired by label.")});
    return pair_by_label(sources.landmarks, source_rows, targets.landmarks, target_rows);
  }
  notices.push_back(
      {notice_codes::kAssumed,
       message("The two files number their points differently, and were paired by row.")});
  return pair_rows(sources, targets, notices);
}

std::vector<Pair> pairs_along(std::span<const Point> source, std::span<const Point> target,
                              bool closed) {
  const Polyline from(source, closed);
  const Polyline to(target, closed);
  if (!(from.arc_length() > 0 && to.arc_length() > 0)) return {{from.at(0.5), to.at(0.5)}};
  // In pixels. The pairs should be close enough for a spline to follow the curve between them, and
  // few enough to edit.
  constexpr double kSpacing = 16;
  const int intervals = static_cast<int>(
      std::clamp(std::max(from.arc_length(), to.arc_length()) / kSpacing, 4.0, 64.0));
  std::vector<Pair> pairs;
  for (int i = 0; i < intervals + (closed ? 0 : 1); ++i)
    pairs.push_back({from.at(1.0 * i / intervals), to.at(1.0 * i / intervals)});
  return pairs;
}

}  // namespace rubbersheet
