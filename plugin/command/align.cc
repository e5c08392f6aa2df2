// rubbersheet align
#include "align.h"

#include <unistd.h>

#include <filesystem>
#include <iostream>

#include "files/inputs.h"
#include "files/output_names.h"
#include "files/pending_file.h"
#include "pictures/features.h"
#include "pictures/write_warped.h"
#include "rubbersheet/message.h"
#include "terminal.h"

namespace rubbersheet::cli {
namespace {

struct Reference {
  std::string path;
  Rect rect;
  Features features;
};

Result<Reference> read_reference(const std::string& path, Subject subject) {
  const Result<Picture> picture = open_picture(path);
  if (!picture) return picture.error();
  std::ranges::for_each(picture->notices, tell);
  const Result<Features> features = features_of(*picture, subject);
  if (!features) return features.error();
  return Reference{path, picture->rect(), *features};
}

// Wherever `warp` would take the input's size, `align` takes the reference's.
Options framed_by(const Rect& reference, Options options) {
  if (options.extent == Extent::fit) return options;
  if (options.extent == Extent::input) options.x = options.y = options.width = options.height = 0;
  options.extent = Extent::custom;
  if (options.width == 0) options.width = reference.width;
  if (options.height == 0) options.height = reference.height;
  return options;
}

Status make_folder(const std::filesystem::path& folder) {
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error) return unwritable(folder.string(), error.message());
  return Done{};
}

// A terminal shows one line, which the picture's row then replaces. A log keeps them all.
class Progress {
 public:
  Progress(const std::string& picture, std::size_t number, std::size_t count) {
    const std::string name = std::filesystem::path(picture).filename().string();
    std::cerr << "rubbersheet: " << message("{0} of {1}: {2}", number, count, printable(name))
              << (on_terminal_ ? "" : "\n");
  }
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() {
    if (on_terminal_) std::cerr << "\r\033[K";
  }

 private:
  bool on_terminal_ = isatty(STDERR_FILENO) != 0;
};

class Batch {
 public:
  Batch(const Arguments& arguments, Reference reference)
      : arguments_(arguments),
        reference_(std::move(reference)),
        options_(framed_by(reference_.rect, arguments.options)),
        inputs_(arguments.pictures) {}

  /// Fills in `frame` as far as it gets. Errors name its picture or its output.
  Status align(Frame& frame, const OutputName& output) {
    const std::string points_file = output.path + ".points.txt";
    if (Status status = claim(output.path, frame); !status) return status;
    if (arguments_.save_pairs) {
      if (Status status = inputs_.check_spares(points_file); !status) return status;
    }
    const Result<Picture> picture = open_picture(frame.picture);
    if (!picture) return picture.error();
    frame.notices = picture->notices;
    if (!FileFormat::of(output)) {
      return Error{message("{0}: that format cannot be written. Choose another with --extension.",
                           output.path)};
    }
    const Result<Warp> warp = warp_for(*picture, frame);
    if (!warp) return warp.error();

    const Status folder = make_folder(std::filesystem::path(output.path).parent_path());
    if (!folder) return folder.error();
    const Result<Written> written = write_warped(*picture, *warp, options_, output);
    if (!written) return written.error();
    frame.output = output.path;
    written_[output.path] = frame.picture;
    frame.origin = {written->rect.x, written->rect.y};
    std::ranges::copy(written->notices, std::back_inserter(frame.notices));
    // Each output then has a corner of its own, and they cannot be stacked without knowing it.
    if (options_.extent == Extent::fit && frame.matching) {
      frame.notices.push_back(
          message("The top left corner of {0} lies at ({1}, {2}) in the reference.", output.path,
                  written->rect.x, written->rect.y));
    }
    if (!arguments_.save_pairs) return Done{};
    Status saved = write_text(points_file, format_points(pairs_of(frame)));
    if (saved) frame.points_file = points_file;
    return saved;
  }

 private:
  Status claim(const std::string& output, const Frame& frame) const {
    const auto earlier = written_.find(output);
    if (earlier == written_.end()) return inputs_.check_spares(output);
    return Error{message("{0} would overwrite {1}, which was made from {2}.", frame.picture, output,
                         earlier->second)};
  }

  static std::vector<Pair> pairs_of(const Frame& frame) {
    return frame.matching ? frame.matching->pairs : std::vector<Pair>{Pair{}};
  }

  Result<Warp> warp_for(const Picture& picture, Frame& frame) const {
    // A wildcard names the reference too, and a stack needs it. It stays where it is.
    std::error_code ignored;
    if (std::filesystem::equivalent(picture.path, reference_.path, ignored))
      return fit(pairs_of(frame));

    const auto named = [&](const std::string& text) {
      return message("{0}: {1}", picture.path, text);
    };
    const Result<Features> features = features_of(picture, arguments_.subject);
    if (!features) return features.error();
    const Result<Matching> matching = find_pairs(*features, reference_.features);
    if (!matching) return Error{named(matching.error().message)};
    frame.matching = *matching;
    std::ranges::transform(matching->notices, std::back_inserter(frame.notices), named);
    Result<Warp> warp = fit(matching->pairs, options_, {.input = picture.rect()});
    if (!warp) return Error{named(warp.error().message)};
    frame.fitted = warp->options();
    std::ranges::transform(warp->notices(), std::back_inserter(frame.notices), named);
    return warp;
  }

  const Arguments& arguments_;
  Reference reference_;
  Options options_;
  Inputs inputs_;
  /// The picture that each output was made from.
  std::map<std::string, std::string> written_;
};

}  // namespace

Status run_align(const Arguments& arguments) {
  const std::span pictures = std::span(arguments.pictures).subspan(1);
  Result<Reference> reference = read_reference(arguments.pictures[0], arguments.subject);
  if (!reference) return reference.error();
  if (Status status = make_folder(arguments.output); !status) return status;
  // The extension may end in the writer's options.
  OutputName output(arguments.extension);
  const std::vector<std::string> names = output_names(pictures, arguments.output, output.path);

  Batch batch(arguments, std::move(*reference));
  const FrameTable table(pictures);
  if (!arguments.json) std::cout << table.heading() << std::flush;
  std::vector<Frame> frames;
  std::size_t failures = 0;
  for (std::size_t i = 0; i < pictures.size(); ++i) {
    Frame frame{pictures[i]};
    output.path = names[i];
    try {
      const Progress progress(frame.picture, i + 1, pictures.size());
      if (const Status status = batch.align(frame, output); !status)
        frame.reason = status.error().message;
    } catch (const std::exception& error) {
      frame.reason = message("{0}: {1}", frame.picture, error.what());
    }
    if (!arguments.json) std::cout << table.row(frame) << std::flush;
    std::ranges::for_each(frame.notices, tell);
    if (!frame.reason.empty()) {
      tell(frame.reason);
      ++failures;
    }
    if (arguments.json) frames.push_back(std::move(frame));
  }
  if (arguments.json) std::cout << as_json(arguments.pictures[0], frames);
  if (failures == 0) return Done{};
  return Error{counted("{0} picture of {1} could not be aligned.",
                       "{0} pictures of {1} could not be aligned.", failures, pictures.size())};
}

}  // namespace rubbersheet::cli
