// Lists of single points, to be mapped through a warp.
#include <array>
#include <istream>

#include "base/failure.h"
#include "base/limits.h"
#include "io/convention.h"
#include "io/file.h"
#include "io/geo/place.h"
#include "io/words.h"
#include "rubbersheet/point_files.h"

namespace rubbersheet {
namespace {

std::string all_of_stream(std::istream& stream) {
  std::string bytes;
  for (std::array<char, 65536> chunk{};
       stream.read(chunk.data(), chunk.size()) || stream.gcount() > 0;) {
    bytes.append(chunk.data(), stream.gcount());
    if (bytes.size() > limits::kPositionBytes) {
      fail(error_code::kTooLarge,
           message("The positions take more than {0} MiB. Map them in parts.",
                   limits::kPositionBytes >> 20));
    }
  }
  return bytes;
}

// `columns` is about the files of pairs. It is about the positions too if there are no such files,
// or if the positions start with the same line, as another table of the same kind does.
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

Reading read_marks(std::string_view bytes, Role role, const Options& options) {
  Request request{options, role, {}, true};
  if (!options.columns.empty() && shares_columns(bytes, role, options))
    request.columns = columns_for(role, options);
  Reading reading = read_any_format(bytes, request);
  if (request.columns.units && role == Role::targets) reading.map.units = *request.columns.units;
  return reading;
}

Move undone(const Move& move) {
  const Matrix2 linear = inverse(move.linear);
  return {linear, Point{} - linear * move.shift};
}

Move with_row_first(const Move& move) {
  const Matrix2 swap{0, 1, 1, 0};
  return {swap * move.linear, swap * move.shift};
}

}  // namespace

Result<PositionList> read_position_list(std::istream& stream, PairSide side, const Options& options,
                                        const std::optional<MapFrame>& map) {
  return guarded([&] {
    const bool of_source = side == PairSide::source;
    const Reading reading =
        read_marks(all_of_stream(stream), of_source ? Role::sources : Role::targets, options);
    const bool on_map = reading.map.is_certain();
    if (on_map && (of_source || !map)) {
      fail(error_code::kBadPoints,
           message("The positions are map coordinates. Those can only be mapped to the source, by "
                   "pairs whose targets are in the same units."));
    }
    const Move in =
        convention_under(options, of_source ? reading.from_source : reading.from_target);
    const Move out =
        convention_under(options, of_source ? reading.from_target : reading.from_source);
    PositionList list{{}, on_map ? Move{} : undone(out), {}, {}};
    add_notices(list, reading.notices);
    if (reading.has_row_first) list.back = with_row_first(list.back);
    for (const Mark& mark : reading.marks) {
      list.points.emplace_back();
      if (!mark.place) continue;
      list.points.back() =
          on_map ? pixel_at(*map, *mark.place, reading.map.units) : in * *mark.place;
    }
    if (!reading.is_table || on_map || in != Move{})
      list.read_as = message("The positions were read as {0}.", reading.kind);
    return list;
  });
}

Result<std::vector<Point>> read_positions(std::istream& stream) {
  return guarded([&] {
    const Reading reading = read_marks(all_of_stream(stream), Role::sources, {});
    const Move move = reading.is_table ? Move{} : reading.from_source;
    std::vector<Point> points;
    for (const Mark& mark : reading.marks) {
      if (!mark.place)
        fail(error_code::kBadPoints, message("Position {0} is blank.", points.size() + 1));
      points.push_back(move * *mark.place);
    }
    return points;
  });
}

}  // namespace rubbersheet
