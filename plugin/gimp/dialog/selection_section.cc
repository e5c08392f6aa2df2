// Keeping the warp to the selection.
#include "dialog/parts.h"

namespace rubbersheet {

GtkWidget* make_selection_section(Workspace& workspace, const std::string& selection) {
  const auto set_region = [&workspace](const std::string& region) {
    workspace.state.edit([&](Document& document) { document.options.region = region; });
  };
  // A reopened filter's own outline comes back when the switch does.
  const auto last = std::make_shared<std::string>(selection);
  const auto is_stale = std::make_shared<bool>(false);
  GtkWidget* confine = check_button(
      translatable("Only inside the selection"),
      translatable("Move only what was selected, and leave the rest exactly as it is. The filter "
                   "keeps the outline"),
      false, [=, &workspace](bool value) {
        if (value == workspace.options().region.empty()) set_region(value ? *last : "");
      });
  GtkWidget* renew = button(translatable("Use the Present Selection"),
                            translatable("Replace the outline that this warp has kept"),
                            [=] { set_region(selection); });
  GtkWidget* box = column({confine, make_option_control(workspace, "feather"), renew}, 4);
  workspace.watch(kDocument, [=, &workspace] {
    const std::string& region = workspace.options().region;
    if (!region.empty() && region != *last) {
      *last = region;
      *is_stale = !selection.empty() && !is_same_region(region, selection);
    }
    set_shown(renew, !region.empty() && *is_stale);
    gtk_toggle_button_set_active(GTK_TOGGLE_BUTTON(confine),
                                 static_cast<gboolean>(!region.empty()));
    gtk_widget_set_sensitive(confine, static_cast<gboolean>(!last->empty()));
    set_shown(box, !workspace.is_straightening());
  });
  return box;
}

}  // namespace rubbersheet
