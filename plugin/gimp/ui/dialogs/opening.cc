#include "ui/dialogs/opening.h"

#include "common/buffers.h"
#include "editor/page_mode.h"
#include "filter/notes.h"
#include "filter/stack.h"
#include "filter/warps.h"
#include "filter/workarounds.h"
#include "layer/drawable.h"
#include "layer/neighbours.h"
#include "layer/overhang.h"
#include "layer/pixels.h"
#include "layer/selection.h"

namespace rubbersheet {
namespace {

// A photograph stays one with a rounded corner, or a speck erased at its edge.
bool has_solid_border(GeglBuffer* pixels) {
  constexpr double kLeastShare = 0.9;
  const Rect all = to_rect(*gegl_buffer_get_extent(pixels));
  const BufferSource source(pixels, working_format(nullptr), 1);
  double solid = 0;
  for (const Rect& edge : {Rect{0, 0, all.width, 1}, Rect{0, all.height - 1, all.width, 1},
                           Rect{0, 0, 1, all.height}, Rect{all.width - 1, 0, 1, all.height}}) {
    std::vector<std::array<float, 4>> line(std::size_t{1} * edge.width * edge.height);
    source.read(edge, line.front().data(), edge.width);
    solid += std::ranges::count_if(line, [](const auto& pixel) { return pixel[3] > 0.5F; });
  }
  return solid >= kLeastShare * 2 * (all.width + all.height);
}

bool is_patch(GimpDrawable* layer) {
  const Rect own = rect_of(layer);
  return gimp_drawable_has_alpha(layer) != FALSE && hull(own, canvas_around(layer)) != own &&
         !neighbours_of(layer).below.empty();
}

// `pixels` are those that the warp will read. A cut-out has a border that is partly transparent, or
// is a patch: a layer with alpha that covers only a part of the layers below.
LayerTraits traits_of(GimpDrawable* drawable, GeglBuffer* pixels) {
  if (!can_take_filter(drawable))
    return {.rect = rect_of(drawable), .is_cut_out = false, .can_grow = false, .can_crop = false};
  return {.rect = rect_of(drawable),
          .is_cut_out = is_patch(drawable) || !has_solid_border(pixels),
          .can_grow = !can_resize(drawable) || static_cast<bool>(check_position_free(drawable))};
}

std::function<void(Workspace&)> replacing_with(Document document) {
  return [document = std::move(document)](Workspace& workspace) {
    workspace.state.edit([&](Document& edited) { edited = document; });
  };
}

// With no thumbnail to go by, only the user knows whether another size comes from scaling.
OpeningNotice offer_rescaling(std::string text, const Options& stored, const Rect& was,
                              const Rect& layer) {
  const Result<Document> scaled = followed_document(stored, {was, layer, stretch_onto(was, layer)});
  const bool scales_itself = !stored.points_size.empty() && same_proportions(was, layer);
  if (!scaled || was == layer || scales_itself) return {std::move(text)};
  return {std::move(text), translatable("Rescale the Point_s"), replacing_with(*scaled)};
}

void reopen_filter(Opening& opening, GimpDrawable* drawable, const LayerWarps& warps,
                   GeglBuffer* own_pixels) {
  const Rect layer = rect_of(drawable);
  const LayerWarp& warp = warps.present.front();
  const Result<Reopened> reopened = from_stored(warp.options, layer);
  if (!reopened) {
    opening.request.new_filter = true;
    opening.notices.push_back(
        {message("The layer’s Rubber Sheet filter cannot be read, so it is left as it is: {0}",
                 reopened.error().message)});
    return;
  }
  opening.request.document = reopened->document;
  opening.request.warp_mask = warp.of_mask.has_value();

  if (!warps.notes || !warp.is_noted) {
    const Rect was = reopened->layer.value_or(layer);
    if (was == layer) return;
    opening.notices.push_back(offer_rescaling(
        message("The layer was {0} × {1} when these points were placed, and is now {2} × {3}.",
                was.width, was.height, layer.width, layer.height),
        warp.options, was, layer));
    return;
  }
  const Result<LayerChange> change = change_since(*warps.notes, drawable, own_pixels);
  if (!change) {
    opening.notices.push_back(
        offer_rescaling(change.error().message, warp.options, warps.notes->layer, layer));
    return;
  }
  const Result<Document> followed = followed_document(warp.options, change->move);
  if (!change->has_moved || !followed) return;
  if (follows_by_itself(warp.options, change->move)) {
    opening.request.document = *followed;
  } else {
    opening.notices.push_back(
        {message("The layer was {0} after these points were placed, and they did not follow.",
                 change->description),
         translatable("Move the Point_s to Match"), replacing_with(*followed)});
  }
}

// A filter stores only the resulting warp. This infers how editing should go on: as a page, or as a
// cut-out whose layer may grow, unless growing would bring back a part that was cut off on purpose.
void restore_job_settings(Opening& opening, GimpDrawable* drawable) {
  // More pairs than this were not placed by hand, and would be slow to fit.
  constexpr std::size_t kMostPins = 500;
  Document& document = opening.request.document;
  const LayerTraits& traits = opening.traits;
  document.page = page_settings_of(document, traits.rect);
  if (!traits.is_cut_out || !traits.can_grow || document.page || is_alignment(document) ||
      document.pairs.size() > kMostPins || document.options.abyss_policy != Abyss::none)
    return;
  WarpRequest freed = opening.request;
  freed.document.options.extent = Extent::fit;
  const bool is_custom = document.options.extent == Extent::custom;
  if (is_custom ? !can_resize(drawable) : !enlarges_layer(drawable, freed))
    document.options.extent = Extent::fit;
}

// A user who has selected another part probably wants a second warp there, so that is offered.
void offer_new_warp(Opening& opening) {
  const std::string& selection = opening.fresh.options.region;
  if (selection.empty() || is_same_region(selection, opening.request.document.options.region))
    return;
  opening.notices.push_back(
      {message("This is the layer’s present warp, which was not made for this selection."),
       translatable("Add a _New Warp in the Selection"),
       [fresh = opening.fresh](Workspace& workspace) {
         workspace.start_from(fresh);
         workspace.change_request(&WarpRequest::new_filter, true);
       }});
}

// Several are restored one by one, from the lowest up.
void offer_restoring(Opening& opening, GimpDrawable* drawable, const LayerWarps& warps,
                     GeglBuffer* own_pixels) {
  if (!warps.notes || warps.lost.empty()) return;
  const WarpNote& lost = warps.lost.back();
  const Result<Reopened> kept = from_stored(lost.options, rect_of(drawable));
  if (!kept) return;
  Document document = kept->document;
  const Result<LayerChange> change = change_since(*warps.notes, drawable, own_pixels);
  if (change && change->has_moved) {
    if (const Result<Document> followed = followed_document(lost.options, change->move))
      document = *followed;
  }
  opening.notices.push_back(
      {message("This layer had a warp that was removed, merged, or lost when the file was opened "
               "without Rubbersheet."),
       translatable("_Restore Its Points"),
       [replace = replacing_with(document), adds = !warps.present.empty()](Workspace& workspace) {
         replace(workspace);
         workspace.change_request(&WarpRequest::restores, true);
         workspace.change_request(&WarpRequest::new_filter, adds);
       }});
}

}  // namespace

Opening opening_for(GimpDrawable* drawable, const Options& last) {
  Opening opening{{.document = {}, .merge = !can_take_filter(drawable), .is_reviewed = true}};
  const std::size_t skipped = filters_not_beneath(drawable, opening.request);
  // Fetching a layer from GIMP is slow, so this copy serves for all that it can.
  opening.pixels = std::make_shared<PreviewImage>(copy_pixels(drawable, skipped));
  GeglBuffer* own_pixels =
      filters_of(drawable).size() <= skipped ? opening.pixels->buffer() : nullptr;
  opening.traits = traits_of(drawable, opening.pixels->buffer());
  opening.fresh = presets()[0].applied_to({}, opening.traits);
  if (const Result<std::string> selection = selected_region(drawable)) {
    opening.fresh.options.region = *selection;
  } else {
    opening.notices.push_back(
        {message("The selection is not used. {0}", selection.error().message)});
  }
  opening.request.document = opening.fresh;
  opening.request.document.options.sampler = last.sampler;
  const LayerWarps warps = read_warps(drawable);
  if (!warps.present.empty()) {
    reopen_filter(opening, drawable, warps, own_pixels);
    restore_job_settings(opening, drawable);
    offer_new_warp(opening);
  }
  offer_restoring(opening, drawable, warps, own_pixels);
  const bool has_beneath =
      filters_of(drawable).size() > filters_not_beneath(drawable, opening.request);
  if (filters_not_beneath(drawable, opening.request) != skipped ||
      (has_beneath && opening.request.document.followed))
    opening.pixels.reset();
  const std::string on_redo = find_our_filter(drawable) > 0U ? redo_of_copy_notice(drawable)
                              : has_beneath                  ? redo_order_notice(drawable)
                                                             : "";
  for (const std::string& text :
       {on_redo, pass_through_notice(drawable), overhang_notice(drawable)}) {
    if (!text.empty()) opening.notices.push_back({text});
  }
  if (mask_of(drawable) != nullptr && !opening.request.warp_mask) {
    opening.notices.push_back(
        {message(
             "The layer’s mask does not follow the warp. It can be warped too, but that changes "
             "its pixels, and is not editable."),
         translatable("Warp the Mas_k Too"),
         [](Workspace& workspace) { workspace.change_request(&WarpRequest::warp_mask, true); }});
  }
  return opening;
}

}  // namespace rubbersheet
