#include "filter/apply.h"

#include "editor/analysis.h"
#include "editor/errors.h"
#include "filter/growth.h"
#include "filter/notes.h"
#include "filter/stack.h"
#include "filter/warps.h"
#include "filter/workarounds.h"
#include "layer/drawable.h"
#include "layer/edits.h"
#include "layer/overhang.h"
#include "rubbersheet/point_files.h"

namespace rubbersheet {
namespace {

// Everything that applying a warp will do, worked out before the image is changed.
struct WarpPlan {
  LayerGrowth growth;
  /// The warp itself. Its `of_mask` is still the one that the mask has.
  WarpNote warp;
  /// The position of the filter that it replaces, if any.
  std::optional<std::size_t> position;
  FilterAppearance appearance = default_appearance();
  /// The layer's other warps, as they are to be.
  std::vector<LayerWarp> others;
  bool others_move = false;
  std::vector<WarpNote> still_lost;
  /// What the image is cropped to, in the plane of the layer as it is.
  std::optional<Rect> canvas;
};

// Merging drops alpha, and with it the soft edge of the warped outline. Black keeps that edge.
void adapt_to_channel(WarpRequest& request) {
  Options& options = request.document.options;
  request.merge = true;
  options.extent = Extent::input;
  if (options.abyss_policy == Abyss::none) options.abyss_policy = Abyss::black;
}

// A mask's pixels have moved with the layer, even if the points are not to follow. So the notes of
// the warps that were merged into the mask must move too.
void move_mask_notes(GimpDrawable* drawable, LayerWarps& warps) {
  const auto moved_mask = [](const LayerWarp& warp) { return warp.of_mask.has_value(); };
  if (!warps.notes || std::ranges::none_of(warps.present, moved_mask)) return;
  const Result<LayerChange> change = change_since(*warps.notes, drawable);
  if (!change || !change->has_moved) return;
  for (LayerWarp& warp : warps.present) {
    if (warp.of_mask) warp.of_mask = moved_options(*warp.of_mask, change->move);
  }
}

// True if the canvas was cropped to the output of the layer's filter `warp`.
bool is_cropped_to(GimpDrawable* layer, const LayerWarp& warp) {
  const Rect own = rect_of(layer);
  const Result<Reopened> reopened = from_stored(warp.options, own);
  if (!reopened || reopened->document.options.extent != Extent::custom) return false;
  const Options& o = reopened->document.options;
  const Rect canvas = canvas_around(layer);
  // Scaling the image rounds the two apart.
  constexpr int kSlack = 2;
  return hull(canvas, own) == own &&
         std::max({std::abs(o.x - canvas.x), std::abs(o.y - canvas.y),
                   std::abs(o.width - canvas.width), std::abs(o.height - canvas.height)}) <= kSlack;
}

// The canvas fits a cropped page, and goes on following the output when that warp is edited.
bool canvas_follows(GimpDrawable* drawable, const WarpRequest& request, const LayerWarp* replaced) {
  if (!request.is_reviewed || !owns_canvas(drawable)) return false;
  const std::optional<PageSettings>& page = request.document.page;
  return (page && page->crops && request.document.options.extent == Extent::custom) ||
         (replaced != nullptr && is_cropped_to(drawable, *replaced));
}

Result<WarpPlan> plan_warp(GimpDrawable* drawable, const WarpRequest& request, const Warp& warp) {
  if (request.merge && !can_merge(drawable)) {
    return make_error(
        error_codes::kBadOption,
        message("A filter cannot be merged into a layer group. Turn off “Merge filter”, or merge "
                "the group first."));
  }
  LayerWarps warps = read_warps(drawable);
  if (!request.document.followed) move_mask_notes(drawable, warps);
  const bool replaces = !request.new_filter && !warps.present.empty();
  const LayerWarp* replaced = replaces ? &warps.present.front() : nullptr;
  const bool is_lowest = filters_of(drawable).size() == filters_not_beneath(drawable, request);
  const Result<LayerGrowth> growth = plan_growth(drawable, warp, request.document.options, replaced,
                                                 request.is_reviewed && is_lowest);
  if (!growth) return growth.error();

  WarpPlan plan;
  plan.growth = *growth;
  if (canvas_follows(drawable, request, replaced)) plan.canvas = growth->output.rect;
  const Rect layer = rect_of(drawable);
  const LayerMove enlarging = layer_grown(layer, growth->layer);
  const bool grows = growth->layer != layer;
  if (request.restores && !warps.lost.empty()) {
    plan.warp = warps.lost.back();
    plan.warp.before_growth.reset();
    plan.still_lost.assign(warps.lost.begin(), warps.lost.end() - 1);
  } else if (!request.is_reviewed) {
    // The user has not been offered these lost warps, so they are kept. The limit stops a script
    // that deletes filters from piling them up.
    constexpr std::ptrdiff_t kMostLost = 4;
    plan.still_lost.assign(warps.lost.end() - std::min(kMostLost, std::ssize(warps.lost)),
                           warps.lost.end());
  }
  const auto move_with_layer = [&](WarpNote& note) {
    if (request.document.followed) move_note(note, *request.document.followed);
    if (grows) move_note(note, enlarging);
    if (note.before_growth) note.before_growth = moved_rect(*note.before_growth, enlarging.move);
  };
  std::ranges::for_each(warps.present, move_with_layer);
  std::ranges::for_each(plan.still_lost, move_with_layer);
  move_with_layer(plan.warp);
  if (replaces) {
    plan.warp = static_cast<const WarpNote&>(warps.present.front());
    plan.position = warps.present.front().position;
    plan.appearance = appearance_of_filter(drawable, *plan.position);
    plan.appearance.visible = true;
    warps.present.erase(warps.present.begin());
  }
  if (mask_of(drawable) == nullptr) plan.warp.of_mask = std::nullopt;
  plan.others = std::move(warps.present);
  plan.others_move = grows || request.document.followed;
  if (grows && !plan.warp.before_growth)
    plan.warp.before_growth = moved_rect(layer, enlarging.move);

  Document document = for_enlarged_layer(request.document, layer, growth->layer);
  document.options = with_tuned_values(document.options, warp);
  plan.warp.options = (request.merge ? to_merged : to_stored)(document, enlarging.to);
  fix_extent(plan.warp.options, *growth);
  return plan;
}

// The layer's alpha gives the warped outline, so the mask only has to extend past it.
Status merge_into_mask(GimpDrawable* mask, const Document& document) {
  Options options = to_merged(document, rect_of(mask));
  options.extent = Extent::input;
  options.render = Render::image;
  if (options.abyss_policy != Abyss::loop) options.abyss_policy = Abyss::clamp;
  return add_filter(mask, options, default_appearance(), true);
}

// Undoes the warp `from` that was merged into the mask, and merges the warp `to`. Both are a
// filter's stored options, for the layer's present size.
Status move_mask(GimpDrawable* mask, const std::optional<Options>& from, const Options& to) {
  const Rect layer = rect_of(mask);
  const Result<Reopened> next = from_stored(to, layer);
  if (!next) return next.error();
  if (from) {
    const Result<Reopened> last = from_stored(*from, layer);
    if (!last) return last.error();
    if (is_same_warp(last->document, next->document)) return Done{};
    if (Status status = merge_into_mask(mask, inverse_document(last->document, layer)); !status)
      return status;
  }
  return merge_into_mask(mask, next->document);
}

// Returns the drawable, or the copy that has taken its place.
Result<GimpDrawable*> put_filters(GimpDrawable* drawable, const WarpPlan& plan, bool merge) {
  std::map<std::size_t, FilterEdit> edits;
  const bool deletes = plan.position && merge;
  for (const LayerWarp& other : plan.others) {
    if (!plan.others_move) break;
    edits[other.position - (deletes ? 1 : 0)] = {other.options,
                                                 appearance_of_filter(drawable, other.position)};
  }
  if (deletes) gimp_drawable_filter_delete(filters_of(drawable).at(*plan.position));
  const bool in_place = plan.position && !merge;
  if (in_place) edits[*plan.position] = {plan.warp.options, plan.appearance};
  Result<GimpDrawable*> edited = edit_filters(drawable, edits);
  if (!edited || in_place) return edited;
  const Status status = add_filter(*edited, plan.warp.options, plan.appearance, merge);
  return status ? edited : status.error();
}

// Returns the drawable, or the copy that has taken its place.
Result<GimpDrawable*> apply_plan(GimpDrawable* drawable, const WarpRequest& request,
                                 const WarpPlan& plan) {
  GimpImage* image = gimp_item_get_image(GIMP_ITEM(drawable));
  const UndoGroup undo(image);
  const SelectedLayersKept selected(image);
  const SelectionSetAside selection(image);
  if (request.write_paths) write_paths(drawable, request.document.pairs);
  const bool is_layer = can_take_filter(drawable);
  // GIMP ignores "needs-alpha" for a plug-in's filter, and uncovered areas would turn black.
  if (is_layer && gimp_drawable_has_alpha(drawable) == FALSE)
    gimp_layer_add_alpha(GIMP_LAYER(drawable));
  if (plan.canvas) set_canvas(drawable, *plan.canvas);
  if (Status status = grow_layer(drawable, plan.growth.layer); !status) return status.error();
  end_needless_pass_through(drawable);
  WarpNote noted = plan.warp;
  if (GimpDrawable* mask = mask_of(drawable); mask != nullptr && request.warp_mask) {
    if (Status status = move_mask(mask, plan.warp.of_mask, plan.warp.options); !status)
      return status.error();
    noted.of_mask = noted.options;
  }
  Result<GimpDrawable*> warped = put_filters(drawable, plan, request.merge);
  if (!warped || !is_layer) return warped;

  std::vector<WarpNote> notes = plan.still_lost;
  if (!request.merge) notes.push_back(noted);
  notes.insert(notes.end(), plan.others.begin(), plan.others.end());
  note_warps(*warped, std::move(notes));
  return warped;
}

std::vector<std::string> notices_on(GimpDrawable* drawable, const WarpRequest& request,
                                    const Warp& warp, const WarpPlan& plan) {
  std::vector<std::string> notices;
  if (!request.is_reviewed) {
    notices = warp.notices();
    notices.push_back(notice_if_empty(warp, request.document.options, rect_of(drawable)));
    notices.push_back(pass_through_notice(drawable));
    notices.push_back(overhang_notice(drawable));
    if (request.merge && !plan.others.empty()) {
      notices.push_back(
          message("GIMP merges a warp beneath the layer’s other filters, so this one now comes "
                  "before the layer’s other warps."));
    }
    if (mask_of(drawable) != nullptr && !request.warp_mask) {
      notices.push_back(
          message("The layer’s mask has not moved with the warp. To move it, turn on “Warp the "
                  "mask too” in the editor, or warp-mask in a script."));
    }
  }
  notices.push_back(plan.growth.output.notice);
  const auto fills = [](const LayerWarp& w) { return w.options.abyss_policy != Abyss::none; };
  if (plan.growth.layer != rect_of(drawable) && std::ranges::any_of(plan.others, fills)) {
    notices.push_back(
        message("An earlier warp fills what lies outside the layer, and now sees its new, empty "
                "margin there. If that leaves gaps, undo, and merge that warp first."));
  }
  std::erase(notices, "");
  return notices;
}

}  // namespace

std::size_t filters_not_beneath(GimpDrawable* drawable, const WarpRequest& request) {
  if (request.merge) return filters_of(drawable).size();  // GIMP merges under all the others.
  const std::optional<std::size_t> position =
      request.new_filter ? std::nullopt : find_our_filter(drawable);
  return position ? *position + 1 : 0;
}

Status check_request(GimpDrawable* drawable, const WarpRequest& request, const Warp& warp) {
  const Result<WarpPlan> plan = plan_warp(drawable, request, warp);
  return plan ? Status(Done{}) : plan.error();
}

bool enlarges_layer(GimpDrawable* drawable, const WarpRequest& request) {
  const Rect layer = rect_of(drawable);
  const Result<Warp> warp = fit(request.document.pairs, request.document.options, {.input = layer});
  const Result<WarpPlan> plan = warp ? plan_warp(drawable, request, *warp) : warp.error();
  return !plan || hull(plan->growth.output.rect, layer) != layer;
}

Result<std::vector<std::string>> apply_warp(GimpDrawable* drawable, WarpRequest request) {
  if (!can_take_filter(drawable)) adapt_to_channel(request);
  // The operation can only log its complaints, so they are found here first.
  const Result<Warp> warp = request.fitted ? *request.fitted
                                           : fit(request.document.pairs, request.document.options,
                                                 {.input = rect_of(drawable)});
  if (!warp) return warp.error();
  const Result<WarpPlan> plan = plan_warp(drawable, request, *warp);
  if (!plan) return plan.error();
  std::vector<std::string> notices = notices_on(drawable, request, *warp, *plan);
  const bool is_warned = request.is_reviewed && find_our_filter(drawable) > 0U;
  const Result<GimpDrawable*> warped = apply_plan(drawable, request, *plan);
  if (!warped) return warped.error();
  if (*warped != drawable && !is_warned) notices.push_back(redo_of_copy_notice(*warped));
  std::erase(notices, "");
  return notices;
}

}  // namespace rubbersheet
