// Importing and exporting point files.
#include "common/owned.h"
#include "dialog/import_points.h"
#include "dialog/import_prompts.h"
#include "dialog/parts.h"

namespace rubbersheet {
namespace {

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

// What the last import took its files for, and the way back to its columns. Both go once the
// document has other pairs.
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
  GtkWidget* text_ = note();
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
