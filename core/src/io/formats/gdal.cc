// GDAL's arguments `-gcp pixel line easting northing [elevation]`, alone or in a whole command.
#include "base/failure.h"
#include "io/formats/formats.h"
#include "io/words.h"

namespace rubbersheet {
namespace {

struct GdalArgument {
  std::string_view word;
  int line;
};

bool starts_gcp_list(std::string_view line) {
  const std::string_view first =
      line.substr(0, std::min<std::size_t>(line.find_first_of(" \t"), 300));
  return (first == "-gcp" || first.find("gdal") != first.npos) && line.find("-gcp") != line.npos;
}

bool is_gdal_command(std::string_view word) {
  const std::string_view name = word.substr(word.find_last_of("/;&") + 1);
  return is_among(name.substr(0, name.find('.')), "gdal_translate gdal_edit gdaltransform");
}

// Drops quotation marks, the line continuations of sh, cmd and PowerShell, and the commas that Map
// Warper puts after numbers.
std::vector<GdalArgument> arguments_in(std::string_view text) {
  std::vector<GdalArgument> arguments;
  for (Lines lines(text); lines.next();) {
    for (std::string_view word : split_words(lines.text(), "\"'\\^`")) {
      if (word.ends_with(',')) word.remove_suffix(1);
      if (!word.empty()) arguments.push_back({word, lines.number()});
    }
  }
  return arguments;
}

}  // namespace

std::optional<Reading> read_gdal(std::string_view text, const ReadRequest& /*request*/) {
  if (text.find("-gcp") == text.npos || text.starts_with('"')) return std::nullopt;
  Lines lines(text);
  while (lines.next() && !starts_gcp_list(lines.text())) continue;
  if (lines.text().empty()) return std::nullopt;

  Reading reading{message("GDAL ground control points")};
  reading.map = {.units = Units::map, .axes_are_known = false};
  const std::vector<GdalArgument> arguments = arguments_in(text);
  bool is_later_command = false;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const auto after = [&](std::size_t n) {
      return i + n < arguments.size() ? arguments[i + n].word : std::string_view();
    };
    const int line = arguments[i].line;
    if (!reading.pairs.empty() && is_gdal_command(arguments[i].word)) is_later_command = true;
    if (!is_later_command && arguments[i].word == "-a_srs" &&
        lower_case(after(1)).starts_with("epsg:")) {
      reading.map.system = "EPSG:" + std::string(after(1).substr(5));
      if (reading.map.system == kWgs84) reading.map.units = Units::degrees;
    }
    if (arguments[i].word != "-gcp") continue;
    if (is_later_command)
      fail_at(line, message("a second command has control points. Keep those of one picture."));
    if (after(4).empty() || after(3) == "-gcp" || after(4) == "-gcp")
      fail_at(line, message("-gcp needs four numbers: pixel, line, easting and northing."));
    const std::optional<Point> source = point_in(after(1), after(2), line);
    reading.pairs.push_back(pair_of(source, point_in(after(3), after(4), line)));
  }
  return reading;
}

}  // namespace rubbersheet
