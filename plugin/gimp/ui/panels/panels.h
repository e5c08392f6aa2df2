// The pages and controls beside the canvas, and the table below it. Each watches the workspace,
// which must outlive its events.
#pragma once

#include <gtk/gtk.h>

#include "ui/shared/workspace.h"

namespace rubbersheet {

GtkWidget* make_pair_table(Workspace& workspace);

/// `selection` is the image's, as a region.
GtkWidget* make_warp_page(Workspace& workspace, const std::string& selection);
GtkWidget* make_points_page(Workspace& workspace);
GtkWidget* make_align_page(Workspace& workspace);
/// `choose_reference` is called when there is none to search in.
GtkWidget* make_find_section(Workspace& workspace, std::function<void()> choose_reference);
GtkWidget* make_output_page(Workspace& workspace);

/// A control for an option that is a choice, a switch or a number. It shows only while the option
/// applies.
GtkWidget* make_option_control(Workspace& workspace, const OptionSpec& spec);
/// The options that the core's table assigns to a section of the editor, in the order of their
/// ranks.
std::vector<const OptionSpec*> options_in(Section section);
/// A control for each of those. So a new option needs only its row in that table.
std::vector<GtkWidget*> make_option_controls(Workspace& workspace, Section section);
/// A check button for one of the view's settings.
GtkWidget* make_view_switch(Workspace& workspace, bool ViewSettings::* field, const char* label,
                            const char* tip);

}  // namespace rubbersheet
