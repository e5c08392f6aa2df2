// rubbersheet warp
#include "commands.h"
#include "files/inputs.h"
#include "files/world_file.h"
#include "pictures/write_warped.h"
#include "rubbersheet/message.h"

namespace rubbersheet::cli {

Status run_warp(const Arguments& arguments) {
  const Options& options = arguments.options;
  const OutputName output(arguments.output);
  const Inputs inputs(std::array{arguments.pictures[0], options.points_file, options.target_file});
  if (Status status = inputs.check_spares(output.path); !status) return status;
  if (const Result<FileFormat> format = FileFormat::of(output); !format) return format.error();
  const Result<Picture> picture = open_picture(arguments.pictures[0]);
  if (!picture) return picture.error();
  std::ranges::for_each(picture->notices, tell);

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
  std::ranges::for_each(written->notices, tell);
  if (on_map) return write_world_files(output.path, *fitted->map, written->rect);
  if (fitted->map) tell(message("No world file is written, because amount is not 1."));
  tell_of_stale_world_file(output.path);
  return Done{};
}

}  // namespace rubbersheet::cli
