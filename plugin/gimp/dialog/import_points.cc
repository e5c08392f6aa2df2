#include "dialog/import_points.h"

#include "common/owned.h"
#include "dialog/import_columns.h"
#include "dialog/import_prompts.h"

namespace rubbersheet {
namespace {

bool ask(GtkWidget* beside, GtkWidget* content, const std::function<void()>& accept) {
  const Window dialog = import_dialog(beside, content);
  if (gtk_dialog_run(GTK_DIALOG(dialog.get())) != GTK_RESPONSE_OK) return false;
  accept();
  return true;
}

bool ask_for_records(GtkWidget* beside, const Error& error, Options& options) {
  GtkWidget* box = gtk_combo_box_text_new_with_entry();
  for (const Suggestion& suggestion : error.suggestions) {
    gtk_combo_box_text_append_text(GTK_COMBO_BOX_TEXT(box),
                                   (suggestion.value + "   " + suggestion.meaning).c_str());
  }
  gtk_combo_box_set_active(GTK_COMBO_BOX(box), 0);
  return ask(beside,
             column({note(message("This file describes several images. Choose among them, "
                                  "or type their numbers.")),
                     box}),
             [&] {
               const std::string text =
                   take_string(gtk_combo_box_text_get_active_text(GTK_COMBO_BOX_TEXT(box)));
               options.records = text.substr(0, text.find("   "));
             });
}

bool ask_for_heights(GtkWidget* beside, const Workspace& workspace, const Error& error,
                     Options& options) {
  const auto spin = [](int value) {
    GtkWidget* widget =
        gimp_spin_button_new_with_range(1, find_option("image-height")->range.high, 1);
    gtk_spin_button_set_value(GTK_SPIN_BUTTON(widget), value);
    return widget;
  };
  GtkWidget* source = spin(workspace.layer.height);
  GtkWidget* target =
      spin((workspace.reference() ? workspace.reference()->rect() : workspace.layer).height);
  const std::string reason =
      options.image_height > 0
          ? error.message
          : message("This file counts y from the bottom, so the heights of its images are needed.");
  return ask(beside,
             column({note(reason), labelled(translatable("Source"), source),
                     labelled(translatable("Target"), target)}),
             [&] {
               options.image_height = gtk_spin_button_get_value_as_int(GTK_SPIN_BUTTON(source));
               options.target_height = gtk_spin_button_get_value_as_int(GTK_SPIN_BUTTON(target));
             });
}

bool ask_about_fractions(GtkWidget* beside, Options& options) {
  GtkWidget* scales =
      gtk_check_button_new_with_mnemonic(translate("They are _fractions of the layer’s size"));
  gtk_toggle_button_set_active(GTK_TOGGLE_BUTTON(scales), TRUE);
  return ask(beside, column({note(message("The sources all lie within one pixel.")), scales}), [&] {
    if (gtk_toggle_button_get_active(GTK_TOGGLE_BUTTON(scales)) != FALSE)
      options.points_size = "1x1";
  });
}

// False if the user gives up, or has been shown an error that no answer can mend.
bool ask_for_what_is_missing(GtkWidget* beside, const Workspace& workspace, const Error& error,
                             Options& options) {
  // The targets are asked for only once the sources have been read.
  const PairSide side = options.target_file.empty() ? PairSide::source : PairSide::target;
  if (error.option == "target-file") {
    options.target_file = run_file_dialog(
        file_dialog(beside, translatable("Those Were Sources: Now Choose the Targets"),
                    GTK_FILE_CHOOSER_ACTION_OPEN));
    return !options.target_file.empty();
  }
  if (error.option == "records") return ask_for_records(beside, error, options);
  if (error.option == "image-height") return ask_for_heights(beside, workspace, error, options);
  if (error.option == "columns" && has_columns(options, side))
    return choose_columns(beside, side, options);
  show_problem(beside, without_folders(error.message, options));
  return false;
}

std::optional<PointSet> load_asking(GtkWidget* beside, const Workspace& workspace,
                                    Options& options) {
  for (bool asked_about_fractions = false;;) {
    Result<PointSet> points = load_points(options);
    if (!points) {
      if (!ask_for_what_is_missing(beside, workspace, points.error(), options)) return std::nullopt;
    } else if (could_be_fractions(points->pairs) && !std::exchange(asked_about_fractions, true)) {
      if (!ask_about_fractions(beside, options)) return std::nullopt;
    } else {
      return std::move(*points);
    }
  }
}

std::optional<Import> import_with(GtkWidget* beside, Workspace& workspace, Options options) {
  options.points_size.clear();
  std::optional<PointSet> points = load_asking(beside, workspace, options);
  if (!points) return std::nullopt;
  const Result<Placed> placed = workspace.morphs && workspace.reference()
                                    ? place_points_on_both(points->pairs, options, workspace.layer,
                                                           workspace.reference_rect())
                                    : place_points(points->pairs, options, workspace.layer);
  if (!placed) {
    show_problem(beside, placed.error().message);
    return std::nullopt;
  }
  workspace.state.replace_pairs(placed->pairs);
  if (!could_be_fractions(placed->pairs)) {
    std::ranges::copy(doubts_about(placed->pairs, options, workspace.layer),
                      std::back_inserter(points->notices));
  }
  std::string notices;
  for (const std::string& notice : points->notices)
    notices += (notices.empty() ? "" : "\n\n") + notice;
  if (!notices.empty()) show_problem(beside, without_folders(notices, options), GTK_MESSAGE_INFO);
  const bool is_table =
      has_columns(options, PairSide::source) || has_columns(options, PairSide::target);
  return Import{options, without_folders(points->read_as, options), is_table};
}

}  // namespace

std::optional<Import> import_points(GtkWidget* beside, Workspace& workspace) {
  Options options;
  options.points_file = run_file_dialog(
      file_dialog(beside, translatable("Import Points"), GTK_FILE_CHOOSER_ACTION_OPEN));
  return options.points_file.empty() ? std::nullopt : import_with(beside, workspace, options);
}

std::optional<Import> import_other_columns(GtkWidget* beside, Workspace& workspace,
                                           Options options) {
  for (const PairSide side : {PairSide::source, PairSide::target}) {
    if (has_columns(options, side) && !choose_columns(beside, side, options)) return std::nullopt;
  }
  return import_with(beside, workspace, std::move(options));
}

}  // namespace rubbersheet
