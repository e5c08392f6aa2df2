// Writing pairs as points text, as CSV, as ImageMagick's control points or as BigWarp's landmarks.
#include <array>

#include "io/reading.h"
#include "io/words.h"
#include "rubbersheet/message.h"

namespace rubbersheet {
namespace {

std::string csv_quoted(std::string_view text) {
  std::string cell = "\"";
  for (const char c : text) cell.append(c == '"' ? 2 : 1, c);
  return cell + '"';
}

std::string csv_row(const Pair& pair) {
  const auto side = [](bool placed, Point p) { return placed ? exact_point_text(p) : ","; };
  return side(pair.has_source, pair.source) + ',' + side(pair.has_target, pair.target) + ',' +
         (pair.name.empty() ? "" : csv_quoted(escaped_for_spreadsheet(pair.name))) + ',' +
         (pair.enabled ? "true" : "false") + ',' + weight_text(pair.weight) + '\n';
}

// BigWarp counts pixels from 0, and writes Infinity for a side that is not placed.
std::string bigwarp_row(const Pair& pair) {
  std::string row = csv_quoted(escaped_for_spreadsheet(pair.name)) + ',' +
                    csv_quoted(pair.enabled ? "true" : "false");
  for (const auto& [placed, p] : {std::pair(pair.has_source, pair.source - kHalfPixel),
                                  std::pair(pair.has_target, pair.target - kHalfPixel)}) {
    for (const double value : {p.x, p.y})
      row += ',' + csv_quoted(placed ? exact_text(value) : "Infinity");
  }
  return row + '\n';
}

}  // namespace

std::span<const Choice> export_formats() {
  static constexpr auto kFormats = std::to_array<Choice>({
      {"points", translatable("Points text")},
      {"csv", translatable("CSV table")},
      {"imagemagick", translatable("ImageMagick control points")},
      {"bigwarp", translatable("BigWarp landmarks")},
  });
  return kFormats;
}

Exported export_points(std::span<const Pair> pairs, ExportFormat format) {
  Exported exported;
  if (format == ExportFormat::points) return {format_points(pairs)};
  if (format == ExportFormat::csv) exported.text = std::string(kOwnCsvHeader) + '\n';
  bool is_lossy = false;
  for (const Pair& pair : pairs) {
    if (format == ExportFormat::csv) {
      exported.text += csv_row(pair);
    } else if (format == ExportFormat::bigwarp) {
      exported.text += bigwarp_row(pair);
      is_lossy = is_lossy || pair.weight != 1;
    } else {
      const Pair bare{pair.source, pair.target};
      if (pair.in_use()) exported.text += format_points({&bare, 1});
      is_lossy = is_lossy || pair != bare;
    }
  }
  if (is_lossy) {
    exported.notice = format == ExportFormat::bigwarp
                          ? message("BigWarp files have no weights, so those were left out.")
                          : message(
                                "ImageMagick takes only numbers, so names, weights and unused "
                                "pairs were left out.");
  }
  return exported;
}

}  // namespace rubbersheet
