// Importing and exporting point files.
#include "common/owned.h"
#include "dialog/parts.h"

namespace rubbersheet {
namespace {

GtkWindow* window_of(GtkWidget* widget) { return GTK_WINDOW(gtk_widget_get_toplevel(widget)); }

Window file_dialog(GtkWidget* beside, const char* title, GtkFileChooserAction action) {
  Window dialog(gtk_file_chooser_dialog_new(translate(title), window_of(beside), action,
                                            translate("_Cancel"), GTK_RESPONSE_CANCEL,
                                            translate("_OK"), GTK_RESPONSE_OK, nullptr));
  gtk_dialog_set_default_response(GTK_DIALOG(dialog.get()), GTK_RESPONSE_OK);
  gtk_file_chooser_set_do_overwrite_confirmation(GTK_FILE_CHOOSER(dialog.get()), TRUE);
  return dialog;
}

// Empty if the user cancels.
std::string run_file_dialog(const Window& dialog) {
  const bool chosen = gtk_dialog_run(GTK_DIALOG(dialog.get())) == GTK_RESPONSE_OK;
  gtk_widget_hide(dialog.get());
  return chosen ? take_string(gtk_file_chooser_get_filename(GTK_FILE_CHOOSER(dialog.get()))) : "";
}

bool ask(GtkWidget* beside, GtkWidget* content, const std::function<void()>& accept) {
  const Window dialog(gimp_dialog_new(translate("Import Points"), "rubbersheet-import",
                                      GTK_WIDGET(window_of(beside)), GTK_DIALOG_MODAL, nullptr,
                                      nullptr, translate("_Cancel"), GTK_RESPONSE_CANCEL,
                                      translate("_OK"), GTK_RESPONSE_OK, nullptr));
  g_object_set(content, "margin", 12, "width-request", 420, nullptr);
  gtk_container_add(GTK_CONTAINER(gtk_dialog_get_content_area(GTK_DIALOG(dialog.get()))), content);
  gtk_widget_show_all(dialog.get());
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
             column({note(message("This file describes several images. Choose a source and a "
                                  "target, or type their numbers.")),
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

// Asks for whatever the file turns out to need.
void import_points(GtkWidget* beside, Workspace& workspace) {
  Options options;
  options.points_file = run_file_dialog(
      file_dialog(beside, translatable("Import Points"), GTK_FILE_CHOOSER_ACTION_OPEN));
  for (bool goes_on = !options.points_file.empty(); goes_on;) {
    Result<PointSet> points = load_points(options);
    if (points) {
      workspace.state.replace_pairs(std::move(points->pairs));
      std::string notices;
      for (const std::string& notice : points->notices)
        notices += (notices.empty() ? "" : "\n\n") + notice;
      if (!notices.empty()) show_problem(beside, notices, GTK_MESSAGE_INFO);
      return;
    }
    const Error& error = points.error();
    if (error.option == "target-file") {
      options.target_file = run_file_dialog(
          file_dialog(beside, translatable("Those Were Sources: Now Choose the Targets"),
                      GTK_FILE_CHOOSER_ACTION_OPEN));
      goes_on = !options.target_file.empty();
    } else if (error.option == "records") {
      goes_on = ask_for_records(beside, error, options);
    } else if (error.option == "image-height") {
      goes_on = ask_for_heights(beside, workspace, error, options);
    } else {
      return show_problem(beside, error.message);
    }
  }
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

}  // namespace

GtkWidget* make_files_section(Workspace& workspace) {
  GtkWidget* box = row({});
  gtk_container_add(
      GTK_CONTAINER(box),
      expanding(button(translatable("_Import…"),
                       translatable("Replace the pairs with those in a file: CSV, BigWarp, "
                                    "ImageJ, QGIS, Hugin and others"),
                       [=, &workspace] { import_points(box, workspace); })));
  GtkWidget* save = button(translatable("_Export…"), translatable("Save the pairs to a file"),
                           [=, &workspace] { export_pairs(box, workspace); });
  gtk_container_add(GTK_CONTAINER(box), expanding(save));
  workspace.watch(kDocument, [=, &workspace] {
    gtk_widget_set_sensitive(save,
                             static_cast<gboolean>(!workspace.state.document().pairs.empty()));
  });
  return section(translatable("Files"), box);
}

}  // namespace rubbersheet
