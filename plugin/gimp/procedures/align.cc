// Align Layers by Content. Each layer is matched with the reference, and gets a filter that holds
// the pairs that were found.
#include <libgimp/gimp.h>

#include "common/option_values.h"
#include "common/owned.h"
#include "editor/analysis.h"
#include "editor/document.h"
#include "editor/errors.h"
#include "filter/apply.h"
#include "filter/stack.h"
#include "filter/warps.h"
#include "layer/drawable.h"
#include "layer/edits.h"
#include "layer/pixels.h"
#include "procedures/arguments.h"
#include "procedures/procedures.h"
#include "ui/dialogs/dialogs.h"

namespace rubbersheet {
namespace {

struct LayerOutcome {
  std::string name;
  bool aligned = false;
  /// The match's summary, or why the layer was left alone.
  std::string text = {};
  std::vector<std::string> notices = {};
};

bool is_inside_group(gpointer item, gpointer group) {
  GimpItem* holder = gimp_item_get_parent(GIMP_ITEM(item));
  return holder != nullptr && (holder == group || is_inside_group(holder, group));
}

// A warped group around `layer` and not around `other` would pull the two apart again.
Status check_groups_around(GimpDrawable* layer, GimpDrawable* other) {
  for (GimpItem* group = gimp_item_get_parent(GIMP_ITEM(layer));
       group != nullptr && !is_inside_group(other, group); group = gimp_item_get_parent(group)) {
    if (find_our_filter(GIMP_DRAWABLE(group))) {
      return make_error(
          error_codes::kBadOption,
          message("“{0}” is in the group “{1}”, which is itself warped. Remove the group’s "
                  "filter first.",
                  name_of(layer), name_of(group)));
    }
  }
  return Done{};
}

Status check_can_align(GimpDrawable* layer, GimpDrawable* reference,
                       std::span<GimpDrawable* const> all) {
  if (!can_take_filter(layer))
    return make_error(error_codes::kBadOption, message("Only layers can be aligned."));
  if (is_inside_group(reference, layer))
    return make_error(error_codes::kBadOption,
                      message("This group holds the reference, which would move with it."));
  if (is_inside_group(layer, reference))
    return make_error(error_codes::kBadOption, message("This layer is a part of the reference."));
  if (std::ranges::any_of(all, [&](GimpDrawable* other) { return is_inside_group(other, layer); }))
    return make_error(error_codes::kBadOption,
                      message("Layers in this group are selected, and are aligned one by one."));
  if (Status status = check_groups_around(layer, reference); !status) return status;
  if (Status status = check_groups_around(reference, layer); !status) return status;
  return check_can_change(layer);
}

// GIMP's progress bar, shared out among steps of equal length.
class StepProgress {
 public:
  explicit StepProgress(std::size_t steps) : steps_(steps) { gimp_progress_init(""); }
  ~StepProgress() { gimp_progress_end(); }
  StepProgress(const StepProgress&) = delete;
  StepProgress& operator=(const StepProgress&) = delete;

  void go_to(std::size_t step, const std::string& text) {
    next_ = step;
    gimp_progress_set_text(text.c_str());
  }

  FitContext next(std::optional<Rect> input = {}) {
    return {.input = input, .progress = [this, step = next_++](double done) {
              // The core counts each of its own stages from 0.
              shown_ = std::max(shown_, (step + done) / steps_);
              gimp_progress_update(shown_);
              return true;
            }};
  }

 private:
  std::size_t steps_;
  std::size_t next_ = 0;
  double shown_ = 0;
};

// Each layer takes three steps: finding its features, matching them, and fitting.
constexpr std::size_t kStepsOfLayer = 3;

struct ReferenceLayer {
  GimpDrawable* drawable;
  Features features;
};

// A layer that is aligned again keeps the way in which it is rendered.
Options render_options_of(GimpDrawable* layer) {
  const std::optional<std::size_t> position = find_our_filter(layer);
  if (!position) return {};
  const Options stored = options_of_filter(layer, *position);
  const Result<Reopened> reopened = from_stored(stored);
  Options options = reopened ? reopened->document.options : without_points(stored);
  options.render = Render::image;
  return options;
}

// Matches one layer with the reference, and works out its filter. It changes nothing in the image.
Result<WarpRequest> plan_alignment(GimpDrawable* layer, const ReferenceLayer& reference,
                                   Subject subject, StepProgress& progress, LayerOutcome& outcome) {
  WarpRequest request;
  const CatchUp others = catch_up(layer, request.new_filter);
  const Result<Features> features = features_of(
      copy_pixels_following(layer, filters_not_beneath(layer, request), others.move).get(), subject,
      progress.next());
  if (!features) return features.error();
  const Result<Matching> matching = find_pairs(*features, reference.features, progress.next());
  if (!matching) return matching.error();

  const Rect own = rect_of(layer);
  const Point corner = offset_of(reference.drawable) - offset_of(layer);
  Rect wanted = rect_of(reference.drawable);
  wanted.x = static_cast<int>(corner.x);
  wanted.y = static_cast<int>(corner.y);
  request.document = aligned_document(matching->pairs, own, wanted, render_options_of(layer));
  request.document.followed = others.move;
  Options& options = request.document.options;
  const Result<Warp> warp = fit(request.document.pairs, options, progress.next(own));
  if (!warp) return warp.error();
  options = with_chosen_model(options, *warp);

  // The layer grows only by what it will really show of the reference.
  options.extent = Extent::fit;
  const Result<OutputExtent> reach = throw_if_fault(output_extent(*warp, options, own));
  cover_with_output(options, own,
                    reach && reach->notice.empty() ? intersection(wanted, reach->rect) : wanted);
  if (const Status status = check_request(layer, request, *warp); !status) return status.error();
  outcome.text = summary_of(*matching);
  outcome.notices = matching->notices;
  if (!others.notice.empty()) outcome.notices.push_back(others.notice);
  return request;
}

struct PlannedLayer {
  GimpDrawable* layer;
  WarpRequest request;
  std::size_t outcome;
};

void apply_plans(GimpImage* image, std::span<const PlannedLayer> plans,
                 std::vector<LayerOutcome>& outcomes) {
  const UndoGroup undo(image);
  const SelectedLayersKept selected(image);
  const SelectionSetAside selection(image);
  for (const PlannedLayer& plan : plans) {
    LayerOutcome& outcome = outcomes[plan.outcome];
    const Result<std::vector<std::string>> notices = apply_warp(plan.layer, plan.request);
    outcome.aligned = static_cast<bool>(notices);
    if (notices) {
      outcome.notices.insert(outcome.notices.end(), notices->begin(), notices->end());
    } else {
      outcome.text = notices.error().message;
    }
  }
}

// Gives each of `layers` a filter that lays it onto `reference` as that is shown, all in one undo
// step. There is an outcome for each but the reference. On failure, and if none is aligned, the
// image is untouched.
// GIMP cancels a plug-in by ending it. So all the slow work is done before the first change.
Result<std::vector<LayerOutcome>> align_layers(GimpImage* image,
                                               std::span<GimpDrawable* const> layers,
                                               GimpDrawable* reference, Subject subject,
                                               bool warp_masks) {
  std::vector<GimpDrawable*> moving(layers.begin(), layers.end());
  std::erase(moving, reference);
  if (moving.empty())
    return make_error(error_codes::kBadOption,
                      message("Select the layers to align, and choose another as the reference."));

  StepProgress progress(1 + kStepsOfLayer * moving.size());
  progress.go_to(0, message("Reading “{0}”", name_of(reference)));
  const Result<Features> features =
      features_of(copy_pixels(reference, 0).get(), subject, progress.next());
  if (!features)
    return make_error(features.error().code,
                      message("The reference: {0}", features.error().message));

  std::vector<LayerOutcome> outcomes;
  std::vector<PlannedLayer> plans;
  for (std::size_t i = 0; i < moving.size(); ++i) {
    outcomes.push_back({name_of(moving[i])});
    progress.go_to(1 + kStepsOfLayer * i, message("Aligning “{0}”", outcomes[i].name));
    const Status possible = check_can_align(moving[i], reference, moving);
    const Result<WarpRequest> request =
        possible ? plan_alignment(moving[i], {reference, *features}, subject, progress, outcomes[i])
                 : possible.error();
    if (request) {
      plans.push_back({moving[i], *request, i});
      plans.back().request.warp_mask = warp_masks;
    } else {
      outcomes[i].text = request.error().message;
    }
  }
  if (!plans.empty()) apply_plans(image, plans, outcomes);
  return outcomes;
}

GimpLayer* bottom_layer(GimpImage* image) {
  GimpItem* bottom = nullptr;
  std::vector<GimpItem*> items =
      take_array(reinterpret_cast<GimpItem**>(gimp_image_get_layers(image)));
  while (!items.empty()) {
    bottom = items.back();
    if (gimp_item_is_group(bottom) == FALSE) break;
    items = take_array(gimp_item_get_children(bottom));
  }
  return GIMP_LAYER(bottom);
}

// libgimp stores no layers among a procedure's last values, so this text identifies the reference.
// Those values outlive the session and its IDs, so the text holds the layer's name too.
constexpr const char* kLastReference = "last-reference";

std::string token_of(GimpLayer* layer) {
  GimpItem* item = GIMP_ITEM(layer);
  return std::to_string(gimp_item_get_id(item)) + " " + name_of(item);
}

// Null if it has been closed, deleted or renamed since.
GimpLayer* last_reference(GimpProcedureConfig* config) {
  char* text = nullptr;
  g_object_get(config, kLastReference, &text, nullptr);
  const std::string token = take_string(text);
  const auto id = static_cast<int>(g_ascii_strtoll(token.c_str(), nullptr, 10));
  if (gimp_item_id_is_layer(id) == FALSE) return nullptr;
  GimpLayer* layer = gimp_layer_get_by_id(id);
  GimpItem* item = GIMP_ITEM(layer);
  const bool is_in_image = gimp_image_get_layer_by_tattoo(gimp_item_get_image(item),
                                                          gimp_item_get_tattoo(item)) == layer;
  return is_in_image && token_of(layer) == token ? layer : nullptr;
}

AlignChoice read_choice(GimpProcedureConfig* config, GimpImage* image) {
  GimpLayer* given = nullptr;
  g_object_get(config, "reference-layer", &given, nullptr);
  const Ref<GimpLayer> owned(given);  // libgimp keeps its own reference until the procedure ends.
  return {given != nullptr ? given : bottom_layer(image),
          static_cast<Subject>(gimp_procedure_config_get_choice_id(config, "subject"))};
}

struct AlignReport {
  /// A line for every layer.
  std::string all;
  /// Only what should interrupt the user.
  std::string urgent;
};

AlignReport report_of(std::span<const LayerOutcome> outcomes) {
  const auto add = [](std::string& text, const std::string& line) {
    text += (text.empty() ? "" : "\n") + line;
  };
  AlignReport report;
  for (const LayerOutcome& outcome : outcomes) {
    std::string text = outcome.text;
    for (const std::string& notice : outcome.notices) text += " " + notice;
    const std::string line = outcome.aligned
                                 ? message("“{0}” is aligned: {1}", outcome.name, text)
                                 : message("“{0}” is left alone: {1}", outcome.name, text);
    add(report.all, line);
    if (!outcome.aligned || !outcome.notices.empty()) add(report.urgent, line);
  }
  return report;
}

}  // namespace

void describe_align_procedure(GimpProcedure* procedure) {
  gimp_procedure_set_sensitivity_mask(
      procedure, GIMP_PROCEDURE_SENSITIVE_DRAWABLE | GIMP_PROCEDURE_SENSITIVE_DRAWABLES);
  gimp_procedure_set_menu_label(procedure, translate("Align Layers by Content…"));
  gimp_procedure_set_documentation(
      procedure, translate("Warp the selected layers onto a reference, by what they show"),
      translate("Finds pairs of points between each layer and the reference, and gives the layer a "
                "Rubber Sheet filter that holds them. Layers that do not match are left alone."),
      gimp_procedure_get_name(procedure));
  gimp_procedure_add_layer_argument(
      procedure, "reference-layer", translate("Reference layer"),
      translate("The layer that stays as it is. Without one, it is the image’s bottom layer"), TRUE,
      static_cast<GParamFlags>(G_PARAM_READWRITE | GIMP_PARAM_DONT_SERIALIZE));
  const OptionSpec subject = subject_spec();
  add_choice(procedure, subject.name, translate(subject.label), translate(subject.help),
             subject.choices, 0);
  add_warp_mask_argument(procedure);
  gimp_procedure_add_string_aux_argument(procedure, kLastReference, nullptr, nullptr, "",
                                         G_PARAM_READWRITE);
  gimp_procedure_add_string_return_value(procedure, "report", translate("Report"),
                                         translate("What became of each layer, one to a line"), "",
                                         G_PARAM_READWRITE);
}

Result<std::optional<std::string>> run_align_procedure(GimpRunMode mode, GimpImage* image,
                                                       GimpDrawable** drawables,
                                                       GimpProcedureConfig* config) {
  if (const Status status = check_operation(); !status) return status.error();
  const std::vector<GimpDrawable*> layers = layers_of_drawables(drawables);
  std::optional<AlignChoice> choice = read_choice(config, image);
  GimpLayer* last = mode == GIMP_RUN_NONINTERACTIVE ? nullptr : last_reference(config);
  const bool repeats = mode == GIMP_RUN_WITH_LAST_VALS && last != nullptr;
  if (repeats || (last != nullptr && gimp_item_get_image(GIMP_ITEM(last)) == image))
    choice->reference = last;
  if (mode != GIMP_RUN_NONINTERACTIVE && !repeats) {
    choice = run_align_dialog(layers, *choice);
    if (!choice) return std::optional<std::string>();
    g_object_set(config, "reference-layer", choice->reference, "subject",
                 subjects()[static_cast<std::size_t>(choice->subject)].name, nullptr);
  }
  if (choice->reference == nullptr)
    return make_error(error_codes::kBadOption, message("Only layers can be aligned."));
  g_object_set(config, kLastReference, token_of(choice->reference).c_str(), nullptr);
  const Result<std::vector<LayerOutcome>> outcomes = align_layers(
      image, layers, GIMP_DRAWABLE(choice->reference), choice->subject, is_on(config, "warp-mask"));
  if (!outcomes) return outcomes.error();
  const AlignReport report = report_of(*outcomes);
  if (std::ranges::none_of(*outcomes, &LayerOutcome::aligned)) return Error{report.all};
  if (mode != GIMP_RUN_NONINTERACTIVE) gimp_displays_flush();
  if (!report.urgent.empty()) gimp_message(report.urgent.c_str());
  return std::optional(report.all);
}

}  // namespace rubbersheet
