// The Warp page: presets, the settings for a page and for the selection, and then the model.
#include "editor/analysis.h"
#include "editor/document.h"
#include "editor/page_mode.h"
#include "editor/presets.h"
#include "layer/drawable.h"
#include "ui/panels/panels.h"
#include "ui/shared/callbacks.h"
#include "ui/shared/widgets.h"
#include "ui/shared/workspace.h"

namespace rubbersheet {
namespace {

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
  std::vector<GtkWidget*> parts = make_option_controls(workspace, Section::selection);
  parts.insert(parts.begin(), confine);
  parts.push_back(renew);
  GtkWidget* box = column(parts, 4);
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
  GtkWidget* help = hint_label();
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

GtkWidget* make_tuning_row(Workspace& workspace, GtkWidget* smoothing) {
  GtkWidget* tune = button(
      translatable("_Auto"),
      translatable(
          "Choose the smoothing and shape with which each pair is best predicted by the others"),
      [&workspace] { workspace.auto_tune(); });
  GtkWidget* chosen = hint_label();
  GtkWidget* line = column({row({expanding(smoothing), tune}), chosen});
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
  GtkWidget* chosen = hint_label();
  workspace.watch(kDocument | kWarp, [=, &workspace] {
    set_shown(chosen, workspace.options().model == Model::automatic);
    if (const Warp* warp = workspace.current_warp())
      gtk_label_set_text(
          GTK_LABEL(chosen),
          message("Chosen for you: {0}", with_local_numbers(model_text(warp->options()))).c_str());
  });
  return chosen;
}

// The model and the smoothing each come with a note of what was chosen for the user.
GtkWidget* make_details_section(Workspace& workspace) {
  std::vector<GtkWidget*> parts;
  for (const OptionSpec* spec : options_in(Section::details)) {
    GtkWidget* control = make_option_control(workspace, *spec);
    parts.push_back(spec == find_option("smoothing") ? make_tuning_row(workspace, control)
                                                     : control);
    if (spec == find_option("model")) parts.push_back(make_choice_note(workspace));
  }
  GtkWidget* more = gtk_expander_new_with_mnemonic(translate("_More"));
  gtk_container_add(GTK_CONTAINER(more), column(make_option_controls(workspace, Section::more)));
  parts.push_back(more);
  return section(translatable("Details"), column(parts, 4));
}

}  // namespace

GtkWidget* make_warp_page(Workspace& workspace, const std::string& selection) {
  std::vector<GtkWidget*> parts{make_preset_chooser(workspace), make_page_section(workspace),
                                make_selection_section(workspace, selection)};
  std::ranges::copy(make_option_controls(workspace, Section::main), std::back_inserter(parts));
  parts.push_back(make_details_section(workspace));
  return column(parts, 10);
}

}  // namespace rubbersheet
