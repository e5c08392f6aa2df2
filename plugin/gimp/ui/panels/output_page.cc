// The Output page: how the warp is rendered and applied.
#include "editor/document.h"
#include "filter/apply.h"
#include "filter/stack.h"
#include "layer/drawable.h"
#include "ui/panels/panels.h"
#include "ui/shared/widgets.h"
#include "ui/shared/workspace.h"

namespace rubbersheet {

GtkWidget* make_output_page(Workspace& workspace) {
  GimpDrawable* drawable = workspace.drawable;
  GtkWidget* enlarge =
      check_button(translatable("En_large the layer to fit"),
                   translatable("Keep the parts that move past the layer’s edge"), false,
                   [&workspace](bool value) {
                     if (value == (workspace.options().extent != Extent::input)) return;
                     workspace.state.edit([&](Document& d) { set_enlarging(d.options, value); });
                   });
  workspace.watch(kDocument, [=, &workspace] {
    gtk_toggle_button_set_active(
        GTK_TOGGLE_BUTTON(enlarge),
        static_cast<gboolean>(workspace.options().extent != Extent::input));
    const std::optional<PageSettings>& page = workspace.state.document().page;
    set_shown(enlarge, can_take_filter(drawable) && !(page && page->crops));
  });

  const auto request_switch = [&](bool WarpRequest::* field, const char* label, const char* tip) {
    GtkWidget* button =
        check_button(label, tip, workspace.request().*field, [&workspace, field](bool value) {
          if (value != workspace.request().*field) workspace.change_request(field, value);
        });
    workspace.watch(kView, [=, &workspace] {
      gtk_toggle_button_set_active(GTK_TOGGLE_BUTTON(button),
                                   static_cast<gboolean>(workspace.request().*field));
    });
    return button;
  };
  GtkWidget* merge = request_switch(
      &WarpRequest::merge, translatable("_Merge filter"),
      translatable("Change the pixels for good, instead of adding a filter that can be edited"));
  gtk_widget_set_sensitive(merge,
                           static_cast<gboolean>(can_take_filter(drawable) && can_merge(drawable)));
  GtkWidget* another =
      request_switch(&WarpRequest::new_filter, translatable("Add as a _new filter"),
                     translatable("Keep the layer’s present Rubber Sheet filter, and add another"));
  set_shown(another, find_our_filter(drawable).has_value());
  GtkWidget* mask = request_switch(
      &WarpRequest::warp_mask, translatable("Warp the mask too"),
      translatable("Move the layer’s mask with the warp. That changes its pixels, and is not "
                   "editable"));
  set_shown(mask, mask_of(drawable) != nullptr);

  return column(
      {section(translatable("Layer"), column({enlarge, merge, another, mask}, 2)),
       section(translatable("Pixels"), column(make_option_controls(workspace, Section::pixels)))},
      10);
}

}  // namespace rubbersheet
