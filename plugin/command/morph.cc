// rubbersheet morph
#include "commands.h"
#include "files/frame_names.h"
#include "files/inputs.h"
#include "pictures/alike.h"
#include "pictures/write_morph.h"
#include "rubbersheet/message.h"

namespace rubbersheet::cli {
namespace {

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
    return Error{
        message("{0} can hold only one frame. Give it a place for the number, as in "
                "frame-%03d.png, or end it in .gif or .webp.",
                names[0].path)};
  }
  const Options& options = arguments.options;
  const Inputs inputs(std::array{arguments.pictures[0], arguments.pictures[1], options.points_file,
                                 options.target_file});
  for (const OutputName& name : names) {
    if (const Status status = inputs.check_spares(name.path); !status) return status.error();
  }
  return names;
}

}  // namespace

Status run_morph(const Arguments& arguments) {
  const Result<std::vector<OutputName>> names = morph_outputs(arguments);
  if (!names) return names.error();
  Result<Picture> first = open_picture(arguments.pictures[0]);
  if (!first) return first.error();
  Result<Picture> second = open_picture(arguments.pictures[1]);
  if (!second) return second.error();
  if (Status status = make_alike(*first, *second); !status) return status;
  std::ranges::for_each(first->notices, tell);
  std::ranges::for_each(second->notices, tell);

  // The morph places each end of a pair on its own picture.
  const Result<PointSet> given = points_as_measured(arguments.options);
  if (!given) return given.error();
  const Result<Placed> placed = place_points(given->pairs, arguments.options, first->rect());
  if (!placed) return placed.error();
  std::ranges::for_each(doubts_about(placed->pairs, placed->options, first->rect()), tell);
  const Result<Morph> morph =
      Morph::create(given->pairs, arguments.options, first->rect(), second->rect());
  if (!morph) return morph.error();
  std::ranges::for_each(morph->notices(), tell);

  const MorphJob job{*first, *second, *morph, arguments.options, arguments.frames};
  const Result<std::vector<std::string>> notices =
      names->size() == 1 ? write_animation(job, names->front(), arguments.delay)
                         : write_frames(job, *names);
  if (!notices) return notices.error();
  std::ranges::for_each(*notices, tell);
  return Done{};
}

}  // namespace rubbersheet::cli
