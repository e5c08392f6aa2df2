#include "files/world_file.h"

#include <filesystem>
#include <set>

#include "commands.h"
#include "files/pending_file.h"
#include "rubbersheet/message.h"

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

std::string system_file_of(const std::string& picture) { return picture + ".aux.xml"; }

std::string stale_notice(const std::string& file) {
  return message("{0} was there before, and a GIS will apply it to the result.", file);
}

std::string xml_escaped(const std::string& text) {
  std::string escaped;
  for (const char c : text)
    escaped += c == '&' ? "&amp;" : c == '<' ? "&lt;" : c == '>' ? "&gt;" : std::string(1, c);
  return escaped;
}

// For some formats, WebP among them, GDAL reads no world file and needs the place here too.
std::string system_file_text(const MapFrame& map, const Rect& rect, bool with_place) {
  std::string text;
  if (!map.system.empty()) text += "  <SRS>" + xml_escaped(map.system) + "</SRS>\n";
  if (with_place) {
    text += "  <GeoTransform>" + exact_text(map.origin.x + map.pixel.x * rect.x) + ", " +
            exact_text(map.pixel.x) + ", 0, " + exact_text(map.origin.y + map.pixel.y * rect.y) +
            ", 0, " + exact_text(map.pixel.y) + "</GeoTransform>\n";
  }
  return text.empty() ? text : "<PAMDataset>\n" + text + "</PAMDataset>\n";
}

}  // namespace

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
    return Error{message(
        "{0} would be the world file of the input too. Give the output another name.", world_file)};
  }
  if (Status status = inputs.check_spares(world_file); !status) return status;
  return inputs.check_spares(system_file_of(output));
}

Status write_world_files(const std::string& output, const MapFrame& map, const Rect& rect) {
  const std::string world_file = world_file_of(output);
  if (Status status = write_text(world_file, world_file_text(map, rect)); !status) return status;
  const std::string system_file = system_file_of(output);
  const std::string text = system_file_text(map, rect, world_file.ends_with(".wld"));
  if (text.empty()) {
    // That of the picture that was replaced would put this one in the wrong system.
    std::error_code error;
    std::filesystem::remove(system_file, error);
    if (error) tell(stale_notice(system_file));
  } else if (Status status = write_text(system_file, text); !status) {
    return status;
  }
  tell(map.system.empty()
           ? message("{0} puts the result on the map. The points name no coordinate system, so "
                     "choose that in your GIS.",
                     world_file)
           : message("{0} and {1} put the result on the map.", world_file, system_file));
  return Done{};
}

void tell_of_stale_world_file(const std::string& output) {
  const std::string world_file = world_file_of(output);
  std::error_code ignored;
  if (std::filesystem::exists(world_file, ignored)) tell(stale_notice(world_file));
}

}  // namespace rubbersheet::cli
