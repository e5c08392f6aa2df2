#include "io/reading.h"

#include "base/failure.h"
#include "base/limits.h"
#include "io/decode.h"
#include "io/table/table.h"
#include "io/words.h"

namespace rubbersheet {
namespace {

Reading read_decoded(std::string_view text, const Request& request) {
  std::optional<Reading> reading = read_signed_format(text, request);
  if (!reading && request.role == Role::pairs) reading = read_points_text(text, request);
  return reading ? std::move(*reading) : read_table(table_in(text, request), request);
}

void check_role(const Reading& reading, const Request& request) {
  if (request.role == Role::pairs && !reading.marks.empty()) {
    ask_for_option(
        "target-file", error_code::kBadPoints,
        message("this holds the points of one image, not pairs. Give the other image’s points "
                "as target-file."));
  }
  if (request.role != Role::pairs && !reading.pairs.empty()) {
    fail(error_code::kBadPoints, message("this holds pairs, where single points were expected."));
  }
}

}  // namespace

std::optional<Reading> read_signed_format(std::string_view text, const Request& request) {
  // The names in our own tables can hold anything, other formats' signatures included.
  if (text.starts_with(kOwnHeader)) return std::nullopt;
  refuse_foreign_format(text);
  for (FormatReader* reader : {read_json, read_envi, read_transformix, read_slicer, read_gdal,
                               read_hugin, read_ibug, read_webmorph, read_elastix, read_tpsdig}) {
    if (std::optional<Reading> reading = reader(text, request)) return reading;
  }
  return std::nullopt;
}

Reading read_any_format(std::string_view bytes, const Request& request) {
  refuse_foreign_format(bytes);
  std::optional<Reading> reading = read_imagej_roi(bytes, request);
  if (!reading) {
    std::vector<Notice> notices;
    reading = read_decoded(decode_text(bytes, notices), request);
    reading->notices.insert(reading->notices.begin(), notices.begin(), notices.end());
  }
  check_role(*reading, request);
  if (!request.positions) check_pair_count(reading->pairs.size() + reading->marks.size());
  return std::move(*reading);
}

}  // namespace rubbersheet
