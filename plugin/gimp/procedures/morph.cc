// Rubber Sheet Morph. It renders the frames of a morph as the layers of a new image.
#include "rubbersheet/morph.h"
#include "common/buffers.h"
#include "common/option_values.h"
#include "common/owned.h"
#include "editor/document.h"
#include "editor/errors.h"
#include "layer/drawable.h"
#include "layer/pixels.h"
#include "procedures/arguments.h"
#include "procedures/procedures.h"
#include "rubbersheet/point_files.h"
#include "ui/dialogs/dialogs.h"

namespace rubbersheet {
namespace {

struct MorphedImage {
  GimpImage* image;
  std::vector<std::string> notices;
  /// The first notice about a single frame, if any. The later frames would say much the same.
  std::string frame_notice;
};

using OwnedImage = std::unique_ptr<GimpImage, decltype(&gimp_image_delete)>;

// A new image that is deep and colourful enough for both pictures. It takes the colour profile of
// the first picture that, like it, is grey or is in colour.
OwnedImage image_for_frames(const MorphRequest& request, const Rect& rect) {
  const std::array images{gimp_item_get_image(GIMP_ITEM(request.first)),
                          gimp_item_get_image(GIMP_ITEM(request.second))};
  const auto is_grey = [](GimpImage* of) { return gimp_image_get_base_type(of) == GIMP_GRAY; };
  const bool grey = std::ranges::all_of(images, is_grey);
  // The hundreds of a GimpPrecision count up with its depth.
  GimpImage* deepest = std::ranges::max(
      images, {}, [](GimpImage* of) { return gimp_image_get_precision(of) / 100; });
  OwnedImage image(
      gimp_image_new_with_precision(rect.width, rect.height, grey ? GIMP_GRAY : GIMP_RGB,
                                    gimp_image_get_precision(deepest)),
      gimp_image_delete);
  if (!image) return image;
  gimp_image_undo_disable(image.get());
  const Ref<GimpColorProfile> profile(
      gimp_image_get_color_profile(images[is_grey(images[0]) == grey ? 0 : 1]));
  if (profile) gimp_image_set_color_profile(image.get(), profile.get());
  double across = 0;
  double down = 0;
  gimp_image_get_resolution(images[0], &across, &down);
  gimp_image_set_resolution(image.get(), across, down);
  return image;
}

// Outside sRGB, babl adds bits by way of linear light, which is not exact. So 8 bits that are to
// become 16 on the same tone curve are converted as if they were sRGB.
Ref<GeglBuffer> pixels_for(GimpImage* frames, GimpDrawable* drawable) {
  Ref<GeglBuffer> pixels = copy_pixels(drawable, 0);
  const Babl* own = gegl_buffer_get_format(pixels.get());
  const std::string encoding = babl_format_get_encoding(own);
  if (gimp_image_get_precision(frames) != GIMP_PRECISION_U16_NON_LINEAR ||
      !encoding.ends_with(" u8") || encoding.find('\'') == std::string::npos)
    return pixels;
  const std::string deeper = encoding.substr(0, encoding.size() - 1) + "16";
  const GeglRectangle* area = gegl_buffer_get_extent(pixels.get());
  const Babl* plain = babl_format(deeper.c_str());
  Ref<GeglBuffer> deep(
      gegl_buffer_new(area, babl_format_with_space(deeper.c_str(), babl_format_get_space(own))));
  gegl_buffer_set_format(pixels.get(), babl_format(encoding.c_str()));
  gegl_buffer_set_format(deep.get(), plain);
  gegl_buffer_copy(pixels.get(), area, GEGL_ABYSS_NONE, deep.get(), area);
  gegl_buffer_set_format(deep.get(), nullptr);
  return deep;
}

// GIMP's playback and its exporters read "(replace)", in every language.
GimpDrawable* add_frame_layer(GimpImage* image, int number) {
  GimpLayer* layer = gimp_layer_new(
      image, (message("Frame {0}", number) + " (replace)").c_str(), gimp_image_get_width(image),
      gimp_image_get_height(image),
      gimp_image_get_base_type(image) == GIMP_GRAY ? GIMP_GRAYA_IMAGE : GIMP_RGBA_IMAGE, 100,
      GIMP_LAYER_MODE_NORMAL);
  gimp_image_insert_layer(image, layer, nullptr, 0);
  return GIMP_DRAWABLE(layer);
}

// A drawable's own buffer is only for the main thread, so the frame is rendered beside it.
Status paint_frame(GimpDrawable* layer, const MorphFrame& frame, const Rect& rect,
                   const Options& options, std::span<const Ref<GeglBuffer>, 2> pictures,
                   bool is_first) {
  const Babl* own = gimp_drawable_get_format(layer);
  const Babl* format = mixing_format(own, options);
  const BufferSource first(pictures[0].get(), format, 1);
  const BufferSource second(pictures[1].get(), format, 1);
  const GeglRectangle area = to_gegl(rect);
  const Ref<GeglBuffer> rendered(gegl_buffer_new(&area, own));
  BufferSink sink(rendered.get(), format, 0, is_first ? first : second);
  if (Status status = frame.render(rect, first, second, sink); !status) return status;
  const Ref<GeglBuffer> pixels(gimp_drawable_get_buffer(layer));
  gegl_buffer_copy(rendered.get(), &area, GEGL_ABYSS_NONE, pixels.get(),
                   gegl_buffer_get_extent(pixels.get()));
  gegl_buffer_flush(pixels.get());
  gimp_drawable_update(layer, 0, 0, rect.width, rect.height);
  return Done{};
}

// The image has a layer for each frame, the first at the bottom, as GIMP's animations do. The
// drawables are read with their filters. On failure no image is left.
Result<MorphedImage> render_frames(const MorphRequest& request) {
  const Result<Morph> morph = Morph::create(request.pairs, request.options, rect_of(request.first),
                                            rect_of(request.second));
  if (!morph) return morph.error();
  OwnedImage image = image_for_frames(request, morph->rect());
  if (!image) return Error{gimp_pdb_get_last_error(gimp_get_pdb())};
  gimp_progress_init(translate("Rendering the frames"));
  const std::array pictures{pixels_for(image.get(), request.first),
                            pixels_for(image.get(), request.second)};
  std::string frame_notice;
  for (int i = 0; i < request.frames; ++i) {
    const Result<MorphFrame> frame = morph->frame(1.0 * i / (request.frames - 1));
    const Status status = frame ? paint_frame(add_frame_layer(image.get(), i + 1), *frame,
                                              morph->rect(), request.options, pictures, i == 0)
                                : frame.error();
    if (!status)
      return make_error(status.error().code,
                        message("Frame {0}: {1}", i + 1, status.error().message));
    for (const std::string& notice : frame->notices()) {
      if (frame_notice.empty() && std::ranges::count(morph->notices(), notice) == 0)
        frame_notice = message("Frame {0}: {1}", i + 1, notice);
    }
    gimp_progress_update((i + 1.0) / request.frames);
  }
  gimp_progress_end();
  gimp_image_undo_enable(image.get());
  return MorphedImage{image.release(), morph->notices(), frame_notice};
}

// libgimp keeps no layer among the last values. This text says which two the last pairs were for.
constexpr const char* kLastPictures = "last-pictures";

std::string token_of_pictures(const MorphRequest& request) {
  std::string token;
  for (GimpDrawable* drawable : {request.first, request.second}) {
    GimpItem* item = GIMP_ITEM(drawable);
    token += std::to_string(gimp_item_get_id(item)) + ' ' + size_text(rect_of(drawable)) + ' ' +
             name_of(item) + '\n';
  }
  return token;
}

// The other layers of `own`'s image, and then those of the other images.
std::vector<GimpDrawable*> other_pictures(GimpDrawable* own) {
  std::vector<GimpImage*> images = take_array(gimp_get_images());
  std::ranges::stable_partition(
      images, [&](GimpImage* image) { return image == gimp_item_get_image(GIMP_ITEM(own)); });
  std::vector<GimpDrawable*> layers;
  for (GimpImage* image : images) {
    for (GimpLayer* layer : take_array(gimp_image_get_layers(image)))
      layers.push_back(GIMP_DRAWABLE(layer));
  }
  std::erase(layers, own);
  return layers;
}

// The second is null if nothing names it.
Result<MorphRequest> pictures_asked_for(GimpDrawable** drawables, GimpProcedureConfig* config) {
  const std::vector<GimpDrawable*> layers = layers_of_drawables(drawables);
  GimpLayer* given = nullptr;
  g_object_get(config, "second-layer", &given, nullptr);
  const Ref<GimpLayer> owned(given);  // libgimp keeps its own reference until the procedure ends.
  if (layers.empty() || layers.size() > (given != nullptr ? 1 : 2))
    return make_error(
        error_codes::kBadOption,
        message("Select the layer to start from, or the two layers to morph between."));
  MorphRequest request{layers[0], layers.size() == 2 ? layers[1] : GIMP_DRAWABLE(given)};
  g_object_get(config, "frames", &request.frames, nullptr);
  return request;
}

Result<std::vector<std::string>> find_morph_pairs(MorphRequest& request, Subject subject) {
  const Result<Features> first = features_of(copy_pixels(request.first, 0).get(), subject, {});
  if (!first) return first.error();
  const Result<Features> second = features_of(copy_pixels(request.second, 0).get(), subject, {});
  if (!second) return second.error();
  const Result<Matching> matching = find_more_pairs(*first, *second, request.pairs);
  if (!matching) return matching.error();
  request.pairs = kept_and_new(request.pairs, matching->pairs);
  request.options.model = Model::automatic;
  request.options.pin = Pin::none;
  return matching->notices;
}

// Returns what the user should know.
Result<std::vector<std::string>> read_morph_pairs(MorphRequest& request,
                                                  GimpProcedureConfig* config) {
  if (request.second == nullptr)
    return make_error(
        error_codes::kBadOption,
        message("A morph needs a second picture. Pass two drawables, or second-layer."));
  request.options = read_options(G_OBJECT(config));
  const Result<PointSet> points = load_points(request.options);
  if (!points) return points.error();
  request.pairs = points->pairs;
  const Rect first = rect_of(request.first);
  const Result<Placed> placed = place_points(request.pairs, request.options, first);
  if (!placed) return placed.error();
  std::vector<std::string> given_notices = points->notices;
  std::ranges::copy(doubts_about(placed->pairs, placed->options, first),
                    std::back_inserter(given_notices));
  if (!is_on(config, "find-points")) return given_notices;
  if (!request.options.points_size.empty())
    return make_error(error_codes::kBadOption,
                      message("find-points gives pairs in pixels, so points-size must be empty."));
  Result<std::vector<std::string>> notices = find_morph_pairs(
      request, static_cast<Subject>(gimp_procedure_config_get_choice_id(config, "subject")));
  if (notices) notices->insert(notices->end(), given_notices.begin(), given_notices.end());
  return notices;
}

// Chooses the second picture, and brings back the last pairs if they were for the same two
// pictures. False if there is no second picture.
bool resume_morph(MorphRequest& request, GimpProcedureConfig* config) {
  char* text = nullptr;
  g_object_get(config, kLastPictures, &text, nullptr);
  const std::string last = take_string(text);
  const std::vector<GimpDrawable*> seconds =
      request.second != nullptr ? std::vector{request.second} : other_pictures(request.first);
  if (seconds.empty()) return false;
  const auto same = std::ranges::find(seconds, last, [&](GimpDrawable* second) {
    return token_of_pictures({request.first, second});
  });
  request.second = same != seconds.end() ? *same : seconds[0];
  request.options = Morph::usual_options();
  const Options options = read_options(G_OBJECT(config));
  if (const Result<PointSet> points = parse_points(options.points);
      points && same != seconds.end()) {
    request.pairs = points->pairs;
    request.options = without_points(options);
  }
  return true;
}

void remember_morph(const MorphRequest& request, GimpProcedureConfig* config) {
  Options options = request.options;
  options.points = format_points(request.pairs);
  write_options(options, G_OBJECT(config));
  g_object_set(config, "frames", request.frames, "find-points", FALSE, kLastPictures,
               token_of_pictures(request).c_str(), nullptr);
}

}  // namespace

void describe_morph_procedure(GimpProcedure* procedure) {
  gimp_procedure_set_sensitivity_mask(
      procedure, GIMP_PROCEDURE_SENSITIVE_DRAWABLE | GIMP_PROCEDURE_SENSITIVE_DRAWABLES);
  // GIMP's search takes the labels that begin with the words typed first, and those in no fixed
  // order. An invisible first word leaves that place to the editor.
  const std::string unseen_word =
      "\u200B\u034F\u200B";  // A leading mark would get a dotted circle.
  gimp_procedure_set_menu_label(procedure,
                                (unseen_word + translate("Rubber Sheet Morph…")).c_str());
  gimp_procedure_set_documentation(
      procedure, translate("Turn one picture into another, frame by frame"),
      translate("Makes a new image with a layer for each frame. Each pair has its source in the "
                "first picture, and its target in the second."),
      gimp_procedure_get_name(procedure));
  gimp_procedure_add_layer_argument(
      procedure, "second-layer", translate("Second picture"),
      translate("The layer that the morph ends with, in any open image"), TRUE,
      static_cast<GParamFlags>(G_PARAM_READWRITE | GIMP_PARAM_DONT_SERIALIZE));
  gimp_procedure_add_int_argument(procedure, "frames", translate("Frames"),
                                  translate("How many, with the first and the last"), 2,
                                  kMostFrames, kUsualFrames, G_PARAM_READWRITE);
  gimp_procedure_add_boolean_argument(procedure, "find-points", translate("Match by content"),
                                      translate("Add pairs by comparing the two pictures"), FALSE,
                                      G_PARAM_READWRITE);
  const OptionSpec subject = subject_spec();
  add_choice(procedure, subject.name, translate(subject.label), translate(subject.help),
             subject.choices, 0);
  for (const OptionSpec& spec : option_table()) {
    if (&spec != find_option("render")) add_option(procedure, spec, Morph::usual_options());
  }
  gimp_procedure_add_string_aux_argument(procedure, kLastPictures, nullptr, nullptr, "",
                                         G_PARAM_READWRITE);
  gimp_procedure_add_image_return_value(procedure, "new-image", translate("Image"),
                                        translate("It has a layer for each frame"), FALSE,
                                        G_PARAM_READWRITE);
}

Result<GimpImage*> run_morph_procedure(GimpRunMode mode, GimpDrawable** drawables,
                                       GimpProcedureConfig* config) {
  Result<MorphRequest> request = pictures_asked_for(drawables, config);
  if (!request) return request.error();
  Result<std::vector<std::string>> notices = std::vector<std::string>{};
  if (mode == GIMP_RUN_NONINTERACTIVE) {
    notices = read_morph_pairs(*request, config);
    if (!notices) return notices.error();
  } else {
    if (!resume_morph(*request, config))
      return make_error(
          error_codes::kBadOption,
          message("There is no other layer. Open the picture to morph this one into."));
    const std::optional<MorphRequest> edited = run_morph_dialog(*request);
    if (!edited) return nullptr;
    remember_morph(*request = *edited, config);
  }
  const Result<MorphedImage> morphed = render_frames(*request);
  if (!morphed) return morphed.error();
  if (mode == GIMP_RUN_NONINTERACTIVE) {
    notices->insert(notices->end(), morphed->notices.begin(), morphed->notices.end());
  } else {
    gimp_display_new(morphed->image);
    gimp_displays_flush();
  }
  if (!morphed->frame_notice.empty()) notices->push_back(morphed->frame_notice);
  for (const std::string& notice : *notices) gimp_message(notice.c_str());
  return morphed->image;
}

}  // namespace rubbersheet
