#include "dialog/opening.h"

#include "common/owned.h"
#include "editor/page_mode.h"
#include "layer_change.h"
#include "layer_mask.h"
#include "layer_traits.h"
#include "overhang.h"
#include "pass_through.h"
#include "redo_limits.h"
#include "requirements.h"
#include "selection.h"

namespace rubbersheet {
namespace {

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

void reopen_filter(Opening& opening, GimpDrawable* drawable, const LayerWarps& warps) {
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
  const Result<LayerChange> change = change_since(*warps.notes, drawable);
  if (!change) {
    opening.notices.push_back(
        offer_rescaling(change.error().message, warp.options, warps.notes->layer, layer));
    return;
  }
  const Result<Document> followed = followed_document(warp.options, change->move);
  if (change->words.empty() || !followed) return;
  if (has_kept_up(warp.options, change->move)) {
    opening.request.document = *followed;
  } else {
    opening.notices.push_back(
        {message("The layer was {0} after these points were placed, and they did not follow.",
                 change->words),
         translatable("Move the Point_s to Match"), replacing_with(*followed)});
  }
}

// A filter holds what the job came to. This finds again how it is to go on: as a page, or with a
// cut-out free to move, unless that would bring back something that was cut off on purpose.
void resume_job(Opening& opening, GimpDrawable* drawable) {
  // More are no retoucher's, and would be slow to fit.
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

// Someone who has selected another part more likely wants to warp that too, than to move the warp.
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
void offer_restoring(Opening& opening, GimpDrawable* drawable, const LayerWarps& warps) {
  if (!warps.notes || warps.lost.empty()) return;
  const WarpNote& lost = warps.lost.back();
  const Result<Reopened> kept = from_stored(lost.options, rect_of(drawable));
  if (!kept) return;
  Document document = kept->document;
  const Result<LayerChange> change = change_since(*warps.notes, drawable);
  if (change && !change->words.empty()) {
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
  opening.traits = traits_of(drawable, filters_not_beneath(drawable, opening.request));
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
    reopen_filter(opening, drawable, warps);
    resume_job(opening, drawable);
    offer_new_warp(opening);
  }
  offer_restoring(opening, drawable, warps);
  const bool has_beneath =
      filters_of(drawable).size() > filters_not_beneath(drawable, opening.request);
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

GtkWidget* make_notice_bar(Workspace& workspace, const OpeningNotice& notice) {
  GtkWidget* bar = gtk_info_bar_new();
  gtk_info_bar_set_show_close_button(GTK_INFO_BAR(bar), TRUE);
  gtk_container_add(GTK_CONTAINER(gtk_info_bar_get_content_area(GTK_INFO_BAR(bar))),
                    expanding(note(notice.text)));
  if (notice.offer != nullptr)
    gtk_info_bar_add_button(GTK_INFO_BAR(bar), translate(notice.offer), GTK_RESPONSE_APPLY);
  on(bar, "response", [bar, accept = notice.accept, &workspace](int response) {
    if (response == GTK_RESPONSE_APPLY) accept(workspace);
    gtk_widget_hide(bar);
  });
  return bar;
}

}  // namespace rubbersheet
