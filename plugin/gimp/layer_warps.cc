#include "layer_warps.h"

#include "common/buffers.h"
#include "layer_pixels.h"
#include "notes/parasites.h"
#include "paths.h"
#include "rubbersheet/thumbnail.h"

namespace rubbersheet {
namespace {

// Takes a filter's note out of `unclaimed`, if `suits` one.
template <class Suits>
void claim_note(LayerWarp& warp, std::vector<WarpNote>& unclaimed, const Suits& suits) {
  const auto note = std::ranges::find_if(unclaimed, suits);
  if (warp.is_noted || note == unclaimed.end()) return;
  warp.before_growth = note->before_growth;
  warp.of_mask = note->of_mask;
  warp.is_noted = true;
  unclaimed.erase(note);
}

}  // namespace

LayerWarps read_warps(GimpDrawable* drawable) {
  LayerWarps warps{{}, {}, load_notes(drawable)};
  for (const std::size_t position : positions_of_ours(drawable))
    warps.present.push_back({{options_of_filter(drawable, position)}, position});
  if (!warps.notes) return warps;

  warps.lost = warps.notes->warps;
  for (LayerWarp& warp : warps.present) {
    claim_note(warp, warps.lost,
               [&](const WarpNote& note) { return note.options.points == warp.options.points; });
  }
  const Rect layer = rect_of(drawable);
  for (LayerWarp& warp : warps.present) {
    // Its points may have been changed in GIMP's own editor.
    claim_note(warp, warps.lost, [&](const WarpNote& note) {
      return is_stored_form(warp.options) && note.options.points_size == warp.options.points_size;
    });
    if (warp.before_growth && same_proportions(warps.notes->layer, layer)) {
      warp.before_growth = moved_rect(*warp.before_growth, stretch_onto(warps.notes->layer, layer));
    } else {
      warp.before_growth.reset();
    }
  }
  return warps;
}

Options carried_options(const Options& stored, const LayerMove& move) {
  const Result<Reopened> reopened = from_stored(stored, move.from);
  return reopened ? to_stored(for_moved_layer(reopened->document, move), move.to) : stored;
}

void carry(WarpNote& warp, const LayerMove& move) {
  warp.options = carried_options(warp.options, move);
  if (warp.of_mask) warp.of_mask = carried_options(*warp.of_mask, move);
}

void note_warps(GimpDrawable* layer, std::vector<WarpNote> warps) {
  LayerNotes notes{rect_of(layer), {}, children_of(layer), std::move(warps)};
  if (!notes.warps.empty()) {
    const Ref<GeglBuffer> pixels = unfiltered_pixels(layer);
    const Result<std::string> thumbnail =
        make_thumbnail(BufferSource(pixels.get(), working_format(nullptr), 1), notes.layer.width,
                       notes.layer.height);
    // Without one the points are still kept, and a later change is said to be unknown.
    if (thumbnail) notes.thumbnail = *thumbnail;
  }
  save_notes(layer, notes);
}

std::map<guint, Rect> children_of(GimpDrawable* group) {
  std::map<guint, Rect> children;
  if (gimp_item_is_group(GIMP_ITEM(group)) == FALSE) return children;
  for (GimpItem* child : take_array(gimp_item_get_children(GIMP_ITEM(group)))) {
    children[gimp_item_get_tattoo(child)] =
        moved_rect(rect_of(GIMP_DRAWABLE(child)),
                   {.shift = offset_of(GIMP_DRAWABLE(child)) - offset_of(group)});
  }
  return children;
}

}  // namespace rubbersheet
