#include "ui/import/prompts.h"

#include <array>

#include "common/owned.h"
#include "ui/shared/callbacks.h"

namespace rubbersheet {
namespace {

GtkWindow* window_of(GtkWidget* widget) { return GTK_WINDOW(gtk_widget_get_toplevel(widget)); }

constexpr auto kSourceMeanings = std::to_array<Choice>({
    {"", translatable("Not used")},
    {"name", translatable("Name")},
    {"sx", translatable("Source x")},
    {"sy", translatable("Source y")},
    {"tx", translatable("Target x")},
    {"ty", translatable("Target y")},
});
constexpr std::array kTargetMeanings{kSourceMeanings[0], kSourceMeanings[1], kSourceMeanings[4],
                                     kSourceMeanings[5]};
/// Indices into both lists of meanings.
constexpr int kNameMeaning = 1;
constexpr int kFirstCoordinate = 2;

constexpr auto kTargetUnits = std::to_array<Choice>({
    {"", translatable("As the file suggests")},
    {"pixels", translatable("Pixels")},
    {"map", translatable("Map units")},
    {"degrees", translatable("Degrees")},
});

// The sources' file is looked at alone, for it may turn out to hold the pairs.
Options for_side(Options options, PairSide side) {
  if (side == PairSide::source) options.target_file.clear();
  return options;
}

class ColumnChooser {
 public:
  ColumnChooser(Options options, PairSide side, TablePreview preview)
      : options_(std::move(options)), side_(side), preview_(std::move(preview)) {}

  /// The new value of Options::columns.
  std::optional<std::string> run(GtkWidget* beside) {
    const std::string& file =
        side_ == PairSide::source ? options_.points_file : options_.target_file;
    const std::string reason = preview_.doubt.empty()
                                   ? message("choose the columns that hold the points.")
                                   : preview_.doubt;
    first_line_ = gimp_spin_button_new_with_range(1, 1e6, 1);
    gtk_spin_button_set_value(GTK_SPIN_BUTTON(first_line_), preview_.first_line);
    for (std::size_t i = 1; i < kTargetUnits.size(); ++i) {
      if (options_.columns.find(units_setting(i)) != std::string::npos)
        gtk_combo_box_set_active(GTK_COMBO_BOX(units_), static_cast<int>(i));
    }
    GtkWidget* settings = row({gtk_label_new(translate("First line of points")), first_line_,
                               gtk_label_new(translate("Targets’ units")), expanding(units_)});
    gtk_widget_set_margin_end(first_line_, 12);
    const Window dialog =
        import_dialog(beside, column({hint_label(without_folders(file + ": " + reason, options_)),
                                      make_table(), settings, outcome_},
                                     12));
    dialog_ = GTK_DIALOG(dialog.get());
    gtk_widget_grab_focus(meanings_.front());
    on(first_line_, "value-changed", [this] { update(); });
    on(units_, "changed", [this] { update(); });
    for (GtkWidget* box : meanings_) on(box, "changed", [this] { update(); });
    update();
    const bool accepted = gtk_dialog_run(dialog_) == GTK_RESPONSE_OK;
    dialog_ = nullptr;
    return accepted ? columns() : std::nullopt;
  }

 private:
  static std::string units_setting(std::size_t i) {
    return std::string(",units=") + kTargetUnits[i].name;
  }
  static int chosen_in(GtkWidget* box) { return gtk_combo_box_get_active(GTK_COMBO_BOX(box)); }
  int first_line() const { return gtk_spin_button_get_value_as_int(GTK_SPIN_BUTTON(first_line_)); }

  GtkWidget* make_meaning(std::size_t column) const {
    GtkWidget* box = gtk_combo_box_text_new();
    for (const Choice& choice :
         side_ == PairSide::source ? std::span<const Choice>(kSourceMeanings) : kTargetMeanings)
      gtk_combo_box_text_append_text(GTK_COMBO_BOX_TEXT(box), translate(choice.label));
    const auto found = std::ranges::find(preview_.coordinates, column);
    const auto place = static_cast<int>(found - preview_.coordinates.begin());
    const bool fits =
        found != preview_.coordinates.end() && (side_ == PairSide::source || place < 2);
    gtk_combo_box_set_active(GTK_COMBO_BOX(box), fits ? kFirstCoordinate + place
                                                 : preview_.name == column ? kNameMeaning
                                                                           : 0);
    atk_object_set_name(gtk_widget_get_accessible(box), message("Column {0}", column + 1).c_str());
    return box;
  }

  GtkWidget* make_table() {
    GtkWidget* grid = gtk_grid_new();
    g_object_set(grid, "column-spacing", 6, "row-spacing", 4, "margin-bottom", 4, nullptr);
    for (std::size_t i = 0; i < preview_.rows.front().cells.size(); ++i) {
      meanings_.push_back(make_meaning(i));
      gtk_grid_attach(GTK_GRID(grid), meanings_.back(), static_cast<int>(i) + 1, 0, 1, 1);
    }
    int top = 0;
    for (const PreviewRow& shown : preview_.rows) {
      GtkWidget* number = gtk_label_new(std::to_string(shown.line).c_str());
      gtk_widget_set_sensitive(number, FALSE);
      gtk_grid_attach(GTK_GRID(grid), number, 0, ++top, 1, 1);
      int left = 0;
      for (const std::string& text : shown.cells) {
        GtkWidget* cell = gtk_label_new(text.c_str());
        g_object_set(cell, "xalign", 0.0, "margin-start", 8, "ellipsize", PANGO_ELLIPSIZE_END,
                     "max-width-chars", 10, nullptr);
        gtk_grid_attach(GTK_GRID(grid), cell, ++left, top, 1, 1);
        cells_.emplace_back(shown.line, cell);
      }
    }
    constexpr int kWidest = 1000;
    GtkWidget* scroller = gtk_scrolled_window_new(nullptr, nullptr);
    g_object_set(scroller, "vscrollbar-policy", GTK_POLICY_NEVER, "overlay-scrolling", FALSE,
                 "propagate-natural-width", TRUE, "min-content-width", 560, "max-content-width",
                 kWidest, nullptr);
    gtk_container_add(GTK_CONTAINER(scroller), grid);
    return scroller;
  }

  bool repeats_a_meaning() const {
    return std::ranges::any_of(meanings_, [&](GtkWidget* box) {
      return chosen_in(box) > 0 && std::ranges::count(meanings_, chosen_in(box), chosen_in) > 1;
    });
  }

  /// The number of the column that has this meaning, counted from 1. Empty if none has.
  std::string column_that_is(int meaning) const {
    const auto found = std::ranges::find(meanings_, meaning, chosen_in);
    return found == meanings_.end() ? "" : std::to_string(found - meanings_.begin() + 1);
  }

  std::optional<std::string> columns() const {
    std::array<std::string, 4> numbers;
    for (int i = 0; i < 4; ++i) numbers[i] = column_that_is(kFirstCoordinate + i);
    if (numbers[0].empty() || numbers[1].empty() || numbers[2].empty() != numbers[3].empty())
      return std::nullopt;
    std::string own = numbers[0] + ',' + numbers[1];
    if (!numbers[2].empty()) own += ',' + numbers[2] + ',' + numbers[3];
    const std::string name = column_that_is(kNameMeaning);
    if (!name.empty() || preview_.name) own += ",name=" + name;
    own += ",from=" + std::to_string(first_line());
    if (chosen_in(units_) > 0) own += units_setting(chosen_in(units_));
    const std::string& old = options_.columns;
    const std::size_t parting = std::min(old.find(';'), old.size());
    return side_ == PairSide::source ? own + ';' + old.substr(std::min(parting + 1, old.size()))
                                     : old.substr(0, parting) + ';' + own;
  }

  // The text to show, and whether the choice can be accepted.
  std::pair<std::string, bool> outcome() const {
    if (repeats_a_meaning()) return {message("Two columns have the same meaning."), false};
    const std::optional<std::string> chosen = columns();
    if (!chosen && side_ == PairSide::target)
      return {message("Choose the columns of x and y."), false};
    if (!chosen) {
      return {
          message(
              "Choose the sources’ x and y, and the targets’ unless those are in another file."),
          false};
    }
    Options options = options_;
    options.columns = *chosen;
    const Result<PointSet> points = load_points(options);
    if (points)
      return {points->read_as + ' ' + counted("{0} pair", "{0} pairs", points->pairs.size()) + '.',
              true};
    if (points.error().option == "target-file")
      return {message("These are one image’s points. The targets come from a second file."), true};
    return {points.error().message.substr(0, points.error().message.find('\n')), false};
  }

  void update() {
    if (dialog_ == nullptr) return;
    for (const auto& [line, cell] : cells_) {
      gimp_label_set_attributes(GTK_LABEL(cell), PANGO_ATTR_WEIGHT,
                                line < first_line() ? PANGO_WEIGHT_BOLD : PANGO_WEIGHT_NORMAL, -1);
    }
    const auto [text, is_usable] = outcome();
    gtk_label_set_text(GTK_LABEL(outcome_), without_folders(text, options_).c_str());
    gtk_dialog_set_response_sensitive(dialog_, GTK_RESPONSE_OK, static_cast<gboolean>(is_usable));
  }

  Options options_;
  PairSide side_;
  TablePreview preview_;
  GtkDialog* dialog_ = nullptr;
  std::vector<GtkWidget*> meanings_;
  /// The table's cells, each with its line in the file.
  std::vector<std::pair<int, GtkWidget*>> cells_;
  GtkWidget* first_line_ = nullptr;
  GtkWidget* units_ = choice_box(kTargetUnits);
  GtkWidget* outcome_ = hint_label();
};

std::optional<TablePreview> preview_of(const Options& options, PairSide side) {
  const Result<TablePreview> preview = preview_table(for_side(options, side), side);
  const bool has_cells = preview && !preview->rows.empty() && !preview->rows.front().cells.empty();
  return has_cells ? std::optional(*preview) : std::nullopt;
}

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

bool has_columns(const Options& options, PairSide side) {
  return preview_of(options, side).has_value();
}

bool choose_columns(GtkWidget* beside, PairSide side, Options& options) {
  std::optional<TablePreview> preview = preview_of(options, side);
  if (!preview) return false;
  const std::optional<std::string> columns =
      ColumnChooser(for_side(options, side), side, std::move(*preview)).run(beside);
  if (!columns) return false;
  options.columns = *columns;
  if (load_points(for_side(options, PairSide::source))) options.target_file.clear();
  return true;
}

}  // namespace rubbersheet
