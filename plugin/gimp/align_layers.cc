#include "align_layers.h"

#include "editor/analysis.h"
#include "filter.h"
#include "image_guards.h"
#include "layer_change.h"
#include "layer_pixels.h"
#include "paths.h"
#include "requirements.h"
#include "rubbersheet/message.h"

namespace rubbersheet {
namespace {

std::string layer_name(gpointer item) { return take_string(gimp_item_get_name(GIMP_ITEM(item))); }

bool lies_within(gpointer item, gpointer group) {
  GimpItem* holder = gimp_item_get_parent(GIMP_ITEM(item));
  return holder != nullptr && (holder == group || lies_within(holder, group));
}

// A warped group around `layer` and not around `other` would pull the two apart again.
Status check_groups_around(GimpDrawable* layer, GimpDrawable* other) {
  for (GimpItem* group = gimp_item_get_parent(GIMP_ITEM(layer));
       group != nullptr && !lies_within(other, group); group = gimp_item_get_parent(group)) {
    if (find_our_filter(GIMP_DRAWABLE(group))) {
      return Error{
          message("“{0}” is in the group “{1}”, which is itself warped. Remove the group’s "
                  "filter first.",
                  layer_name(layer), layer_name(group))};
    }
  }
  return Done{};
}

Status check_can_align(GimpDrawable* layer, GimpDrawable* reference,
                       std::span<GimpDrawable* const> all) {
  if (!can_take_filter(layer)) return Error{message("Only layers can be aligned.")};
  if (lies_within(reference, layer))
    return Error{message("This group holds the reference, which would move with it.")};
  if (lies_within(layer, reference))
    return Error{message("This layer is a part of the reference.")};
  if (std::ranges::any_of(all, [&](GimpDrawable* other) { return lies_within(other, layer); }))
    return Error{message("Layers in this group are selected, and are aligned one by one.")};
  if (Status status = check_groups_around(layer, reference); !status) return status;
  if (Status status = check_groups_around(reference, layer); !status) return status;
  return check_can_warp(layer);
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

// Reading, matching and fitting.
constexpr std::size_t kStepsOfLayer = 3;

struct ReferenceLayer {
  GimpDrawable* drawable;
  Features features;
};

// A layer that is aligned again keeps the way in which it is rendered.
Options rendering_of(GimpDrawable* layer) {
  const std::optional<std::size_t> position = find_our_filter(layer);
  if (!position) return {};
  const Options stored = options_of_filter(layer, *position);
  const Result<Reopened> reopened = from_stored(stored);
  Options options = reopened ? reopened->document.options : without_points(stored);
  options.render = Render::image;
  return options;
}

// Changes nothing in the image.
Result<WarpRequest> plan_alignment(GimpDrawable* layer, const ReferenceLayer& reference,
                                   Subject subject, StepProgress& progress, LayerOutcome& outcome) {
  WarpRequest request;
  const CatchUp others = catch_up(layer, request.new_filter);
  const Result<Features> features =
      features_of(copy_pixels(layer, filters_not_beneath(layer, request), others.move).get(),
                  subject, progress.next());
  if (!features) return features.error();
  const Result<Matching> matching = find_pairs(*features, reference.features, progress.next());
  if (!matching) return matching.error();

  const Rect own = rect_of(layer);
  const Point corner = offset_of(reference.drawable) - offset_of(layer);
  Rect wanted = rect_of(reference.drawable);
  wanted.x = static_cast<int>(corner.x);
  wanted.y = static_cast<int>(corner.y);
  request.document = aligned_document(matching->pairs, own, wanted, rendering_of(layer));
  request.document.followed = others.move;
  Options& options = request.document.options;
  const Result<Warp> warp = fit(request.document.pairs, options, progress.next(own));
  if (!warp) return warp.error();
  options = with_chosen_model(options, *warp);

  // The layer grows only by what it will really show of the reference.
  options.extent = Extent::fit;
  const Result<OutputExtent> reach = output_extent(*warp, options, own);
  cover(options, own, reach && reach->notice.empty() ? intersection(wanted, reach->rect) : wanted);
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

}  // namespace

// GIMP cancels a plug-in by ending it. So all the slow work is done before the first change.
Result<std::vector<LayerOutcome>> align_layers(GimpImage* image,
                                               std::span<GimpDrawable* const> layers,
                                               GimpDrawable* reference, Subject subject,
                                               bool warp_masks) {
  std::vector<GimpDrawable*> moving(layers.begin(), layers.end());
  std::erase(moving, reference);
  if (moving.empty())
    return Error{message("Select the layers to align, and choose another as the reference.")};

  StepProgress progress(1 + kStepsOfLayer * moving.size());
  progress.go_to(0, message("Reading “{0}”", layer_name(reference)));
  const Result<Features> features =
      features_of(copy_pixels(reference, 0).get(), subject, progress.next());
  if (!features) return Error{message("The reference: {0}", features.error().message)};

  std::vector<LayerOutcome> outcomes;
  std::vector<PlannedLayer> plans;
  for (std::size_t i = 0; i < moving.size(); ++i) {
    outcomes.push_back({layer_name(moving[i])});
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

}  // namespace rubbersheet
