// Any bytes as a point file: they are refused, or give pairs that survive being written and read.
#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <sstream>

#include "rubbersheet/point_files.h"

namespace rubbersheet {
namespace {

// Every error and every notice has a code, and no input is the cause of an unexpected error.
template <class Points>
void check_codes(const Result<Points>& result) {
  if (!result) {
    if (result.error().code == Code{} || result.error().code == error_codes::kUnexpected)
      std::abort();
  } else if (result->notice_codes.size() != result->notices.size() ||
             std::ranges::count(result->notice_codes, Code{}) > 0) {
    std::abort();
  }
}

void check_round_trips(const std::vector<Pair>& pairs) {
  const Result<PointSet> as_text = parse_points(format_points(pairs));
  if (!as_text || as_text->pairs != pairs) std::abort();
  for (const ExportFormat format : {ExportFormat::points, ExportFormat::csv}) {
    const Result<PointSet> again = read_points(export_points(pairs, format).text);
    if (!again || again->pairs.size() != pairs.size()) std::abort();
    for (std::size_t i = 0; i < pairs.size(); ++i) {
      if (again->pairs[i].source != pairs[i].source || again->pairs[i].target != pairs[i].target)
        std::abort();
    }
  }
}

}  // namespace
}  // namespace rubbersheet

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace rubbersheet;
  const std::string bytes(reinterpret_cast<const char*>(data), size);
  Options options;
  options.records = size % 2 == 0 ? "" : "1,2";
  options.image_height = size % 3 == 0 ? 0 : 500;
  constexpr std::array kColumns{"", "", "", "", "2,3,4,5", "x,y,name=1,from=2", "units=degrees"};
  options.columns = kColumns[size % kColumns.size()];
  for (const Result<PointSet>& points : {read_points(bytes, options), parse_points(bytes)}) {
    if (points) check_round_trips(points->pairs);
    check_codes(points);
  }
  std::istringstream stream(bytes);
  const Result<PositionList> list =
      read_position_list(stream, PairSide::target, options, MapFrame{{10, 60}, {1e-4, -1e-4}});
  check_codes(list);
  return 0;
}
