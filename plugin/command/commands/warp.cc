// rubbersheet warp: writes the warped picture. If the targets are in map units, it also writes the
// files that tell a GIS where the picture lies: an ESRI world file, and GDAL's .aux.xml.
#include <filesystem>
#include <set>

#include "commands/commands.h"
#include "output/files.h"
#include "output/write.h"

namespace rubbersheet::cli {
namespace {

// The extension's first and last letters and a w, or else .wld.
std::string world_file_of(std::filesystem::path picture) {
  std::string extension = picture.extension().string();
  for (char& c : extension) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  const std::set<std::string> usual{".tif", ".tiff", ".png", ".jpg", ".jpeg", ".gif", ".jp2"};
  return picture
      .replace_extension(
          usual.contains(extension) ? std::string{extension[1], extension.back(), 'w'} : "wld")
      .string();
}

std::string aux_file_of(const std::string& picture) { return picture + ".aux.xml"; }

std::string stale_file_text(const std::string& file) {
  return message("{0} was there before, and a GIS will apply it to the result.", file);
}

std::string xml_escaped(const std::string& text) {
  std::string escaped;
  for (const char c : text)
    escaped += c == '&' ? "&amp;" : c == '<' ? "&lt;" : c == '>' ? "&gt;" : std::string(1, c);
  return escaped;
}

// For some formats, WebP among them, GDAL reads no world file and needs the place here too.
std::string aux_file_text(const MapFrame& map, const Rect& rect, bool with_place) {
  std::string text;
  if (!map.system.empty()) text += "  <SRS>" + xml_escaped(map.system) + "</SRS>\n";
  if (with_place) {
    text += "  <GeoTransform>" + exact_text(map.origin.x + map.pixel.x * rect.x) + ", " +
            exact_text(map.pixel.x) + ", 0, " + exact_text(map.origin.y + map.pixel.y * rect.y) +
            ", 0, " + exact_text(map.pixel.y) + "</GeoTransform>\n";
  }
  return text.empty() ? text : "<PAMDataset>\n" + text + "</PAMDataset>\n";
}

// An error if the world files of `output` would replace an input, or be taken for those of
// `picture`.
Status check_world_files(const std::string& output, const std::string& picture,
                         const Inputs& inputs) {
  const std::string world_file = world_file_of(output);
  std::error_code ignored;
  const auto resolved = [&](const std::string& path) {
    return std::filesystem::weakly_canonical(std::filesystem::absolute(path, ignored), ignored);
  };
  const std::string general = std::filesystem::path(picture).replace_extension("wld").string();
  if (resolved(world_file) == resolved(world_file_of(picture)) ||
      std::filesystem::equivalent(world_file, general, ignored)) {
    return make_error(
        error_codes::kCannotWrite,
        message("{0} would be the world file of the input too. Give the output another name.",
                world_file));
  }
  if (Status status = inputs.check_spares(world_file); !status) return status;
  return inputs.check_spares(aux_file_of(output));
}

// Writes a world file and, if the coordinate system is known, GDAL's .aux.xml, and says so.
// `rect` is the part of the targets' plane that `output` shows.
Status write_world_files(const std::string& output, const MapFrame& map, const Rect& rect) {
  const std::string world_file = world_file_of(output);
  if (Status status = write_text(world_file, world_file_text(map, rect)); !status) return status;
  const std::string aux_file = aux_file_of(output);
  const std::string text = aux_file_text(map, rect, world_file.ends_with(".wld"));
  if (text.empty()) {
    // That of the picture that was replaced would put this one in the wrong system.
    std::error_code problem;
    std::filesystem::remove(aux_file, problem);
    if (problem) tell(stale_file_text(aux_file));
  } else if (Status status = write_text(aux_file, text); !status) {
    return status;
  }
  tell(map.system.empty()
           ? message("{0} puts the result on the map. The points name no coordinate system, so "
                     "choose that in your GIS.",
                     world_file)
           : message("{0} and {1} put the result on the map.", world_file, aux_file));
  return Done{};
}

// For a result that gets no world file. One that is there is left, as it may be the user's own.
void tell_of_stale_world_file(const std::string& output) {
  const std::string world_file = world_file_of(output);
  std::error_code ignored;
  if (std::filesystem::exists(world_file, ignored)) tell(stale_file_text(world_file));
}

}  // namespace

Status run_warp(const Arguments& arguments) {
  const Options& options = arguments.options;
  const OutputName output(arguments.output);
  const Inputs inputs(std::array{arguments.pictures[0], options.points_file, options.target_file});
  if (Status status = inputs.check_spares(output.path); !status) return status;
  if (const Result<FileFormat> format = FileFormat::of(output); !format) return format.error();
  const Result<Picture> picture = open_picture(arguments.pictures[0]);
  if (!picture) return picture.error();
  tell(picture->notices);

  Arguments sized = arguments;
  sized.size = picture->rect();
  const Result<Fitted> fitted = fit_from(sized);
  if (!fitted) return fitted.error();
  const bool on_map = fitted->map && options.amount == 1;
  if (on_map) {
    if (Status status = check_world_files(output.path, arguments.pictures[0], inputs); !status)
      return status;
  }
  const Result<Written> written = write_warped(*picture, fitted->warp, fitted->options, output);
  if (!written) return written.error();
  tell(written->notices);
  if (on_map) return write_world_files(output.path, *fitted->map, written->rect);
  if (fitted->map) tell(message("No world file is written, because amount is not 1."));
  tell_of_stale_world_file(output.path);
  return Done{};
}

}  // namespace rubbersheet::cli
