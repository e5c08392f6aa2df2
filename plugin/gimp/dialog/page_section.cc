// The paper and the crop of a page that is being straightened.
#include "canvas_crop.h"
#include "dialog/parts.h"
#include "editor/page_mode.h"

namespace rubbersheet {

GtkWidget* make_page_section(Workspace& workspace) {
  const auto change = [&workspace](auto PageSettings::* field, auto value) {
    workspace.state.edit([&](Document& document) {
      if (document.page) *document.page.*field = value;
    });
  };
  std::vector<Choice> choices;
  for (const Paper& paper : papers()) choices.push_back({"", paper.label});
  GtkWidget* paper =
      with_tip(choice_box(choices), translatable("The page’s proportions. They are measured from "
                                                 "the perspective, unless you know them"));
  on(paper, "changed",
     [=] { change(&PageSettings::paper, gtk_combo_box_get_active(GTK_COMBO_BOX(paper))); });
  GtkWidget* crop = check_button(
      translatable("Crop to the page"),
      owns_canvas(workspace.drawable)
          ? translatable("Fit the canvas to the page. The layer keeps all its pixels")
          : translatable("Hide the rest of this layer. The canvas stays, for the other layers"),
      true, [=](bool value) { change(&PageSettings::crops, value); });
  set_shown(crop, workspace.traits.can_crop);
  GtkWidget* settings = column({labelled(translatable("Paper"), paper), crop});
  GtkWidget* start =
      button(translatable("Start from Four Corners"),
             translatable("Remove all pairs, and click the page’s corners"), [&workspace] {
               workspace.state.edit([&](Document& document) {
                 document.pairs.clear();
                 document.options.region.clear();
                 document.page =
                     PageSettings{.picture = workspace.layer, .crops = workspace.traits.can_crop};
               });
             });
  GtkWidget* box = column({settings, start});
  workspace.watch(kDocument, [=, &workspace] {
    const Document& document = workspace.state.document();
    set_shown(box, document.options.model == Model::perspective);
    set_shown(settings, is_straightening(document));
    set_shown(start, !is_straightening(document));
    if (!document.page) return;
    gtk_combo_box_set_active(GTK_COMBO_BOX(paper), static_cast<int>(document.page->paper));
    gtk_toggle_button_set_active(GTK_TOGGLE_BUTTON(crop),
                                 static_cast<gboolean>(document.page->crops));
  });
  return box;
}

}  // namespace rubbersheet
