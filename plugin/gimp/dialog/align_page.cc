// Choosing a reference layer, and how to compare with it.
#include "dialog/parts.h"

namespace rubbersheet {

GtkWidget* make_align_page(Workspace& workspace) {
  const auto is_other = [](GimpImage*, GimpItem* item, gpointer own) {
    return static_cast<gboolean>(item != own);
  };
  GtkWidget* layers = with_tip(gimp_layer_combo_box_new(is_other, workspace.drawable, nullptr),
                               translatable("A layer of any open image, to align this one with"));

  GtkWidget* views = column({}, 2);
  GtkWidget* group = nullptr;
  for (const auto& [comparison, label, tip] :
       {std::tuple{Comparison::blended, translatable("_Blended"),
                   translatable("Show the warped layer at half strength over the reference")},
        std::tuple{Comparison::difference, translatable("_Difference"),
                   translatable("Show black where the two agree")},
        std::tuple{Comparison::chequerboard, translatable("Che_querboard"),
                   translatable("Show the two in alternate squares. Lines should run on unbroken")},
        std::tuple{Comparison::side_by_side, translatable("_Side by side"),
                   translatable("Place a pair by clicking the same feature in each")}}) {
    group = with_tip(
        gtk_radio_button_new_with_mnemonic_from_widget(GTK_RADIO_BUTTON(group), translate(label)),
        tip);
    on(group, "toggled", [&workspace, widget = group, chosen = comparison] {
      if (gtk_toggle_button_get_active(GTK_TOGGLE_BUTTON(widget)) == FALSE) return;
      workspace.view.comparison = chosen;
      workspace.view.half_pair.reset();
      workspace.announce(kView);
    });
    gtk_container_add(GTK_CONTAINER(views), group);
  }

  const auto choose = [=, &workspace](bool compares) {
    int id = -1;
    gimp_int_combo_box_get_active(GIMP_INT_COMBO_BOX(layers), &id);
    workspace.set_reference(compares && id > 0 ? gimp_drawable_get_by_id(id) : nullptr);
  };
  GtkWidget* compare =
      check_button(translatable("Compare with a _reference"),
                   translatable("Show another layer with this one"), false, choose);
  on(layers, "changed", [=] {
    const bool compares = gtk_toggle_button_get_active(GTK_TOGGLE_BUTTON(compare)) != FALSE;
    compares ? choose(true) : gtk_toggle_button_set_active(GTK_TOGGLE_BUTTON(compare), TRUE);
  });
  workspace.watch(kView, [=, &workspace] {
    gtk_widget_set_sensitive(views, static_cast<gboolean>(workspace.reference() != nullptr));
  });
  GtkWidget* find = make_find_section(
      workspace, [=] { gtk_toggle_button_set_active(GTK_TOGGLE_BUTTON(compare), TRUE); });
  GtkWidget* brighten = make_view_switch(
      workspace, &ViewSettings::brightened, translatable("Brig_hten dark pictures"),
      translatable("Stretch the brightness in this window only. No layer is changed"));
  return column({section(translatable("Reference layer"), column({compare, layers})), find,
                 section(translatable("View"), column({views, brighten}, 2)),
                 note(message("Side by side, click a feature in one picture, then accept its twin "
                              "with Enter or click it in the other. "
                              "In the other views, drag a feature onto its twin. If Find Points "
                              "fails, place three rough pairs and try it again."))},
                10);
}

}  // namespace rubbersheet
