// The Points page: taking pairs from paths and from files.
#include <ranges>

#include "common/owned.h"
#include "editor/path_pairing.h"
#include "filter/apply.h"
#include "layer/drawable.h"
#include "layer/paths.h"
#include "ui/import/files_section.h"
#include "ui/panels/panels.h"
#include "ui/shared/callbacks.h"
#include "ui/shared/widgets.h"
#include "ui/shared/workspace.h"

namespace rubbersheet {
namespace {

struct PathChoosers {
  GimpDrawable* drawable;
  GtkWidget* pairing;
  GtkWidget* source;
  GtkWidget* target;

  static GimpPath* path_in(GtkWidget* box) {
    int id = -1;
    return gimp_int_combo_box_get_active(GIMP_INT_COMBO_BOX(box), &id) != FALSE && id > 0
               ? gimp_path_get_by_id(id)
               : nullptr;
  }
  static void choose(GtkWidget* box, GimpPath* path) {
    if (path != nullptr)
      gimp_int_combo_box_set_active(GIMP_INT_COMBO_BOX(box), gimp_item_get_id(GIMP_ITEM(path)));
  }
  Pairing mode() const {
    return static_cast<Pairing>(gtk_combo_box_get_active(GTK_COMBO_BOX(pairing)));
  }
  Result<std::vector<Pair>> pairs() const {
    return pairs_from_paths(drawable, mode(), path_in(source), path_in(target));
  }
};

GtkWidget* path_box(GimpImage* image, const char* tip) {
  const auto of_image = [](GimpImage* owner, GimpItem*, gpointer wanted) {
    return static_cast<gboolean>(owner == wanted);
  };
  return with_tip(gimp_path_combo_box_new(of_image, image, nullptr), tip);
}

// A new path goes on top of the list, and people draw the source first.
void guess(const PathChoosers& choosers, std::vector<GimpPath*> paths) {
  if (paths.empty()) return;
  const auto is_called = [](GimpPath* path, const char* word) {
    return take_string(g_utf8_casefold(name_of(path).c_str(), -1)).find(word) != std::string::npos;
  };
  GimpPath* source = paths[paths.size() > 1 ? 1 : 0];
  GimpPath* target = paths[0];
  for (GimpPath* path : std::views::reverse(paths)) {
    if (is_called(path, "source")) source = path;
    if (is_called(path, "target")) target = path;
  }
  if (source == target && paths.size() > 1) target = paths[source == paths[0] ? 1 : 0];
  PathChoosers::choose(choosers.source, source);
  PathChoosers::choose(choosers.target, target);
  const auto works = [&](Pairing pairing) {
    return static_cast<bool>(pairs_from_paths(choosers.drawable, pairing, source, target));
  };
  const Pairing pairing = paths.size() == 1                                    ? Pairing::arrows
                          : !works(Pairing::anchors) && works(Pairing::curves) ? Pairing::curves
                                                                               : Pairing::anchors;
  gtk_combo_box_set_active(GTK_COMBO_BOX(choosers.pairing), static_cast<int>(pairing));
}

GtkWidget* make_paths_section(Workspace& workspace) {
  GimpImage* image = gimp_item_get_image(GIMP_ITEM(workspace.drawable));
  const std::vector<GimpPath*> paths = take_array(gimp_image_get_paths(image));
  GtkWidget* write = check_button(
      translatable("Sa_ve the points as paths"),
      translatable("On OK, add a source path and a target path to the image"), false,
      [&workspace](bool value) { workspace.change_request(&WarpRequest::write_paths, value); });
  if (paths.empty()) {
    return section(
        translatable("Paths"),
        column({hint_label(message("This image has no paths. Points can also come from two paths "
                                   "with matching anchors, or from one path of arrows.")),
                write}));
  }
  const PathChoosers choosers{
      workspace.drawable, with_tip(choice_box(kPairings), translatable("How paths make pairs")),
      path_box(image, translatable("The path that marks the points to move")),
      path_box(image, translatable("The path that marks where they should go"))};
  guess(choosers, paths);
  GtkWidget* swap = button(
      translatable("S_wap"), translatable("Exchange the source path and the target path"), [=] {
        GimpPath* source = PathChoosers::path_in(choosers.source);
        PathChoosers::choose(choosers.source, PathChoosers::path_in(choosers.target));
        PathChoosers::choose(choosers.target, source);
      });
  GtkWidget* use =
      button(translatable("_Use These Paths"),
             translatable("Replace the pairs with those that the paths describe"), [=, &workspace] {
               if (auto pairs = choosers.pairs()) workspace.state.replace_pairs(std::move(*pairs));
             });
  GtkWidget* target_row = labelled(translatable("Target"), choosers.target);
  GtkWidget* count = hint_label();
  const auto recount = [=] {
    const Result<std::vector<Pair>> pairs = choosers.pairs();
    gtk_label_set_text(
        GTK_LABEL(count),
        (pairs ? counted("{0} pair", "{0} pairs", pairs->size()) : pairs.error().message).c_str());
    gtk_widget_set_sensitive(use, static_cast<gboolean>(static_cast<bool>(pairs)));
    for (GtkWidget* widget : {target_row, swap})
      set_shown(widget, choosers.mode() != Pairing::arrows);
  };
  for (GtkWidget* box : {choosers.pairing, choosers.source, choosers.target})
    on(box, "changed", recount);
  recount();
  return section(translatable("Paths"),
                 column({labelled(translatable("Pairing"), choosers.pairing),
                         labelled(translatable("Source"), choosers.source), target_row, count,
                         row({swap, expanding(use)}), write}));
}

}  // namespace

GtkWidget* make_points_page(Workspace& workspace) {
  return column({make_paths_section(workspace), make_files_section(workspace)}, 10);
}

}  // namespace rubbersheet
