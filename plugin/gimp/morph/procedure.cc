#include "morph/procedure.h"

#include "arguments.h"
#include "common/option_values.h"
#include "dialog/morph_dialog.h"
#include "layer_pixels.h"
#include "morph/frames.h"
#include "rubbersheet/message.h"
#include "rubbersheet/morph.h"
#include "rubbersheet/placement.h"
#include "rubbersheet/point_files.h"

namespace rubbersheet {
namespace {

// libgimp keeps no layer among the last values. This text says which two the last pairs were for.
constexpr const char* kLastPictures = "last-pictures";

std::string token_of_pictures(const MorphRequest& request) {
  std::string token;
  for (GimpDrawable* drawable : {request.first, request.second}) {
    GimpItem* item = GIMP_ITEM(drawable);
    token += std::to_string(gimp_item_get_id(item)) + ' ' + size_text(rect_of(drawable)) + ' ' +
             take_string(gimp_item_get_name(item)) + '\n';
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
  const std::vector<GimpDrawable*> layers = layers_meant(drawables);
  GimpLayer* given = nullptr;
  g_object_get(config, "second-layer", &given, nullptr);
  const Ref<GimpLayer> owned(given);  // libgimp keeps its own reference until the procedure ends.
  if (layers.empty() || layers.size() > (given != nullptr ? 1 : 2))
    return Error{message("Select the layer to start from, or the two layers to morph between.")};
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
    return Error{message("A morph needs a second picture. Pass two drawables, or second-layer.")};
  request.options = read_options(G_OBJECT(config));
  const Result<PointSet> points = load_points(request.options);
  if (!points) return points.error();
  request.pairs = points->pairs;
  const Rect first = rect_of(request.first);
  const Result<Placed> placed = place_points(request.pairs, request.options, first);
  if (!placed) return placed.error();
  std::vector<std::string> of_given = points->notices;
  std::ranges::copy(doubts_about(placed->pairs, placed->options, first),
                    std::back_inserter(of_given));
  if (!is_on(config, "find-points")) return of_given;
  if (!request.options.points_size.empty())
    return Error{message("find-points gives pairs in pixels, so points-size must be empty.")};
  Result<std::vector<std::string>> notices = find_morph_pairs(
      request, static_cast<Subject>(gimp_procedure_config_get_choice_id(config, "subject")));
  if (notices) notices->insert(notices->end(), of_given.begin(), of_given.end());
  return notices;
}

// Pairs take long to place, so they come back for the same two pictures.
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

// Scripts may pass these by position: a new argument goes after all the others.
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
      return Error{message("There is no other layer. Open the picture to morph this one into.")};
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
