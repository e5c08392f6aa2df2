// rubbersheet morph: writes the frames that turn one picture into another.
#include <array>

#include "commands/commands.h"
#include "output/files.h"
#include "output/write.h"

namespace rubbersheet::cli {
namespace {

// `pattern` with `number` in place of its %d, or of one with a width such as %03d. %% is a percent
// sign. Nothing if it has no such place.
std::optional<std::string> frame_name(const std::string& pattern, int number) {
  constexpr std::size_t kLongestWidth = 2;
  std::string name;
  bool numbered = false;
  for (std::size_t i = 0; i < pattern.size(); ++i) {
    const std::size_t end =
        pattern[i] == '%' ? pattern.find_first_not_of("0123456789", i + 1) : pattern.npos;
    if (end != pattern.npos && end - i - 1 <= kLongestWidth && pattern[end] == 'd') {
      const std::size_t width = std::stoul('0' + pattern.substr(i + 1, end - i - 1));
      const std::string digits = std::to_string(number);
      name.append(width > digits.size() ? width - digits.size() : 0, '0').append(digits);
      numbered = true;
      i = end;
    } else {
      name += pattern[i];
      if (end == i + 1 && pattern[end] == '%') ++i;
    }
  }
  return numbered ? std::optional(name) : std::nullopt;
}

// One for each frame, or just one for an animation.
Result<std::vector<OutputName>> morph_outputs(const Arguments& arguments) {
  std::vector<OutputName> names;
  for (int number = 0; number < arguments.frames; ++number) {
    if (const auto name = frame_name(arguments.output, number)) names.emplace_back(*name);
  }
  if (names.empty()) names.emplace_back(arguments.output);
  const Result<FileFormat> format = FileFormat::of(names[0]);
  if (!format) return format.error();
  if (names.size() == 1 && !format->animates()) {
    return make_error(error_codes::kCannotWrite,
                      message("{0} can hold only one frame. Give it a place for the number, as in "
                              "frame-%03d.png, or end it in .gif or .webp.",
                              names[0].path));
  }
  const Options& options = arguments.options;
  const Inputs inputs(std::array{arguments.pictures[0], arguments.pictures[1], options.points_file,
                                 options.target_file});
  for (const OutputName& name : names) {
    if (const Status status = inputs.check_spares(name.path); !status) return status.error();
  }
  return names;
}

std::string_view profile_bytes(const Picture& picture) {
  const void* bytes = nullptr;
  std::size_t size = 0;
  if (has_field(picture.image.get(), VIPS_META_ICC_NAME))
    vips_image_get_blob(picture.image.get(), VIPS_META_ICC_NAME, &bytes, &size);
  return {static_cast<const char*>(bytes), size};
}

// Takes `image`, and gives it the interpretation that the picture's layout now calls for.
bool replace_image(Picture& picture, VipsImage* image) {
  const Image given(image);
  const bool deep = picture.layout.format == VIPS_FORMAT_USHORT;
  VipsInterpretation kind = deep ? VIPS_INTERPRETATION_RGB16 : VIPS_INTERPRETATION_sRGB;
  if (picture.layout.colours == 1)
    kind = deep ? VIPS_INTERPRETATION_GREY16 : VIPS_INTERPRETATION_B_W;
  VipsImage* copy = nullptr;
  if (vips_copy(given.get(), &copy, "interpretation", kind, nullptr) != 0) return false;
  vips_image_remove(copy, "bits-per-sample");
  picture.image.reset(copy);
  return true;
}

bool widen_to_16_bits(Picture& picture) {
  constexpr double kLevels = 257;  // 65535 / 255
  VipsImage* next = nullptr;
  if (vips_linear1(picture.image.get(), &next, kLevels, 0, nullptr) != 0) return false;
  const Image scaled(next);
  picture.layout.format = VIPS_FORMAT_USHORT;
  return vips_cast_ushort(scaled.get(), &next, nullptr) == 0 && replace_image(picture, next);
}

bool grey_to_rgb(Picture& picture) {
  VipsImage* next = nullptr;
  if (vips_extract_band(picture.image.get(), &next, 0, nullptr) != 0) return false;
  const Image grey(next);
  std::array parts{grey.get(), grey.get(), picture.image.get()};
  picture.layout.colours = 3;
  if (vips_bandjoin(parts.data(), &next, 3, nullptr) != 0 || !replace_image(picture, next))
    return false;
  vips_image_remove(picture.image.get(), VIPS_META_ICC_NAME);
  return true;
}

bool is_8_or_16_bit_colour(const Picture& picture) {
  const VipsInterpretation kind = picture.image->Type;
  return (picture.layout.format == VIPS_FORMAT_UCHAR ||
          picture.layout.format == VIPS_FORMAT_USHORT) &&
         (kind == VIPS_INTERPRETATION_B_W || kind == VIPS_INTERPRETATION_GREY16 ||
          kind == VIPS_INTERPRETATION_sRGB || kind == VIPS_INTERPRETATION_RGB16) &&
         picture.takes_alpha;
}

// Gives both the same kind of samples and the same colours, and loses nothing: 8 bits become 16,
// and grey becomes RGB. Other differences are an error. The first then has the metadata for both.
Status match_formats(Picture& first, Picture& second) {
  const Layout a = first.layout;
  const Layout b = second.layout;
  const bool plain = is_8_or_16_bit_colour(first) && is_8_or_16_bit_colour(second);
  if (!plain &&
      (a.format != b.format || a.colours != b.colours || first.image->Type != second.image->Type)) {
    return make_error(
        error_codes::kBadOption,
        message(
            "{0} and {1} have different kinds of channels. Convert one to the other’s kind first.",
            first.path, second.path));
  }
  for (Picture* picture : {&first, &second}) {
    const bool shallow = a.format != b.format && picture->layout.format == VIPS_FORMAT_UCHAR;
    const bool grey = a.colours != b.colours && picture->layout.colours == 1;
    if ((shallow && !widen_to_16_bits(*picture)) || (grey && !grey_to_rgb(*picture)))
      return damage_in(picture->path);
  }
  const std::string_view profile = profile_bytes(second);
  if (a.colours < b.colours && !profile.empty())
    vips_image_set_blob_copy(first.image.get(), VIPS_META_ICC_NAME, profile.data(), profile.size());
  if (a.colours == b.colours && profile != profile_bytes(first)) {
    first.notices.push_back(
        {notice_codes::kAssumed,
         message("{0} and {1} have different colour profiles. The first serves for both.",
                 first.path, second.path)});
  }
  return Done{};
}

}  // namespace

Status run_morph(const Arguments& arguments) {
  const Result<std::vector<OutputName>> names = morph_outputs(arguments);
  if (!names) return names.error();
  Result<Picture> first = open_picture(arguments.pictures[0]);
  if (!first) return first.error();
  Result<Picture> second = open_picture(arguments.pictures[1]);
  if (!second) return second.error();
  if (Status status = match_formats(*first, *second); !status) return status;
  tell(first->notices);
  tell(second->notices);

  // The morph places each end of a pair on its own picture.
  const Result<PointSet> given = points_as_measured(arguments.options);
  if (!given) return given.error();
  const Result<Placed> placed = place_points(given->pairs, arguments.options, first->rect());
  if (!placed) return placed.error();
  tell(notices_about(placed->pairs, placed->options, first->rect()));
  const Result<Morph> morph =
      Morph::create(given->pairs, arguments.options, first->rect(), second->rect());
  if (!morph) return morph.error();
  tell(notices_of(*morph));

  const MorphJob job{*first, *second, *morph, arguments.options, arguments.frames};
  const Result<std::vector<Notice>> notices =
      names->size() == 1 ? write_animation(job, names->front(), arguments.delay)
                         : write_frames(job, *names);
  if (!notices) return notices.error();
  tell(*notices);
  return Done{};
}

}  // namespace rubbersheet::cli
