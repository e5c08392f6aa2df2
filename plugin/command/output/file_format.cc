// What each of libvips's writers can hold, and the options that they are given.
#include "output/file_format.h"

#include <filesystem>

#include "messages.h"
#include "pictures/fits.h"

namespace rubbersheet::cli {

OutputName::OutputName(const std::string& text) : path(text) {
  const std::size_t bracket = text.rfind('[');
  if (!text.ends_with(']') || bracket == text.npos) return;
  path = text.substr(0, bracket);
  options = text.substr(bracket + 1, text.size() - bracket - 2);
}

Result<FileFormat> FileFormat::of(const OutputName& name) {
  start_vips();
  const std::string plain = "picture" + std::filesystem::path(name.path).extension().string();
  const char* writer = vips_foreign_find_save(plain.c_str());
  vips_error_clear();
  // A Deep Zoom picture is a tree of files.
  if (writer != nullptr && !FileFormat(name, writer).is({"Dz"})) return FileFormat(name, writer);
  return make_error(
      error_codes::kCannotWrite,
      message("{0}: that format cannot be written. End the name in .tif, .png, .jpg or .fits.",
              name.path));
}

bool FileFormat::is(std::initializer_list<const char*> kinds) const {
  return std::ranges::any_of(kinds, [this](const std::string& kind) {
    return writer_.starts_with("VipsForeignSave" + kind);
  });
}

bool FileFormat::holds_alpha(const Layout& layout) const {
  return is({"Tiff", "Vips"}) ||
         (!layout.inks && is({"Png", "Spng", "Webp", "Heif", "Avif", "Jxl", "Jp2k", "Cgif"}));
}

Result<std::vector<Notice>> FileFormat::check_holds(const Layout& layout) const {
  using Notices = std::vector<Notice>;
  if (is({"Tiff", "Vips", "Fits"})) return Notices();
  if (layout.colours != 1 && layout.colours != 3 && !layout.inks) {
    return make_error(error_codes::kCannotWrite,
                      message("{0}: that format cannot hold {1} channels. Use .tif or .fits.",
                              name_.path, layout.colours));
  }
  const std::unique_ptr<void, decltype(&g_type_class_unref)> writer(
      g_type_class_ref(g_type_from_name(writer_.c_str())), g_type_class_unref);
  VipsBandFormat written =
      static_cast<const VipsForeignSaveClass*>(writer.get())->format_table[layout.format];
  // The formats of this family share a writer, and only one of them has floats.
  if (is({"Ppm", "Pgm", "Pnm", "Pbm"}) && !name_.path.ends_with(".pfm") &&
      written != VIPS_FORMAT_USHORT) {
    written = VIPS_FORMAT_UCHAR;
  }
  if (written == layout.format || layout.format == VIPS_FORMAT_UCHAR) return Notices();
  if (layout.format == VIPS_FORMAT_USHORT)
    return Notices{
        {notice_codes::kLeftOut,
         message("{0} has 8 bits a channel, since that format cannot hold 16.", name_.path)}};
  if (layout.format == VIPS_FORMAT_FLOAT && is({"Rad"})) return Notices();
  return make_error(error_codes::kCannotWrite,
                    message("{0}: that format cannot hold floating-point, signed or 32-bit values. "
                            "Use .tif or .fits.",
                            name_.path));
}

std::string FileFormat::usual_options(VipsImage* image, const Picture& input) const {
  if (is({"Jpeg"})) {
    // libvips's own quality of 75 visibly harms a photograph.
    const bool subsampled = text_field(image, "jpeg-chroma-subsample").starts_with("4:2:0");
    return subsampled ? "Q=90,subsample-mode=on" : "Q=90";
  }
  // A morph's first and last frames must be its pictures exactly.
  if (is({"Webp"}) && has_field(image, VIPS_META_PAGE_HEIGHT)) return "lossless=true";
  if (!is({"Tiff"})) return "";
  // A plain TIFF ends at 4 GiB, and tiles are padded.
  constexpr double kLargestPlainTiff = 3.5e9;
  const bool big = static_cast<double>(VIPS_IMAGE_SIZEOF_IMAGE(image)) > kLargestPlainTiff;
  return std::string(big ? "bigtiff=true" : "bigtiff=false") + (input.tiled ? ",tile=true" : "");
}

bool FileFormat::write(VipsImage* image, const Picture& input, const std::string& path) const {
  if (is({"Fits"})) return write_fits(image, path);
  std::string options = usual_options(image, input);
  // Of two values for an option, the later counts.
  options += (options.empty() || name_.options.empty() ? "" : ",") + name_.options;
  if (!options.empty()) options = '[' + options + ']';
  return vips_image_write_to_file(image, (path + options).c_str(), nullptr) == 0;
}

}  // namespace rubbersheet::cli
