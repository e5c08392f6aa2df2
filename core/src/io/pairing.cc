// Joining the marks of two images into pairs.
#include <map>
#include <set>

#include "base/failure.h"
#include "io/reading.h"
#include "io/words.h"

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

}  // namespace rubbersheet
