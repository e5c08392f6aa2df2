// Presets in plain words, then the model and its parameters.
#include "dialog/parts.h"
#include "editor/local_numbers.h"
#include "editor/presets.h"

namespace rubbersheet {
namespace {

int preset_index(const Options& options) {
  const Preset* preset = preset_of(options);
  return static_cast<int>(preset != nullptr ? preset - presets().data() : std::ssize(presets()));
}

GtkWidget* make_preset_chooser(Workspace& workspace) {
  std::vector<Choice> choices;
  for (const Preset& preset : presets()) choices.push_back({"", preset.label});
  choices.push_back({"", translatable("Custom")});
  GtkWidget* box =
      with_tip(choice_box(choices), translatable("Sets the options below for a kind of job"));
  GtkWidget* help = note();
  on(box, "changed", [=, &workspace] {
    const int index = gtk_combo_box_get_active(GTK_COMBO_BOX(box));
    if (index == preset_index(workspace.options()) || index >= std::ssize(presets())) return;
    workspace.state.edit(
        [&](Document& d) { d = presets()[index].applied_to(d, workspace.traits); });
  });
  workspace.watch(kDocument, [=, &workspace] {
    const Preset* preset = preset_of(workspace.options());
    gtk_combo_box_set_active(GTK_COMBO_BOX(box), preset_index(workspace.options()));
    gtk_label_set_text(GTK_LABEL(help), preset != nullptr ? translate(preset->help) : "");
    set_shown(help, preset != nullptr);
  });
  return section(translatable("What for"), column({box, help}));
}

GtkWidget* make_tuning_row(Workspace& workspace) {
  GtkWidget* tune = button(
      translatable("_Auto"),
      translatable(
          "Choose the smoothing and shape with which each pair is best predicted by the others"),
      [&workspace] { workspace.auto_tune(); });
  GtkWidget* chosen = note();
  GtkWidget* line =
      column({row({expanding(make_option_control(workspace, "smoothing")), tune}), chosen});
  workspace.watch(kDocument | kWarp, [=, &workspace] {
    set_shown(line, find_option("tune")->applies(workspace.options()));
    const bool tunes = workspace.options().tune != Tune::none;
    set_shown(chosen, tunes);
    const Warp* warp = workspace.current_warp();
    if (!tunes || warp == nullptr) return;
    const std::string text = warp->shape() > 0
                                 ? message("Chosen for you: smoothing {0}, shape {1} px",
                                           warp->smoothing(), warp->shape())
                                 : message("Chosen for you: smoothing {0}", warp->smoothing());
    gtk_label_set_text(GTK_LABEL(chosen), with_local_numbers(text).c_str());
  });
  return line;
}

GtkWidget* make_choice_note(Workspace& workspace) {
  GtkWidget* chosen = note();
  workspace.watch(kDocument | kWarp, [=, &workspace] {
    set_shown(chosen, workspace.options().model == Model::automatic);
    if (const Warp* warp = workspace.current_warp())
      gtk_label_set_text(
          GTK_LABEL(chosen),
          message("Chosen for you: {0}", with_local_numbers(model_text(warp->options()))).c_str());
  });
  return chosen;
}

}  // namespace

GtkWidget* make_warp_page(Workspace& workspace, const std::string& selection) {
  const auto control = [&](const char* name) { return make_option_control(workspace, name); };
  GtkWidget* more = gtk_expander_new_with_mnemonic(translate("_More"));
  gtk_container_add(GTK_CONTAINER(more),
                    column({control("tune"), control("centres"), control("direction")}));
  return column(
      {make_preset_chooser(workspace), make_page_section(workspace),
       make_selection_section(workspace, selection), control("pin"), control("amount"),
       section(translatable("Details"),
               column({control("model"), make_choice_note(workspace), control("mirror"),
                       control("degree"), control("falloff"), control("spacing"), control("kernel"),
                       control("shape"), control("exponent"), make_tuning_row(workspace),
                       control("affine-part"), control("prevent-folds"), control("reject-outliers"),
                       control("outlier-distance"), more},
                      4))},
      10);
}

}  // namespace rubbersheet
