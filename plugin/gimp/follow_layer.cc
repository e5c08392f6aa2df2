#include "follow_layer.h"

#include "image_guards.h"
#include "layer_change.h"
#include "overhang.h"
#include "redo_limits.h"
#include "rubbersheet/message.h"

namespace rubbersheet {
namespace {

Result<std::vector<std::string>> move_warps(GimpDrawable* layer, LayerWarps warps,
                                            const LayerMove& move) {
  std::map<std::size_t, FilterEdit> edits;
  std::vector<WarpNote> notes = warps.lost;
  for (WarpNote& lost : notes) carry(lost, move);
  for (LayerWarp& warp : warps.present) {
    carry(warp, move);
    edits[warp.position] = {warp.options, look_of_filter(layer, warp.position)};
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

}  // namespace

Result<std::vector<std::string>> follow_layer(GimpDrawable* layer, bool merge, bool warp_mask,
                                              const std::string& region) {
  const LayerWarps warps = read_warps(layer);
  if (warps.present.empty())
    return Error{message("The layer has no Rubber Sheet filter that could follow it.")};
  if (!warps.notes || !warps.present.front().is_noted) {
    return Error{
        message("No thumbnail was kept with this filter, so Rubbersheet cannot tell what has been "
                "done to the layer. Check the points in the editor, and click OK.")};
  }
  const Result<LayerChange> change = change_since(*warps.notes, layer);
  if (!change) return change.error();
  Result<Document> document = followed_document(warps.present.front().options, change->move);
  if (!document) return document.error();

  Result<std::vector<std::string>> notices = std::vector<std::string>{};
  if (merge || warp_mask || !region.empty()) {
    if (!region.empty()) document->options.region = region;
    notices = apply_warp(layer, {.document = *document, .merge = merge, .warp_mask = warp_mask});
  } else if (!change->words.empty() ||
             (!warps.present.front().options.points_size.empty() && has_overhang(layer))) {
    const Result<Warp> warp = fit(document->pairs, document->options, {.input = rect_of(layer)});
    if (!warp) return warp.error();
    notices = move_warps(layer, warps, change->move);
  }
  if (notices && !change->words.empty())
    notices->push_back(
        message("The points have followed the layer, which was {0}.", change->words));
  return notices;
}

}  // namespace rubbersheet
