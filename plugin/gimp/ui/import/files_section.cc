// An import tries to load the file, asks for whatever the core says is missing, and tries again.
#include "ui/import/files_section.h"

#include "common/owned.h"
#include "ui/import/prompts.h"
#include "ui/shared/callbacks.h"
#include "ui/shared/widgets.h"

namespace rubbersheet {
namespace {

struct Import {
  /// The files, and the answers about them.
  Options options;
  std::string read_as;
  bool has_columns = false;
};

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
             column({hint_label(message("This file describes several images. Choose among them, "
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
             column({hint_label(reason), labelled(translatable("Source"), source),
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
  return ask(beside, column({hint_label(message("The sources all lie within one pixel.")), scales}),
             [&] {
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

std::optional<Import> import_points(GtkWidget* beside, Workspace& workspace) {
  Options options;
  options.points_file = run_file_dialog(
      file_dialog(beside, translatable("Import Points"), GTK_FILE_CHOOSER_ACTION_OPEN));
  return options.points_file.empty() ? std::nullopt : import_with(beside, workspace, options);
}

// Starts with the choice of columns, for the files of an earlier import.
std::optional<Import> import_other_columns(GtkWidget* beside, Workspace& workspace,
                                           Options options) {
  for (const PairSide side : {PairSide::source, PairSide::target}) {
    if (has_columns(options, side) && !choose_columns(beside, side, options)) return std::nullopt;
  }
  return import_with(beside, workspace, std::move(options));
}

void export_pairs(GtkWidget* beside, const Workspace& workspace) {
  const Window dialog =
      file_dialog(beside, translatable("Export Points"), GTK_FILE_CHOOSER_ACTION_SAVE);
  GtkFileChooser* chooser = GTK_FILE_CHOOSER(dialog.get());
  GtkWidget* formats = choice_box(export_formats());
  gtk_widget_set_size_request(formats, 260, -1);
  const auto format = [=] {
    return static_cast<ExportFormat>(gtk_combo_box_get_active(GTK_COMBO_BOX(formats)));
  };
  on(formats, "changed", [=] {
    const std::string name = take_string(gtk_file_chooser_get_current_name(chooser));
    const bool is_csv = format() == ExportFormat::csv || format() == ExportFormat::bigwarp;
    gtk_file_chooser_set_current_name(
        chooser, (name.substr(0, name.rfind('.')) + (is_csv ? ".csv" : ".txt")).c_str());
  });
  GtkWidget* extra = labelled(translatable("Format"), formats);
  gtk_widget_show_all(extra);
  gtk_file_chooser_set_extra_widget(chooser, extra);
  gtk_file_chooser_set_current_name(chooser, "points.txt");
  const std::string name = run_file_dialog(dialog);
  if (name.empty()) return;

  const Exported exported = export_points(workspace.state.document().pairs, format());
  GError* error = nullptr;
  if (g_file_set_contents(name.c_str(), exported.text.data(), std::ssize(exported.text), &error) ==
      FALSE) {
    show_problem(beside, error->message);
    g_error_free(error);
  } else if (!exported.notice.empty()) {
    show_problem(beside, exported.notice, GTK_MESSAGE_INFO);
  }
}

// Shows how the last import read its files, and a button to choose other columns. Both are hidden
// once the document has other pairs.
class ImportNote {
 public:
  explicit ImportNote(Workspace& workspace) : workspace_(workspace) {}

  GtkWidget* make_widgets() {
    columns_ = button(translatable("Co_lumns…"),
                      translatable("See the table’s first rows, and choose other columns"), [this] {
                        remember(import_other_columns(columns_, workspace_, last_->options));
                      });
    gtk_widget_set_halign(columns_, GTK_ALIGN_START);
    return column({text_, columns_});
  }

  void remember(std::optional<Import> done) {
    if (!done) return;
    last_ = std::move(done);
    pairs_ = workspace_.state.document().pairs;
    gtk_label_set_text(GTK_LABEL(text_), last_->read_as.c_str());
    update();
  }

  void update() {
    const bool is_current = last_ && workspace_.state.document().pairs == pairs_;
    set_shown(text_, is_current);
    set_shown(columns_, is_current && last_->has_columns);
  }

 private:
  Workspace& workspace_;
  GtkWidget* text_ = hint_label();
  GtkWidget* columns_ = nullptr;
  std::optional<Import> last_;
  std::vector<Pair> pairs_;
};

}  // namespace

GtkWidget* make_files_section(Workspace& workspace) {
  const auto imported = std::make_shared<ImportNote>(workspace);
  GtkWidget* below = imported->make_widgets();
  GtkWidget* box = row({});
  gtk_container_add(
      GTK_CONTAINER(box),
      expanding(button(translatable("_Import…"),
                       translatable("Replace the pairs with those in a file: CSV, BigWarp, "
                                    "ImageJ, QGIS, Hugin and others"),
                       [=, &workspace] { imported->remember(import_points(box, workspace)); })));
  GtkWidget* save = button(translatable("_Export…"), translatable("Save the pairs to a file"),
                           [=, &workspace] { export_pairs(box, workspace); });
  gtk_container_add(GTK_CONTAINER(box), expanding(save));
  workspace.watch(kDocument, [=, &workspace] {
    gtk_widget_set_sensitive(save,
                             static_cast<gboolean>(!workspace.state.document().pairs.empty()));
    imported->update();
  });
  return section(translatable("Files"), column({box, below}));
}

}  // namespace rubbersheet
