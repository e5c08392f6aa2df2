// Rubber Sheet Warp. The request comes from the editor or from the arguments, and is then applied.
// With follow-layer, the layer's present warps are moved instead.
#include <set>

#include "common/option_values.h"
#include "common/owned.h"
#include "editor/document.h"
#include "editor/errors.h"
#include "editor/path_pairing.h"
#include "filter/apply.h"
#include "filter/notes.h"
#include "filter/stack.h"
#include "filter/warps.h"
#include "filter/workarounds.h"
#include "layer/drawable.h"
#include "layer/edits.h"
#include "layer/overhang.h"
#include "layer/paths.h"
#include "layer/selection.h"
#include "procedures/arguments.h"
#include "procedures/procedures.h"
#include "rubbersheet/point_files.h"
#include "ui/dialogs/dialogs.h"

namespace rubbersheet {
namespace {

// Counts the sources that both have. They are compared to a thousandth of a pixel, which survives
// the rounding of a shift there and back.
std::ptrdiff_t shared_sources(std::span<const Pair> a, std::span<const Pair> b) {
  const auto rounded = [](const Pair& pair) {
    return std::pair(std::round(1000 * pair.source.x), std::round(1000 * pair.source.y));
  };
  std::set<std::pair<double, double>> sources;
  for (const Pair& pair : a) {
    // Border pins lie on the corners of both boundaries.
    if (pair.weight != kExact || pair.source != pair.target) sources.insert(rounded(pair));
  }
  return std::ranges::count_if(b, [&](const Pair& pair) {
    return is_finite(pair.source) && sources.contains(rounded(pair));
  });
}

// The pairs and options of a call, on the drawable as it is now. A call that repeats the sources
// for which the layer was enlarged still measures from the old boundary, unless it adds a filter.
Result<Placed> place_arguments(GimpDrawable* drawable, std::span<const Pair> pairs,
                               const Options& options, bool new_filter) {
  const Rect layer = rect_of(drawable);
  Result<Placed> as_it_is = place_points(pairs, options, layer);
  if (!as_it_is || new_filter) return as_it_is;
  const LayerWarps warps = read_warps(drawable);
  if (warps.present.empty()) return as_it_is;
  const LayerWarp& warp = warps.present.front();
  const Result<Reopened> present = from_stored(warp.options, layer);
  if (!warp.before_growth || !present) return as_it_is;

  const Rect& old = *warp.before_growth;
  const Rect old_layer{0, 0, old.width, old.height};
  Result<Placed> as_it_was = place_points(pairs, options, old_layer);
  if (!as_it_was) return as_it_was;
  Document document = for_enlarged_layer({as_it_was->pairs, as_it_was->options}, old_layer,
                                         {-old.x, -old.y, layer.width, layer.height});
  if (shared_sources(present->document.pairs, document.pairs) <=
      shared_sources(present->document.pairs, as_it_is->pairs))
    return as_it_is;
  return Placed{std::move(document.pairs), std::move(document.options), as_it_was->notice};
}

// For Repeat Last: makes `request` add to a warp that it would discard. True if there was one.
bool keep_present_warp(GimpDrawable* drawable, WarpRequest& request) {
  const std::optional<std::size_t> position = find_our_filter(drawable);
  if (!position || request.new_filter) return false;
  const Result<Reopened> present =
      from_stored(options_of_filter(drawable, *position), rect_of(drawable));
  request.new_filter =
      request.merge || !present || !is_same_warp(present->document, request.document);
  return request.new_filter;
}

Ref<GimpPath> path_argument(GimpProcedureConfig* config, const char* name) {
  GimpPath* path = nullptr;
  g_object_get(config, name, &path, nullptr);
  return Ref<GimpPath>(path);
}

void add_arguments(GimpProcedure* procedure) {
  gimp_procedure_add_path_argument(procedure, "source-path", translate("Source path"),
                                   translate("The path that marks the points to move"), TRUE,
                                   G_PARAM_READWRITE);
  gimp_procedure_add_path_argument(procedure, "target-path", translate("Target path"),
                                   translate("The path that marks where they should go"), TRUE,
                                   G_PARAM_READWRITE);
  add_choice(procedure, "pairing", translate("Pairing"), translate("How paths make pairs"),
             kPairings, 0);
  gimp_procedure_add_boolean_argument(
      procedure, "merge-filter", translate("Merge filter"),
      translate("Change the pixels for good, instead of adding a filter that can be edited"), FALSE,
      G_PARAM_READWRITE);
  gimp_procedure_add_boolean_argument(
      procedure, "new-filter", translate("New filter"),
      translate("Keep the layer’s present Rubber Sheet filter, and add another"), FALSE,
      G_PARAM_READWRITE);
  const std::span<const OptionSpec> options = option_table();
  const std::size_t earlier = find_option("points-size") - options.data() + 1;
  for (const OptionSpec& spec : options.first(earlier)) add_option(procedure, spec);
  gimp_procedure_add_boolean_argument(
      procedure, "follow-layer", translate("Follow the layer"),
      translate("Keep the filter’s pairs and options, and move them with what has been done to the "
                "layer since"),
      FALSE, G_PARAM_READWRITE);
  add_warp_mask_argument(procedure);
  const std::size_t later = find_option("feather") - options.data() + 1;
  for (const OptionSpec& spec : options.first(later).subspan(earlier)) add_option(procedure, spec);
  gimp_procedure_add_boolean_argument(
      procedure, "use-selection", translate("Only inside the selection"),
      translate("If there is a selection, it becomes the region"), FALSE, G_PARAM_READWRITE);
  for (const OptionSpec& spec : options.subspan(later)) add_option(procedure, spec);
}

Result<std::string> region_asked_for(GimpProcedureConfig* config, GimpDrawable* drawable) {
  return is_on(config, "use-selection") ? selected_region(drawable) : std::string();
}

void write_request(const WarpRequest& request, GimpDrawable* drawable,
                   GimpProcedureConfig* config) {
  Options options = request.document.options;
  options.points =
      "# Pairs\n" + format_points(request.document.pairs);  // Never empty, which would mean paths.
  write_options(options, G_OBJECT(config));
  // Repeat Last uses whatever is selected then, unless the user has chosen not to use this
  // selection.
  const Result<std::string> selection = selected_region(drawable);
  const bool keeps_to_it = selection && is_same_region(*selection, options.region);
  g_object_set(config, "use-selection", static_cast<gboolean>(keeps_to_it), nullptr);
  // On a mask or a channel, merging was not the user's choice.
  const bool merge = request.merge && can_take_filter(drawable);
  g_object_set(config, "source-path", nullptr, "target-path", nullptr, "merge-filter",
               static_cast<gboolean>(merge), "new-filter",
               static_cast<gboolean>(request.new_filter), "follow-layer", FALSE, "warp-mask",
               static_cast<gboolean>(request.warp_mask), nullptr);
}

Result<WarpRequest> read_request(GimpProcedureConfig* config, GimpDrawable* drawable) {
  const Options options = read_options(G_OBJECT(config));
  WarpRequest request{.document = {{}, without_points(options)},
                      .merge = is_on(config, "merge-filter"),
                      .new_filter = is_on(config, "new-filter"),
                      .warp_mask = is_on(config, "warp-mask")};

  const Ref<GimpPath> source = path_argument(config, "source-path");
  const Ref<GimpPath> target = path_argument(config, "target-path");
  Options no_points;
  no_points.points_size = options.points_size;
  if (!source && !target && !same_through(Stage::points, options, no_points)) {
    const Result<PointSet> points = load_points(options);
    if (!points) return points.error();
    const Result<Placed> placed =
        place_arguments(drawable, points->pairs, options, request.new_filter);
    if (!placed) return placed.error();
    request.document = {placed->pairs, without_points(placed->options)};
    for (const std::string& notice : points->notices) gimp_message(notice.c_str());
    if (!placed->notice.empty()) gimp_message(placed->notice.c_str());
    for (const std::string& doubt : doubts_about(placed->pairs, placed->options, rect_of(drawable)))
      gimp_message(doubt.c_str());
    return request;
  }
  const auto pairing = static_cast<Pairing>(gimp_procedure_config_get_choice_id(config, "pairing"));
  const Result<std::vector<Pair>> pairs =
      pairs_from_paths(drawable, pairing, source.get(), target.get());
  if (!pairs) return pairs.error();
  request.document.pairs = *pairs;
  return request;
}

Result<std::vector<std::string>> move_warps(GimpDrawable* layer, LayerWarps warps,
                                            const LayerMove& move) {
  std::map<std::size_t, FilterEdit> edits;
  std::vector<WarpNote> notes = warps.lost;
  for (WarpNote& lost : notes) move_note(lost, move);
  for (LayerWarp& warp : warps.present) {
    move_note(warp, move);
    edits[warp.position] = {warp.options, appearance_of_filter(layer, warp.position)};
    notes.push_back(static_cast<const WarpNote&>(warp));
  }
  GimpImage* image = gimp_item_get_image(GIMP_ITEM(layer));
  const UndoGroup undo(image);
  const SelectedLayersKept selected(image);
  const SelectionSetAside selection(image);
  const Result<GimpDrawable*> edited = edit_filters(layer, edits);
  if (!edited) return edited.error();
  note_warps(*edited, std::move(notes));
  std::vector<std::string> notices{overhang_notice(*edited)};
  if (*edited != layer) notices.push_back(redo_of_copy_notice(*edited));
  std::erase(notices, "");
  return notices;
}

// Moves the layer's warps with what has been done to it, as one undo step, and returns what the
// user should know. `merge`, `warp_mask` and `region`, unless it is empty, then apply to the
// topmost. On failure, which includes not being able to tell, the image is untouched.
Result<std::vector<std::string>> follow_layer(GimpDrawable* layer, bool merge, bool warp_mask,
                                              const std::string& region) {
  const LayerWarps warps = read_warps(layer);
  if (warps.present.empty())
    return make_error(error_codes::kBadOption,
                      message("The layer has no Rubber Sheet filter that could follow it."));
  if (!warps.notes || !warps.present.front().is_noted) {
    return make_error(
        error_codes::kNoMatch,
        message("No thumbnail was kept with this filter, so Rubbersheet cannot tell what has been "
                "done to the layer. Check the points in the editor, and click OK."));
  }
  const Result<LayerChange> change = change_since(*warps.notes, layer);
  if (!change) return change.error();
  Result<Document> document = followed_document(warps.present.front().options, change->move);
  if (!document) return document.error();

  Result<std::vector<std::string>> notices = std::vector<std::string>{};
  if (merge || warp_mask || !region.empty()) {
    if (!region.empty()) document->options.region = region;
    notices = apply_warp(layer, {.document = *document, .merge = merge, .warp_mask = warp_mask});
  } else if (change->has_moved ||
             (!warps.present.front().options.points_size.empty() && has_overhang(layer))) {
    const Result<Warp> warp = fit(document->pairs, document->options, {.input = rect_of(layer)});
    if (!warp) return warp.error();
    notices = move_warps(layer, warps, change->move);
  }
  if (notices && change->has_moved)
    notices->push_back(
        message("The points have followed the layer, which was {0}.", change->description));
  return notices;
}

Result<std::vector<std::string>> apply_arguments(GimpRunMode mode, GimpDrawable* drawable,
                                                 GimpProcedureConfig* config) {
  const Result<std::string> region = region_asked_for(config, drawable);
  if (!region) return region.error();
  if (is_on(config, "follow-layer"))
    return follow_layer(drawable, is_on(config, "merge-filter"), is_on(config, "warp-mask"),
                        *region);
  Result<WarpRequest> request = read_request(config, drawable);
  if (!request) return request.error();
  if (!region->empty()) request->document.options.region = *region;
  const bool keeps_present =
      mode == GIMP_RUN_WITH_LAST_VALS && keep_present_warp(drawable, *request);
  const CatchUp others = catch_up(drawable, request->new_filter);
  request->document.followed = others.move;
  const std::string on_redo = keeps_present && !request->merge ? redo_order_notice(drawable) : "";
  Result<std::vector<std::string>> notices = apply_warp(drawable, *request);
  if (!notices) return notices;
  if (keeps_present)
    notices->push_back(message("The layer’s own warp was kept, and the repeated one was added."));
  notices->insert(notices->end(), {others.notice, on_redo});
  std::erase(*notices, "");
  return notices;
}

}  // namespace

void describe_warp_procedure(GimpProcedure* procedure) {
  gimp_procedure_set_sensitivity_mask(procedure, GIMP_PROCEDURE_SENSITIVE_DRAWABLE);
  gimp_procedure_set_menu_label(procedure, translate("R_ubber Sheet Warp…"));
  gimp_procedure_set_documentation(
      procedure, translate("Warp the image so that chosen points land on chosen places"),
      translate("Takes pairs of points from paths, from text or from a file, and adds a filter "
                "that moves each source to its target. The rest of the layer follows smoothly."),
      gimp_procedure_get_name(procedure));
  add_arguments(procedure);
}

Result<GimpPDBStatusType> run_warp_procedure(GimpRunMode mode, GimpDrawable** drawables,
                                             GimpProcedureConfig* config) {
  if (drawables == nullptr || drawables[0] == nullptr || drawables[1] != nullptr) {
    return make_error(error_codes::kBadOption,
                      message("Select exactly one layer, mask or channel to warp."));
  }
  GimpDrawable* drawable = drawables[0];
  if (const Status status = check_operation(); !status) return status.error();
  if (const Status status = check_can_change(drawable); !status) return status.error();
  std::optional<WarpRequest> edited;
  if (mode == GIMP_RUN_INTERACTIVE) {
    edited = run_warp_dialog(drawable, read_options(G_OBJECT(config)));
    if (!edited) return GIMP_PDB_CANCEL;
    write_request(*edited, drawable, config);
  }
  const Result<std::vector<std::string>> notices =
      edited ? apply_warp(drawable, *edited) : apply_arguments(mode, drawable, config);
  if (!notices) return notices.error();
  for (const std::string& notice : *notices) gimp_message(notice.c_str());
  if (mode != GIMP_RUN_NONINTERACTIVE) gimp_displays_flush();
  return GIMP_PDB_SUCCESS;
}

}  // namespace rubbersheet
