// Controls for options, which are made from the rows of the core's table.
#include "editor/document.h"
#include "ui/panels/panels.h"
#include "ui/shared/callbacks.h"
#include "ui/shared/widgets.h"
#include "ui/shared/workspace.h"

namespace rubbersheet {
namespace {

struct Control {
  GtkWidget* widget;
  std::function<void(const Value&)> show;
};

using Setter = std::function<void(const Value&)>;

Control choice_control(const OptionSpec& spec, const Setter& set) {
  GtkWidget* box = choice_box(spec.choices);
  on(box, "changed", [=] { set(gtk_combo_box_get_active(GTK_COMBO_BOX(box))); });
  return {labelled(spec.label, box),
          [=](const Value& v) { gtk_combo_box_set_active(GTK_COMBO_BOX(box), std::get<int>(v)); }};
}

// A row of buttons, so that every choice is one click away.
Control segmented_control(const OptionSpec& spec, const Setter& set) {
  GtkWidget* box = row({}, 0);
  gtk_style_context_add_class(gtk_widget_get_style_context(box), "linked");
  std::vector<GtkWidget*> buttons;
  for (const Choice& choice : spec.choices) {
    GtkWidget* widget = gtk_radio_button_new_with_label_from_widget(
        buttons.empty() ? nullptr : GTK_RADIO_BUTTON(buttons[0]), translate(choice.label));
    g_object_set(widget, "draw-indicator", FALSE, "focus-on-click", FALSE, nullptr);
    on(widget, "toggled", [=, index = static_cast<int>(buttons.size())] {
      if (gtk_toggle_button_get_active(GTK_TOGGLE_BUTTON(widget)) != FALSE) set(index);
    });
    gtk_container_add(GTK_CONTAINER(box), expanding(widget));
    buttons.push_back(widget);
  }
  return {section(spec.label, box), [=](const Value& v) {
            gtk_toggle_button_set_active(GTK_TOGGLE_BUTTON(buttons[std::get<int>(v)]), TRUE);
          }};
}

Control switch_control(const OptionSpec& spec, const Setter& set) {
  GtkWidget* widget = check_button(spec.label, spec.help, false, set);
  return {widget, [=](const Value& v) {
            gtk_toggle_button_set_active(GTK_TOGGLE_BUTTON(widget),
                                         static_cast<gboolean>(std::get<bool>(v)));
          }};
}

Control number_control(const OptionSpec& spec, const Setter& set) {
  const bool whole = std::holds_alternative<int>(spec.default_value());
  const double span = spec.slider.high - spec.slider.low;
  const double step = span > 10 ? 1 : 0.01;
  // The widget makes room for every digit of its limits.
  const double high = std::min(spec.range.high, 1e6);
  GtkAdjustment* adjustment = gtk_adjustment_new(0, spec.range.low, high, step, 10 * step, 0);
  GtkWidget* scale = gimp_spin_scale_new(adjustment, translate(spec.label),
                                         whole       ? 0
                                         : span > 10 ? 1
                                         : span > 1  ? 2
                                                     : 4);
  gimp_spin_scale_set_scale_limits(GIMP_SPIN_SCALE(scale), spec.slider.low, spec.slider.high);
  if (spec.slider.low == 0) gimp_spin_scale_set_gamma(GIMP_SPIN_SCALE(scale), 2.5);
  // The widget rounds what it shows, and reports that as a change when it loses the focus.
  const auto shown = std::make_shared<double>();
  on(adjustment, "value-changed", [=] {
    const double value = gtk_adjustment_get_value(adjustment);
    const int digits = static_cast<int>(gtk_spin_button_get_digits(GTK_SPIN_BUTTON(scale)));
    if (fixed_text(value, digits) != fixed_text(std::min(*shown, high), digits))
      set(whole ? Value(static_cast<int>(std::lround(value))) : Value(value));
  });
  return {scale, [=](const Value& v) {
            *shown = whole ? std::get<int>(v) : std::get<double>(v);
            gtk_adjustment_set_value(adjustment, *shown);
          }};
}

}  // namespace

GtkWidget* make_option_control(Workspace& workspace, const OptionSpec& spec) {
  const Value initial = spec.default_value();
  const bool is_number = spec.choices.empty() && !std::holds_alternative<bool>(initial);
  const Setter set = [&workspace, &spec, is_number](const Value& value) {
    workspace.state.edit([&](Document& document) { spec.set(document.options, value); },
                         is_number ? spec.name : "");
  };
  const Control control = is_number                     ? number_control(spec, set)
                          : spec.choices.empty()        ? switch_control(spec, set)
                          : &spec == find_option("pin") ? segmented_control(spec, set)
                                                        : choice_control(spec, set);
  workspace.watch(kDocument, [&workspace, &spec, control] {
    control.show(spec.get(workspace.options()));
    set_shown(control.widget, spec.applies(workspace.options()));
  });
  return with_tip(control.widget, spec.help);
}

std::vector<const OptionSpec*> options_in(Section section) {
  std::vector<const OptionSpec*> options = options_by_rank();
  std::erase_if(options, [=](const OptionSpec* spec) { return spec->section != section; });
  return options;
}

std::vector<GtkWidget*> make_option_controls(Workspace& workspace, Section section) {
  std::vector<GtkWidget*> controls;
  for (const OptionSpec* spec : options_in(section))
    controls.push_back(make_option_control(workspace, *spec));
  return controls;
}

GtkWidget* make_view_switch(Workspace& workspace, bool ViewSettings::* field, const char* label,
                            const char* tip) {
  GtkWidget* widget =
      check_button(label, tip, workspace.view.*field, [&workspace, field](bool value) {
        if (std::exchange(workspace.view.*field, value) != value) workspace.announce(kView);
      });
  workspace.watch(kView, [=, &workspace] {
    gtk_toggle_button_set_active(GTK_TOGGLE_BUTTON(widget),
                                 static_cast<gboolean>(workspace.view.*field));
  });
  return widget;
}

}  // namespace rubbersheet
