// The pairs, the error and any fold; or the progress of slow work.
#include "dialog/parts.h"

namespace rubbersheet {
namespace {

// Quick fits come and go with every move of the pointer, and must not make anything flicker.
void show_progress_when_slow(Workspace& workspace, GtkWidget* box, GtkWidget* bar) {
  struct Watch {
    Workspace& workspace;
    GtkWidget* box;
    GtkWidget* bar;
    int busy_ticks = 0;
  };
  auto* watch = new Watch{workspace, box, bar};
  const auto tick = [](gpointer data) -> gboolean {
    Watch& w = *static_cast<Watch*>(data);
    w.busy_ticks = w.workspace.is_busy() ? w.busy_ticks + 1 : 0;
    set_shown(w.box, w.busy_ticks > 3);
    gtk_progress_bar_set_fraction(GTK_PROGRESS_BAR(w.bar), w.workspace.progress());
    return G_SOURCE_CONTINUE;
  };
  const guint timer = g_timeout_add_full(G_PRIORITY_DEFAULT, 100, tick, watch,
                                         [](gpointer data) { delete static_cast<Watch*>(data); });
  on(box, "destroy", [timer] { g_source_remove(timer); });
  workspace.watch(kWarp, [watch] {
    if (watch->busy_ticks <= 3) watch->busy_ticks = 0;
  });
  set_shown(box, false);
}

}  // namespace

GtkWidget* make_status_line(Workspace& workspace) {
  GtkWidget* icon = gtk_image_new_from_icon_name(GIMP_ICON_DIALOG_WARNING, GTK_ICON_SIZE_MENU);
  GtkWidget* label = gtk_label_new("");
  g_object_set(label, "xalign", 0.0, "ellipsize", PANGO_ELLIPSIZE_END, "wrap", TRUE, "lines", 2,
               "max-width-chars", 30, nullptr);
  GtkWidget* unfold =
      button(translatable("_Prevent Folds"), find_option("prevent-folds")->help, [&workspace] {
        workspace.state.edit([](Document& document) { document.options.prevent_folds = true; });
      });
  GtkWidget* bar = gtk_progress_bar_new();
  gtk_widget_set_valign(bar, GTK_ALIGN_CENTER);
  GtkWidget* busy = row({bar, button(translatable("S_top"), translatable("Give up on this fit"),
                                     [&workspace] { workspace.stop(); })});
  show_progress_when_slow(workspace, busy, bar);

  workspace.watch(kDocument | kReports | kPictures, [=, &workspace] {
    const Analysis& analysis = workspace.analysis();
    const std::string text = status_text(workspace.state.document(), analysis, workspace.aligns());
    gtk_label_set_text(GTK_LABEL(label), text.c_str());
    gtk_widget_set_tooltip_text(label, text.c_str());
    const bool awaits_corners =
        workspace.is_straightening() && workspace.state.document().pairs.size() < 4;
    set_shown(icon, (analysis.error && !awaits_corners) || analysis.has_folds());
    set_shown(unfold, analysis.has_folds() && !workspace.options().prevent_folds &&
                          find_option("prevent-folds")->applies(workspace.options()));
  });
  GtkWidget* line = row({icon, expanding(label), unfold, busy});
  // Tall enough for two lines or a button, so that the canvas does not resize under a drag.
  gtk_widget_set_size_request(line, -1, 40);
  gtk_widget_set_valign(unfold, GTK_ALIGN_CENTER);
  gtk_widget_set_valign(busy, GTK_ALIGN_CENTER);
  return line;
}

}  // namespace rubbersheet
