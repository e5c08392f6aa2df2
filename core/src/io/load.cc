// From the options of the points stage to pairs.
#include "base/failure.h"
#include "base/limits.h"
#include "io/convention.h"
#include "io/file.h"
#include "io/geo/place.h"
#include "io/reading.h"
#include "io/words.h"

namespace rubbersheet {
namespace {

template <class Work>
auto naming_file(const std::string& name, const Work& work) {
  try {
    return work();
  } catch (const Failure& failure) {
    Error error = failure.error();
    error.message.insert(0, name + ": ");
    throw Failure(std::move(error));
  }
}

Reading read_as_chosen(std::string_view bytes, const Request& request) {
  Reading reading = read_any_format(bytes, request);
  if (request.columns.units && request.role != Role::sources)
    reading.map.units = *request.columns.units;
  if (request.columns.shapes_table() && !reading.is_table && request.role == Role::pairs)
    reading.notices.push_back(
        {notice_code::kUnusedOption, message("This is not a table, so columns has no effect.")});
  if (request.role == Role::sources && reading.map.is_certain())
    fail(error_code::kBadPoints,
         message("these are map coordinates, which can only be the targets."));
  return reading;
}

Reading read_file(const std::string& name, Role role, const Options& options) {
  const Request request{options, role, columns_for(role, options)};
  return naming_file(name, [&] {
    Reading reading = read_as_chosen(read_bytes(name), request);
    if (reading.pairs.empty() && reading.marks.empty())
      fail(error_code::kBadPoints, message("the file has no points in it."));
    return reading;
  });
}

PointSet in_our_convention(Reading reading, const Options& options) {
  const Move from_source = convention_under(options, reading.from_source);
  const Move from_target = convention_under(options, reading.from_target);
  PointSet set{std::move(reading.pairs)};
  for (Pair& pair : set.pairs) {
    if (pair.has_source) pair.source = converted(from_source, pair.source);
  }
  set.map = place_map_points(set.pairs, reading.map, from_source, reading.notices);
  for (Pair& pair : set.pairs) {
    if (pair.has_target) pair.target = converted(set.map ? Move{} : from_target, pair.target);
  }
  const std::size_t unplaced = std::ranges::count_if(
      set.pairs, [](const Pair& pair) { return !pair.has_source || !pair.has_target; });
  if (unplaced > 0 && !reading.is_points_text) {
    reading.notices.push_back(
        {notice_code::kLeftOut,
         counted("{0} pair has a side that is not placed, and is not used.",
                 "{0} pairs have a side that is not placed, and are not used.", unplaced)});
  }
  add_notices(set, reading.notices);
  return set;
}

std::string description_of(const std::string& name, const Reading& reading) {
  return message("{0}: read as {1}.", name, reading.kind);
}

PointSet load_one(const Options& options) {
  const std::string& name = options.points_file;
  Reading reading = read_file(name, Role::pairs, options);
  std::string read_as = description_of(name, reading);
  PointSet set = naming_file(name, [&] { return in_our_convention(std::move(reading), options); });
  for (std::string& notice : set.notices) notice.insert(0, name + ": ");
  set.read_as = std::move(read_as);
  return set;
}

PointSet load_two(const Options& options) {
  const Reading sources = read_file(options.points_file, Role::sources, options);
  const Reading targets = read_file(options.target_file, Role::targets, options);
  Reading both{
      .from_source = sources.from_source, .from_target = targets.from_target, .map = targets.map};
  for (const Notice& notice : sources.notices)
    both.notices.push_back({notice.code, options.points_file + ": " + notice.message});
  for (const Notice& notice : targets.notices)
    both.notices.push_back({notice.code, options.target_file + ": " + notice.message});
  both.pairs = pair_marks(sources, targets, both.notices);
  check_pair_count(both.pairs.size());
  PointSet set =
      naming_file(options.target_file, [&] { return in_our_convention(std::move(both), options); });
  set.read_as = description_of(options.points_file, sources) + ' ' +
                description_of(options.target_file, targets);
  return set;
}

}  // namespace

Result<PointSet> read_points(std::string_view bytes, const Options& options) {
  return guarded([&] {
    check_text_size(bytes.size());
    Reading reading =
        read_as_chosen(bytes, {options, Role::pairs, columns_for(Role::pairs, options)});
    std::string read_as = message("Read as {0}.", reading.kind);
    PointSet set = in_our_convention(std::move(reading), options);
    set.read_as = std::move(read_as);
    return set;
  });
}

Result<PointSet> load_points(const Options& options) {
  if (options.points_file.empty() && options.target_file.empty())
    return parse_points(options.points);
  return guarded([&] {
    if (!options.points.empty())
      fail(error_code::kBadOption, message("Give either points or points-file, not both."));
    if (options.points_file.empty())
      fail(error_code::kBadOption, message("target-file needs a points-file with the sources."));
    return options.target_file.empty() ? load_one(options) : load_two(options);
  });
}

}  // namespace rubbersheet
