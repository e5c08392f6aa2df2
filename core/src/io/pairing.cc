// Joining the marks of two images into pairs.
#include <map>
#include <set>

#include "base/failure.h"
#include "io/reading.h"
#include "io/words.h"
#include "rubbersheet/points.h"

namespace rubbersheet {
namespace {

/// With the number of earlier marks that have the same text, which may be empty.
using MarkLabel = std::pair<std::string, std::size_t>;
using RowsByLabel = std::map<MarkLabel, std::size_t>;

Pair joined(const Mark& source, const Mark& target) {
  Pair pair = pair_of(source.place, target.place);
  pair.name = source.name.empty() ? target.name : source.name;
  pair.enabled = source.enabled && target.enabled;
  return pair;
}

// Empty if no mark has a label.
RowsByLabel rows_by_label(std::span<const Mark> marks) {
  RowsByLabel rows;
  std::map<std::string, std::size_t> seen;
  for (std::size_t row = 0; row < marks.size(); ++row) {
    const std::string text =
        lower_case(trimmed(marks[row].name.empty() ? marks[row].id : marks[row].name));
    rows[{text, seen[text]++}] = row;
  }
  return seen.size() == 1 && seen.contains("") ? RowsByLabel{} : rows;
}

// Labels such as F-1 and F-2 come from a counter, which goes on when a point is placed again.
bool are_counted(const RowsByLabel& rows) {
  std::set<std::string> stems;
  for (const auto& [label, row] : rows)
    stems.insert(label.first.substr(0, label.first.find_last_not_of("0123456789.") + 1));
  return stems.size() == 1;
}

std::vector<Pair> pair_by_label(std::span<const Mark> sources, const RowsByLabel& source_rows,
                                std::span<const Mark> targets, const RowsByLabel& target_rows) {
  std::vector<Pair> pairs(sources.size());
  std::vector<bool> is_taken(targets.size());
  for (const auto& [label, row] : source_rows) {
    const auto twin = target_rows.find(label);
    const bool has_twin = twin != target_rows.end();
    pairs[row] = joined(sources[row], has_twin ? targets[twin->second] : Mark{});
    if (has_twin) is_taken[twin->second] = true;
  }
  for (std::size_t row = 0; row < targets.size(); ++row) {
    if (!is_taken[row]) pairs.push_back(joined({}, targets[row]));
  }
  return pairs;
}

std::vector<Pair> pair_by_row(std::span<const Mark> sources, std::span<const Mark> targets,
                              std::vector<Notice>& notices) {
  const std::size_t count = std::min(sources.size(), targets.size());
  if (sources.size() != targets.size()) {
    notices.push_back(
        {notice_code::kLeftOut,
         message("The numbers of sources ({0}) and targets ({1}) differ. Only the first {2} "
                 "were paired.",
                 sources.size(), targets.size(), count)});
  }
  std::vector<Pair> pairs;
  for (std::size_t i = 0; i < count; ++i) pairs.push_back(joined(sources[i], targets[i]));
  return pairs;
}

std::vector<Mark> with_gaps(const Reading& reading) {
  std::vector<Mark> marks;
  auto gap = reading.gaps.begin();
  for (std::size_t i = 0; i <= reading.marks.size(); ++i) {
    for (; gap != reading.gaps.end() && *gap <= i; ++gap) marks.emplace_back();
    if (i < reading.marks.size()) marks.push_back(reading.marks[i]);
  }
  return marks;
}

// pandas writes a missing point as a row of separators, and a spreadsheet so writes an empty row.
// They are points if the two files then have as many.
std::vector<Pair> pair_rows(const Reading& sources, const Reading& targets,
                            std::vector<Notice>& notices) {
  if (sources.gaps == targets.gaps ||
      sources.marks.size() + sources.gaps.size() != targets.marks.size() + targets.gaps.size())
    return pair_by_row(sources.marks, targets.marks, notices);
  return pair_by_row(with_gaps(sources), with_gaps(targets), notices);
}

class Polyline {
 public:
  Polyline(std::span<const Point> points, bool closed)
      : points_(points.begin(), points.end()), along_{0} {
    if (closed) points_.push_back(points_.front());
    for (std::size_t i = 1; i < points_.size(); ++i)
      along_.push_back(along_.back() + distance(points_[i - 1], points_[i]));
  }

  double total() const { return along_.back(); }

  Point at(double fraction) const {
    const double wanted = fraction * total();
    const std::size_t i = std::ranges::upper_bound(along_, wanted) - along_.begin();
    if (i == points_.size()) return points_.back();
    return points_[i - 1] +
           (wanted - along_[i - 1]) / (along_[i] - along_[i - 1]) * (points_[i] - points_[i - 1]);
  }

 private:
  std::vector<Point> points_;
  std::vector<double> along_;
};

}  // namespace

std::vector<Pair> pair_marks(const Reading& sources, const Reading& targets,
                             std::vector<Notice>& notices) {
  const RowsByLabel source_rows = rows_by_label(sources.marks);
  const RowsByLabel target_rows = rows_by_label(targets.marks);
  std::size_t shared = 0;
  bool in_step = true;
  for (const auto& [label, row] : source_rows) {
    const auto twin = target_rows.find(label);
    shared += twin != target_rows.end() ? 1 : 0;
    in_step = in_step && (twin == target_rows.end() || twin->second == row || label.first.empty());
  }
  if (in_step) return pair_rows(sources, targets, notices);

  const bool one_holds_the_other = shared == std::min(source_rows.size(), target_rows.size());
  if (one_holds_the_other || !are_counted(source_rows) || !are_counted(target_rows)) {
    notices.push_back(
        {notice_code::kAssumed,
         message("The two files list their labels differently, and were paired by label.")});
    return pair_by_label(sources.marks, source_rows, targets.marks, target_rows);
  }
  notices.push_back(
      {notice_code::kAssumed,
       message("The two files number their points differently, and were paired by row.")});
  return pair_rows(sources, targets, notices);
}

std::vector<Pair> pairs_along(std::span<const Point> source, std::span<const Point> target,
                              bool closed) {
  const Polyline from(source, closed);
  const Polyline to(target, closed);
  if (!(from.total() > 0 && to.total() > 0)) return {{from.at(0.5), to.at(0.5)}};
  // Close enough that a spline follows the curve between them, and few enough to edit.
  constexpr double kSpacing = 16;
  const int gaps =
      static_cast<int>(std::clamp(std::max(from.total(), to.total()) / kSpacing, 4.0, 64.0));
  std::vector<Pair> pairs;
  for (int i = 0; i < gaps + (closed ? 0 : 1); ++i)
    pairs.push_back({from.at(1.0 * i / gaps), to.at(1.0 * i / gaps)});
  return pairs;
}

}  // namespace rubbersheet
