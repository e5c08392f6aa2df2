// The small dialog of Align Layers by Content.
#include "common/option_values.h"
#include "ui/dialogs/dialogs.h"
#include "ui/shared/callbacks.h"
#include "ui/shared/widgets.h"

namespace rubbersheet {

std::optional<AlignChoice> run_align_dialog(std::span<GimpDrawable* const> layers,
                                            const AlignChoice& offered) {
  gimp_ui_init("rubbersheet-gimp");
  const Window window(gimp_dialog_new(
      translate("Align Layers by Content"), "rubbersheet-align", nullptr, {}, nullptr, nullptr,
      translate("_Cancel"), GTK_RESPONSE_CANCEL, translate("_OK"), GTK_RESPONSE_OK, nullptr));
  GtkDialog* dialog = GTK_DIALOG(window.get());
  gimp_window_set_transient(GTK_WINDOW(dialog));
  gtk_dialog_set_default_response(dialog, GTK_RESPONSE_OK);

  GtkWidget* references = with_tip(gimp_layer_combo_box_new(nullptr, nullptr, nullptr),
                                   translatable("A layer of any open image. It stays as it is"));
  if (offered.reference != nullptr) {
    gimp_int_combo_box_set_active(GIMP_INT_COMBO_BOX(references),
                                  gimp_item_get_id(GIMP_ITEM(offered.reference)));
  }
  const auto reference = [=] {
    int id = -1;
    gimp_int_combo_box_get_active(GIMP_INT_COMBO_BOX(references), &id);
    return gimp_layer_get_by_id(id);
  };
  GtkWidget* subject = with_tip(choice_box(subjects()), subject_spec().help);
  gtk_combo_box_set_active(GTK_COMBO_BOX(subject), static_cast<int>(offered.subject));

  GtkWidget* plan = hint_label();
  const auto show_plan = [=] {
    const std::size_t count =
        layers.size() - std::ranges::count(layers, GIMP_DRAWABLE(reference()));
    const std::string text =
        count == 0
            ? message("Select the layers to align, and choose another as the reference.")
            : counted("{0} layer gets a Rubber Sheet filter, in place of any that it has.",
                      "{0} layers get a Rubber Sheet filter, in place of any that they have.",
                      count);
    gtk_label_set_text(GTK_LABEL(plan), text.c_str());
    gtk_dialog_set_response_sensitive(dialog, GTK_RESPONSE_OK, static_cast<gboolean>(count > 0));
  };
  on(references, "changed", show_plan);
  show_plan();

  GtkWidget* content = column({section(translatable("Reference layer"), references),
                               section(subject_spec().label, subject), plan},
                              10);
  g_object_set(content, "margin", 12, "width-request", 380, nullptr);
  gtk_container_add(GTK_CONTAINER(gtk_dialog_get_content_area(dialog)), content);
  gtk_widget_show_all(window.get());
  if (gimp_dialog_run(GIMP_DIALOG(dialog)) != GTK_RESPONSE_OK) return std::nullopt;
  const AlignChoice choice{reference(),
                           static_cast<Subject>(gtk_combo_box_get_active(GTK_COMBO_BOX(subject)))};
  // No main loop runs after this, so the window would stay on the screen throughout the work.
  gtk_widget_hide(window.get());
  gdk_display_flush(gtk_widget_get_display(window.get()));
  return choice;
}

}  // namespace rubbersheet
