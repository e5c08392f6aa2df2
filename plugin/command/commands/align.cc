// rubbersheet align: matches each picture with a reference, and writes it warped onto that. One
// that fails does not stop the rest.
#include <unistd.h>

#include <filesystem>
#include <map>

#include "commands/commands.h"
#include "commands/json.h"
#include "output/files.h"
#include "output/write.h"
#include "pictures/pixels.h"

namespace rubbersheet::cli {
namespace {

// What became of one picture.
struct AlignedPicture {
  std::string picture;
  /// Empty until they are written.
  std::string output = {};
  std::string points_file = {};
  /// Where the output's top left corner lies in the reference.
  std::optional<std::array<int, 2>> origin = {};
  /// Empty for the reference itself, and where there was no match.
  std::optional<Matching> matching = {};
  /// The options in effect. Empty where there was no fit.
  std::optional<Options> fitted = {};
  std::vector<Notice> notices = {};
  /// Empty unless it failed.
  std::optional<Error> failure = {};
};

// Rows are printed as they come, so the columns' widths depend only on the pictures' names.
class AlignTable {
 public:
  explicit AlignTable(std::span<const std::string> pictures)
      : titles_{message("Picture"), message("Pairs"), message("Error, px"), message("Coverage"),
                message("Model")},
        name_width_(width_of(titles_[0])) {
    for (const std::string& picture : pictures)
      name_width_ = std::max(name_width_, width_of(picture));
  }

  std::string heading() const { return line(titles_); }

  std::string row(const AlignedPicture& frame) const {
    if (frame.failure) return line({frame.picture, "-", "-", "-", message("failed")});
    if (!frame.matching) return line({frame.picture, "-", "-", "-", message("the reference")});
    return line({frame.picture, std::to_string(frame.matching->pairs.size()),
                 fixed_text(frame.matching->error, 3),
                 fixed_text(100 * frame.matching->coverage, 0) + '%', model_text(*frame.fitted)});
  }

 private:
  std::string line(const std::array<std::string, 5>& cells) const {
    const auto padding = [](const std::string& text, std::size_t width) {
      return std::string(width - std::min(width, width_of(text)), ' ');
    };
    std::string text = printable(cells[0]) + padding(cells[0], name_width_);
    for (std::size_t i = 1; i < 4; ++i)
      text += "  " + padding(cells[i], width_of(titles_[i])) + cells[i];
    return text + "  " + cells[4] + '\n';
  }

  std::array<std::string, 5> titles_;
  std::size_t name_width_;
};

Json frame_json(const AlignedPicture& frame) {
  const std::optional<Matching>& matching = frame.matching;
  Json json{{"picture", frame.picture},
            {"aligned", !frame.failure},
            {"reason", frame.failure ? Json(frame.failure->message) : Json()},
            {"code", frame.failure ? Json(frame.failure->code.name) : Json()},
            {"output", text_or_null(frame.output)},
            {"origin", or_null(frame.origin)},
            {"points_file", text_or_null(frame.points_file)},
            {"pairs", matching ? Json(matching->pairs.size()) : Json()},
            {"error", matching ? Json(matching->error) : Json()},
            {"coverage", matching ? Json(matching->coverage) : Json()},
            {"model", frame.fitted ? Json(choice_name(*frame.fitted, "model")) : Json()},
            {"settings", frame.fitted ? Json(model_text(*frame.fitted)) : Json()}};
  set_notices(json, frame.notices);
  return json;
}

using Path = std::filesystem::path;

Path shared_start(const Path& a, const Path& b) {
  Path shared;
  const auto end = std::mismatch(a.begin(), a.end(), b.begin(), b.end()).first;
  for (auto part = a.begin(); part != end; ++part) shared /= *part;
  return shared;
}

// Each picture keeps its name, with `extension` in place of its own unless that is empty. Those
// of one name in different folders also keep the folders that tell them apart.
std::vector<std::string> output_names(std::span<const std::string> pictures,
                                      const std::string& folder, const std::string& extension) {
  std::vector<Path> paths;
  // For each name, the deepest folder that holds all the pictures of that name.
  std::map<Path, Path> roots;
  for (const std::string& picture : pictures) {
    Path path = (std::filesystem::current_path() / picture).lexically_normal();
    // A compressed FITS file is written as a plain one.
    if ((path.extension() == ".fz" || path.extension() == ".gz") && path.stem().has_extension())
      path.replace_extension();
    if (!extension.empty()) path.replace_extension(extension);
    Path& root = roots.try_emplace(path.filename(), path.parent_path()).first->second;
    root = shared_start(root, path.parent_path());
    paths.push_back(path);
  }
  std::vector<std::string> names;
  for (const Path& path : paths)
    names.push_back((folder / path.lexically_relative(roots[path.filename()])).string());
  return names;
}

struct Reference {
  std::string path;
  Rect rect;
  Features features;
};

Result<Reference> read_reference(const std::string& path, Subject subject) {
  const Result<Picture> picture = open_picture(path);
  if (!picture) return picture.error();
  tell(picture->notices);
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
  std::error_code problem;
  std::filesystem::create_directories(folder, problem);
  if (problem) return unwritable(folder.string(), problem.message());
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
  Status align(AlignedPicture& frame, const OutputName& output) {
    const std::string points_file = output.path + ".points.txt";
    if (Status status = check_output_is_free(output.path, frame); !status) return status;
    if (arguments_.save_pairs) {
      if (Status status = inputs_.check_spares(points_file); !status) return status;
    }
    const Result<Picture> picture = open_picture(frame.picture);
    if (!picture) return picture.error();
    frame.notices = picture->notices;
    if (!FileFormat::of(output)) {
      return make_error(
          error_codes::kCannotWrite,
          message("{0}: that format cannot be written. Choose another with --extension.",
                  output.path));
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
    append(frame.notices, written->notices);
    // Each output then has a corner of its own, and they cannot be stacked without knowing it.
    if (options_.extent == Extent::fit && frame.matching) {
      frame.notices.push_back(
          {notice_codes::kOwnOrigin,
           message("The top left corner of {0} lies at ({1}, {2}) in the reference.", output.path,
                   written->rect.x, written->rect.y)});
    }
    if (!arguments_.save_pairs) return Done{};
    Status saved = write_text(points_file, format_points(pairs_of(frame)));
    if (saved) frame.points_file = points_file;
    return saved;
  }

 private:
  Status check_output_is_free(const std::string& output, const AlignedPicture& frame) const {
    const auto earlier = written_.find(output);
    if (earlier == written_.end()) return inputs_.check_spares(output);
    return make_error(error_codes::kCannotWrite,
                      message("{0} would overwrite {1}, which was made from {2}.", frame.picture,
                              output, earlier->second));
  }

  // The reference gets one pair that stays put, which gives the identity.
  static std::vector<Pair> pairs_of(const AlignedPicture& frame) {
    return frame.matching ? frame.matching->pairs : std::vector<Pair>{Pair{}};
  }

  Result<Warp> warp_for(const Picture& picture, AlignedPicture& frame) const {
    // A wildcard names the reference too, and a stack needs it. It stays where it is.
    std::error_code ignored;
    if (std::filesystem::equivalent(picture.path, reference_.path, ignored))
      return fit(pairs_of(frame));

    const auto named = [&](const auto& said) { return about(picture.path, said); };
    const Result<Features> features = features_of(picture, arguments_.subject);
    if (!features) return features.error();
    const Result<Matching> matching = find_pairs(*features, reference_.features);
    if (!matching) return named(matching.error());
    frame.matching = *matching;
    std::ranges::transform(notices_of(*matching), std::back_inserter(frame.notices), named);
    Result<Warp> warp = fit(matching->pairs, options_, {.input = picture.rect()});
    if (!warp) return named(warp.error());
    frame.fitted = warp->options();
    std::ranges::transform(notices_of(*warp), std::back_inserter(frame.notices), named);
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
  const AlignTable table(pictures);
  if (!arguments.json) std::cout << table.heading() << std::flush;
  Json frames = Json::array();
  std::vector<Code> failures;
  for (std::size_t i = 0; i < pictures.size(); ++i) {
    AlignedPicture frame{pictures[i]};
    output.path = names[i];
    try {
      const Progress progress(frame.picture, i + 1, pictures.size());
      if (const Status status = batch.align(frame, output); !status) frame.failure = status.error();
    } catch (const std::bad_alloc& thrown) {
      frame.failure = about(frame.picture, make_error(error_codes::kOutOfMemory, thrown.what()));
    } catch (const std::exception& thrown) {
      frame.failure = about(frame.picture, make_error(error_codes::kUnexpected, thrown.what()));
    }
    if (!arguments.json) std::cout << table.row(frame) << std::flush;
    tell(frame.notices);
    if (frame.failure) {
      tell(frame.failure->message);
      failures.push_back(frame.failure->code);
    }
    if (arguments.json) frames.push_back(frame_json(frame));
  }
  if (arguments.json)
    std::cout << json_text({{"reference", arguments.pictures[0]}, {"frames", frames}});
  if (failures.empty()) return Done{};
  return make_error(failures.front(), counted("{0} picture of {1} could not be aligned.",
                                              "{0} pictures of {1} could not be aligned.",
                                              failures.size(), pictures.size()));
}

}  // namespace rubbersheet::cli
