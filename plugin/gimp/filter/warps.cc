#include "filter/warps.h"

#include "common/buffers.h"
#include "editor/errors.h"
#include "filter/stack.h"
#include "layer/drawable.h"
#include "layer/pixels.h"
#include "rubbersheet/thumbnail.h"

namespace rubbersheet {
namespace {

// Gives a filter that has no note yet the first of `unclaimed` that `suits`, and removes that one.
template <class Suits>
void claim_note(LayerWarp& warp, std::vector<WarpNote>& unclaimed, const Suits& suits) {
  const auto note = std::ranges::find_if(unclaimed, suits);
  if (warp.is_noted || note == unclaimed.end()) return;
  warp.before_growth = note->before_growth;
  warp.of_mask = note->of_mask;
  warp.is_noted = true;
  unclaimed.erase(note);
}

// A group's new child can hide all that the thumbnail shows. The largest old child that has kept
// its size then shows how far the group's corner has moved.
std::optional<PictureChange> change_by_children(const LayerNotes& notes, GimpDrawable* group) {
  const std::map<guint, Rect> children = children_of(group);
  std::optional<Move> move;
  double largest = 0;
  for (const auto& [tattoo, was] : notes.children) {
    const auto now = children.find(tattoo);
    const double area = 1.0 * was.width * was.height;
    if (now == children.end() || size_text(now->second) != size_text(was) || area <= largest)
      continue;
    largest = area;
    move = stretch_onto(was, now->second);
  }
  if (!move) return std::nullopt;
  const Rect layer = rect_of(group);
  const Rect moved = moved_rect(notes.layer, *move);
  // Within the same bounds, the children may as well have been flipped.
  if (moved == layer) return std::nullopt;
  return PictureChange{.move = *move,
                       .cropped = hull(moved, layer) != layer,
                       .enlarged = hull(moved, layer) != moved};
}

std::string description_of(const PictureChange& change) {
  std::string description;
  for (const auto& [done, word] : {std::pair(change.flipped, translatable("flipped")),
                                   std::pair(change.turned, translatable("turned")),
                                   std::pair(change.cropped, translatable("cropped")),
                                   std::pair(change.enlarged, translatable("extended")),
                                   std::pair(change.scaled, translatable("scaled")),
                                   std::pair(change.stretched, translatable("stretched"))}) {
    if (done) description += (description.empty() ? "" : ", ") + std::string(translate(word));
  }
  return description;
}

}  // namespace

LayerWarps read_warps(GimpDrawable* drawable) {
  LayerWarps warps{{}, {}, load_notes(drawable)};
  for (const std::size_t position : our_filter_positions(drawable))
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

Options moved_options(const Options& stored, const LayerMove& move) {
  const Result<Reopened> reopened = from_stored(stored, move.from);
  return reopened ? to_stored(for_moved_layer(reopened->document, move), move.to) : stored;
}

void move_note(WarpNote& warp, const LayerMove& move) {
  warp.options = moved_options(warp.options, move);
  if (warp.of_mask) warp.of_mask = moved_options(*warp.of_mask, move);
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

Result<LayerChange> change_since(const LayerNotes& notes, GimpDrawable* layer,
                                 GeglBuffer* own_pixels) {
  const Rect now = rect_of(layer);
  const Ref<GeglBuffer> fetched = own_pixels == nullptr ? unfiltered_pixels(layer) : nullptr;
  GeglBuffer* pixels = fetched ? fetched.get() : own_pixels;
  const Result<PictureChange> seen = find_change(
      notes.thumbnail, BufferSource(pixels, working_format(nullptr), 1), now.width, now.height);
  const std::optional<PictureChange> change = seen ? *seen : change_by_children(notes, layer);
  if (!change) {
    return make_error(seen.error().code, message("The layer has changed since its points were "
                                                 "placed, and Rubbersheet cannot tell how. {0}",
                                                 seen.error().message));
  }
  const bool has_moved = change->flipped || change->turned || change->cropped || change->enlarged ||
                         change->scaled || change->stretched;
  return LayerChange{{notes.layer, now, change->move}, has_moved, description_of(*change)};
}

bool follows_by_itself(const Options& stored, const LayerMove& move) {
  const bool scales = !stored.points_size.empty() && same_proportions(move.from, move.to);
  return move.move == (scales ? stretch_onto(move.from, move.to) : Move{});
}

CatchUp catch_up(GimpDrawable* layer, bool new_filter) {
  LayerWarps warps = read_warps(layer);
  std::vector<LayerWarp>& kept = warps.present;
  if (!new_filter && !kept.empty()) kept.erase(kept.begin());
  if (!warps.notes || (kept.empty() && warps.lost.empty())) return {};
  // Points that were set by other means may have been placed on the layer as it is now.
  const auto is_as_noted = [&](const LayerWarp& warp) {
    return std::ranges::any_of(warps.notes->warps, [&](const WarpNote& note) {
      return note.options.points == warp.options.points;
    });
  };
  if (!std::ranges::all_of(kept, is_as_noted)) return {};
  const Result<LayerChange> change = change_since(*warps.notes, layer);
  if (!change) return {.notice = kept.empty() ? "" : change.error().message};
  if (!change->has_moved) return {};
  const auto is_right = [&](const LayerWarp& w) {
    return follows_by_itself(w.options, change->move);
  };
  if (std::ranges::all_of(kept, is_right))
    return warps.lost.empty() ? CatchUp{} : CatchUp{change->move};
  return {change->move,
          message("The layer was {0} after its earlier warps were placed. They have followed it.",
                  change->description)};
}

Result<Document> followed_document(const Options& options, const LayerMove& move) {
  const Result<Reopened> reopened = from_stored(options, move.from);
  if (!reopened) return reopened.error();
  Document document = for_moved_layer(reopened->document, move);
  document.followed = move;
  return document;
}

Ref<GeglBuffer> copy_pixels_following(GimpDrawable* drawable, std::size_t skipped,
                                      const std::optional<LayerMove>& followed) {
  if (!followed) return copy_pixels(drawable, skipped);
  return copy_pixels(drawable, skipped, [&](GimpDrawable* scratch) {
    std::map<std::size_t, FilterEdit> edits;
    for (const std::size_t position : our_filter_positions(scratch)) {
      edits[position] = {moved_options(options_of_filter(scratch, position), *followed),
                         appearance_of_filter(scratch, position)};
    }
    // If the filters cannot be changed, applying the warp will say why.
    std::ignore = edit_filters(scratch, edits);
  });
}

}  // namespace rubbersheet
