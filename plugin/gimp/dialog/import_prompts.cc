#include "dialog/import_prompts.h"

#include "common/owned.h"

namespace rubbersheet {
namespace {

GtkWindow* window_of(GtkWidget* widget) { return GTK_WINDOW(gtk_widget_get_toplevel(widget)); }

}  // namespace

Window file_dialog(GtkWidget* beside, const char* title, GtkFileChooserAction action) {
  Window dialog(gtk_file_chooser_dialog_new(translate(title), window_of(beside), action,
                                            translate("_Cancel"), GTK_RESPONSE_CANCEL,
                                            translate("_OK"), GTK_RESPONSE_OK, nullptr));
  gtk_dialog_set_default_response(GTK_DIALOG(dialog.get()), GTK_RESPONSE_OK);
  gtk_file_chooser_set_do_overwrite_confirmation(GTK_FILE_CHOOSER(dialog.get()), TRUE);
  return dialog;
}

std::string run_file_dialog(const Window& dialog) {
  const bool chosen = gtk_dialog_run(GTK_DIALOG(dialog.get())) == GTK_RESPONSE_OK;
  gtk_widget_hide(dialog.get());
  return chosen ? take_string(gtk_file_chooser_get_filename(GTK_FILE_CHOOSER(dialog.get()))) : "";
}

Window import_dialog(GtkWidget* beside, GtkWidget* content) {
  Window dialog(gimp_dialog_new(translate("Import Points"), "rubbersheet-import",
                                GTK_WIDGET(window_of(beside)), GTK_DIALOG_MODAL, nullptr, nullptr,
                                translate("_Cancel"), GTK_RESPONSE_CANCEL, translate("_OK"),
                                GTK_RESPONSE_OK, nullptr));
  g_object_set(content, "margin", 12, "width-request", 420, nullptr);
  gtk_container_add(GTK_CONTAINER(gtk_dialog_get_content_area(GTK_DIALOG(dialog.get()))), content);
  gtk_widget_show_all(dialog.get());
  return dialog;
}

std::string without_folders(std::string text, const Options& options) {
  for (const std::string& path : {options.points_file, options.target_file}) {
    const std::string name = take_string(g_path_get_basename(path.c_str()));
    const bool shrinks = name.size() < path.size();
    for (std::size_t at = 0; shrinks && (at = text.find(path + ": ", at)) != text.npos;)
      text.replace(at, path.size(), name);
  }
  return take_string(g_utf8_make_valid(text.c_str(), -1));
}

}  // namespace rubbersheet
