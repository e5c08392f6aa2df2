// The public functions that read point files: pairs from one file or two, lists of positions, and
// the preview of a table.
//
// A file is read into bytes (file.h), and a reader gives its own numbers with their convention
// (formats/). Two files are joined into pairs (pairing.cc). The numbers are then converted to our
// convention here, and map coordinates become pixels (georeference.h).
#include <array>
#include <istream>

#include "base/failure.h"
#include "base/limits.h"
#include "io/file.h"
#include "io/formats/formats.h"
#include "io/georeference.h"
#include "io/table/layout.h"
#include "io/words.h"
#include "options/checks.h"
#include "rubbersheet/point_files.h"

namespace rubbersheet {
namespace {

// The conversion to apply for a format whose convention is `move`. If the points are fractions of
// the picture's size, a mere shift such as half a pixel does not apply to them.
Move convention_under(const Options& options, const Move& move) {
  const bool is_fractions = points_size_of(options) == Rect{0, 0, 1, 1};
  return is_fractions && move.linear == Matrix2{} ? Move{} : move;
}

// Applies `move`. Fails if the result is past limits::kCoordinate.
Point converted(const Move& move, Point p) {
  if (move != Move{}) p = move * p;
  if (!(std::abs(p.x) <= limits::kCoordinate && std::abs(p.y) <= limits::kCoordinate)) {
    fail(
        error_codes::kBadPoints,
        message("“{0}” is not a usable coordinate. Coordinates must lie within ±{1}.",
                exact_text(std::abs(p.y) <= limits::kCoordinate ? p.x : p.y), limits::kCoordinate));
  }
  return p;
}

// Runs `work`, and puts the file's name before the message of any failure.
template <class Work>
auto with_file_name(const std::string& name, const Work& work) {
  try {
    return work();
  } catch (const Failure& failure) {
    Error error = failure.error();
    error.message.insert(0, name + ": ");
    throw Failure(std::move(error));
  }
}

// Reads a file, and lets the units in `columns` overrule those that it gives.
Reading read_with_chosen_units(std::string_view bytes, const ReadRequest& request) {
  Reading reading = read_any_format(bytes, request);
  if (request.columns.units && request.role != Role::sources)
    reading.map.units = *request.columns.units;
  if (request.columns.needs_table() && !reading.is_table && request.role == Role::pairs)
    reading.notices.push_back(
        {notice_codes::kUnusedOption, message("This is not a table, so columns has no effect.")});
  if (request.role == Role::sources && reading.map.is_on_map())
    fail(error_codes::kBadPoints,
         message("these are map coordinates, which can only be the targets."));
  return reading;
}

Reading read_file(const std::string& name, Role role, const Options& options) {
  const ReadRequest request{options, role, columns_for(role, options)};
  return with_file_name(name, [&] {
    Reading reading = read_with_chosen_units(read_bytes(name), request);
    if (reading.pairs.empty() && reading.landmarks.empty())
      fail(error_codes::kBadPoints, message("the file has no points in it."));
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
  set.map = map_targets_to_pixels(set.pairs, reading.map, from_source, reading.notices);
  for (Pair& pair : set.pairs) {
    if (pair.has_target) pair.target = converted(set.map ? Move{} : from_target, pair.target);
  }
  const std::size_t unplaced = std::ranges::count_if(
      set.pairs, [](const Pair& pair) { return !pair.has_source || !pair.has_target; });
  if (unplaced > 0 && !reading.is_points_text) {
    reading.notices.push_back(
        {notice_codes::kLeftOut,
         counted("{0} pair has a side that is not placed, and is not used.",
                 "{0} pairs have a side that is not placed, and are not used.", unplaced)});
  }
  add_notices(set, reading.notices);
  return set;
}

std::string description_of(const std::string& name, const Reading& reading) {
  return message("{0}: read as {1}.", name, reading.description);
}

PointSet load_one_file(const Options& options) {
  const std::string& name = options.points_file;
  Reading reading = read_file(name, Role::pairs, options);
  std::string read_as = description_of(name, reading);
  PointSet set =
      with_file_name(name, [&] { return in_our_convention(std::move(reading), options); });
  for (std::string& notice : set.notices) notice.insert(0, name + ": ");
  set.read_as = std::move(read_as);
  return set;
}

PointSet load_two_files(const Options& options) {
  const Reading sources = read_file(options.points_file, Role::sources, options);
  const Reading targets = read_file(options.target_file, Role::targets, options);
  Reading both{
      .from_source = sources.from_source, .from_target = targets.from_target, .map = targets.map};
  for (const Notice& notice : sources.notices)
    both.notices.push_back({notice.code, options.points_file + ": " + notice.message});
  for (const Notice& notice : targets.notices)
    both.notices.push_back({notice.code, options.target_file + ": " + notice.message});
  both.pairs = pair_landmarks(sources, targets, both.notices);
  check_pair_count(both.pairs.size());
  PointSet set = with_file_name(options.target_file,
                                [&] { return in_our_convention(std::move(both), options); });
  set.read_as = description_of(options.points_file, sources) + ' ' +
                description_of(options.target_file, targets);
  return set;
}

std::string read_whole_stream(std::istream& stream) {
  std::string bytes;
  for (std::array<char, 65536> chunk{};
       stream.read(chunk.data(), chunk.size()) || stream.gcount() > 0;) {
    bytes.append(chunk.data(), stream.gcount());
    if (bytes.size() > limits::kPositionBytes) {
      fail(error_codes::kTooLarge,
           message("The positions take more than {0} MiB. Map them in parts.",
                   limits::kPositionBytes >> 20));
    }
  }
  return bytes;
}

// `columns` describes the files of pairs. It applies to the positions too if there are no such
// files, or if the positions start with the same line, as another table of the same kind does.
bool shares_columns(std::string_view bytes, Role role, const Options& options) {
  if (options.points_file.empty()) return true;
  const bool second = role == Role::targets && !options.target_file.empty();
  const Result<std::string> file =
      attempt([&] { return read_bytes(second ? options.target_file : options.points_file); });
  const auto first_line = [](std::string_view text) {
    return text.substr(0, text.find_first_of("\r\n"));
  };
  return file && first_line(*file) == first_line(bytes);
}

Reading read_landmarks(std::string_view bytes, Role role, const Options& options) {
  ReadRequest request{.options = options, .role = role, .is_position_list = true};
  if (!options.columns.empty() && shares_columns(bytes, role, options))
    request.columns = columns_for(role, options);
  Reading reading = read_any_format(bytes, request);
  if (request.columns.units && role == Role::targets) reading.map.units = *request.columns.units;
  return reading;
}

Move inverse_convention(const Move& move) {
  const Matrix2 linear = inverse(move.linear);
  return {linear, Point{} - linear * move.shift};
}

Move with_y_first(const Move& move) {
  const Matrix2 swap{0, 1, 1, 0};
  return {swap * move.linear, swap * move.shift};
}

}  // namespace

Result<PointSet> read_points(std::string_view bytes, const Options& options) {
  return guarded([&] {
    check_text_size(bytes.size());
    Reading reading =
        read_with_chosen_units(bytes, {options, Role::pairs, columns_for(Role::pairs, options)});
    std::string read_as = message("Read as {0}.", reading.description);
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
      fail(error_codes::kBadOption, message("Give either points or points-file, not both."));
    if (options.points_file.empty())
      fail(error_codes::kBadOption, message("target-file needs a points-file with the sources."));
    return options.target_file.empty() ? load_one_file(options) : load_two_files(options);
  });
}

Result<PositionList> read_position_list(std::istream& stream, PairSide side, const Options& options,
                                        const std::optional<MapFrame>& map) {
  return guarded([&] {
    const bool of_source = side == PairSide::source;
    const Reading reading = read_landmarks(read_whole_stream(stream),
                                           of_source ? Role::sources : Role::targets, options);
    const bool on_map = reading.map.is_on_map();
    if (on_map && (of_source || !map)) {
      fail(error_codes::kBadPoints,
           message("The positions are map coordinates. Those can only be mapped to the source, by "
                   "pairs whose targets are in the same units."));
    }
    const Move in =
        convention_under(options, of_source ? reading.from_source : reading.from_target);
    const Move out =
        convention_under(options, of_source ? reading.from_target : reading.from_source);
    PositionList list{{}, on_map ? Move{} : inverse_convention(out), {}, {}};
    add_notices(list, reading.notices);
    if (reading.gives_y_first) list.back = with_y_first(list.back);
    for (const Landmark& landmark : reading.landmarks) {
      list.points.emplace_back();
      if (!landmark.position) continue;
      list.points.back() =
          on_map ? pixel_at(*map, *landmark.position, reading.map.units) : in * *landmark.position;
    }
    if (!reading.is_table || on_map || in != Move{})
      list.read_as = message("The positions were read as {0}.", reading.description);
    return list;
  });
}

Result<std::vector<Point>> read_positions(std::istream& stream) {
  return guarded([&] {
    const Reading reading = read_landmarks(read_whole_stream(stream), Role::sources, {});
    const Move move = reading.is_table ? Move{} : reading.from_source;
    std::vector<Point> points;
    for (const Landmark& landmark : reading.landmarks) {
      if (!landmark.position)
        fail(error_codes::kBadPoints, message("Position {0} is blank.", points.size() + 1));
      points.push_back(move * *landmark.position);
    }
    return points;
  });
}

Result<TablePreview> preview_table(const Options& options, PairSide side) {
  return guarded([&] {
    constexpr std::size_t kRows = 6;
    constexpr std::size_t kColumns = 64;
    const bool of_targets = side == PairSide::target;
    const Role role = of_targets                    ? Role::targets
                      : options.target_file.empty() ? Role::pairs
                                                    : Role::sources;
    const ReadRequest request{options, role, columns_for(role, options)};
    std::vector<Notice> notices;
    const std::string text =
        decode_text(read_bytes(of_targets ? options.target_file : options.points_file), notices);
    if (read_by_signature(text, request) || (role == Role::pairs && is_plainly_points_text(text)))
      fail(error_codes::kBadOption, message("This is not a table, so columns has no effect."));

    const Table table = table_in(text, request);
    const TableLayout layout = layout_of(table, request.columns);
    TablePreview preview{.rows = {}, .name = layout.name, .doubt = layout.doubt};
    if (layout.doubt.empty()) preview.coordinates = layout.coordinates;
    const std::size_t width = std::min(std::max(layout.width, layout.names.size()), kColumns);
    // The preview starts with the header, or else with the row above the first point.
    const std::size_t above =
        layout.header.value_or(layout.first - std::min<std::size_t>(layout.first, 1));
    for (std::size_t i = above; i < table.rows.size() && preview.rows.size() <= kRows; ++i) {
      const TableRow& row = table.rows[i];
      if (i == layout.first) preview.first_line = row.line;
      if (i != layout.header && (row.comment || (i > above && i < layout.first))) continue;
      PreviewRow& shown = preview.rows.emplace_back(PreviewRow{row.line, {}});
      for (std::size_t column = 0; column < width; ++column) {
        const bool is_name = i == layout.header && column < layout.names.size();
        shown.cells.push_back(excerpt(is_name ? layout.names[column] : row.cell(column)));
      }
    }
    return preview;
  });
}

}  // namespace rubbersheet
