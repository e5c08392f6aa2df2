// The table of pairs, in step with the canvas.
#include "common/owned.h"
#include "editor/analysis.h"
#include "editor/document.h"
#include "ui/panels/panels.h"
#include "ui/shared/callbacks.h"
#include "ui/shared/widgets.h"
#include "ui/shared/workspace.h"

namespace rubbersheet {
namespace {

enum Column {
  kOn,
  kNumber,
  kName,
  kSourceX,
  kSourceY,
  kTargetX,
  kTargetY,
  kResidual,
  kLeftOut,
  kRemark,
  kColumns
};

// Sorts below every real value, and shows as nothing.
constexpr double kBlank = -1e300;

struct RowValues {
  bool on;
  std::string name;
  std::array<double, kRemark - kSourceX> numbers;
  std::string remark;

  friend bool operator==(const RowValues&, const RowValues&) = default;
};

std::string clash_remark() { return "▲ " + message("clash"); }
std::string outlier_remark() { return "✕ " + message("outlier"); }

RowValues values_of(const Workspace& workspace, std::size_t i) {
  const Pair& pair = workspace.state.document().pairs[i];
  const Analysis& analysis = workspace.analysis();
  static const PairReport none;
  const bool known = analysis.pairs && !analysis.error && i < analysis.pairs->rows.size();
  const PairReport& report = known ? analysis.pairs->rows[i] : none;
  const Point source = pair.has_source ? pair.source : Point{kBlank, kBlank};
  const Point target = pair.has_target ? pair.target : Point{kBlank, kBlank};
  return {pair.enabled,
          pair.name,
          {source.x, source.y, target.x, target.y, report.residual.value_or(kBlank),
           report.leave_one_out.value_or(kBlank)},
          analysis.is_at_fault(i) ? clash_remark()
          : report.outlier        ? outlier_remark()
                                  : ""};
}

void set_coordinate(Pair& pair, int column, double value) {
  const bool is_source = column <= kSourceY;
  bool& placed = is_source ? pair.has_source : pair.has_target;
  Point& point = is_source ? pair.source : pair.target;
  if (!std::exchange(placed, true)) point = is_source ? pair.target : pair.source;
  (column == kSourceX || column == kTargetX ? point.x : point.y) = value;
}

class PairTable {
 public:
  explicit PairTable(Workspace& workspace)
      : workspace_(workspace),
        store_(gtk_list_store_new(kColumns, G_TYPE_BOOLEAN, G_TYPE_INT, G_TYPE_STRING,
                                  G_TYPE_DOUBLE, G_TYPE_DOUBLE, G_TYPE_DOUBLE, G_TYPE_DOUBLE,
                                  G_TYPE_DOUBLE, G_TYPE_DOUBLE, G_TYPE_STRING)),
        view_(GTK_TREE_VIEW(gtk_tree_view_new_with_model(model()))) {
    gtk_tree_view_set_enable_search(view_, FALSE);
    add_columns();
    // Otherwise GTK lays out the text of every row, which for thousands takes seconds.
    gtk_tree_view_set_fixed_height_mode(view_, TRUE);
    gtk_tree_selection_set_mode(gtk_tree_view_get_selection(view_), GTK_SELECTION_MULTIPLE);
    on(gtk_tree_view_get_selection(view_), "changed", [this] {
      if (!updating_) take_selection();
    });
    on(view_, "key-press-event", [this](GdkEventKey* event) -> gboolean {
      if (event->keyval != GDK_KEY_Delete) return FALSE;
      workspace_.state.remove_selected();
      return TRUE;
    });
    // Closing the window empties the view, which is no change of selection.
    on(view_, "destroy", [this] { updating_ = true; });
    workspace_.watch(kDocument | kReports | kView | kPictures, [this] { update_rows(); });
    workspace_.watch(kSelection | kView, [this] { update_selection(); });
  }

  GtkWidget* widget() const { return GTK_WIDGET(view_); }

 private:
  GtkTreeModel* model() const { return GTK_TREE_MODEL(store_.get()); }

  std::size_t index_at(GtkTreeIter iter) const {
    int number = 0;
    gtk_tree_model_get(model(), &iter, kNumber, &number, -1);
    return number - 1;
  }

  void edit_at(const char* path, const std::function<void(Pair&)>& change) {
    GtkTreeIter iter;
    if (gtk_tree_model_get_iter_from_string(model(), &iter, path) == FALSE) return;
    workspace_.state.edit([&](Document& document) { change(document.pairs.at(index_at(iter))); });
  }

  // Switching a selected row switches all the selected rows.
  void switch_at(const char* path) {
    GtkTreeIter iter;
    if (gtk_tree_model_get_iter_from_string(model(), &iter, path) == FALSE) return;
    if (workspace_.state.is_selected(index_at(iter))) return workspace_.state.switch_selected();
    edit_at(path, [](Pair& pair) { pair.enabled = !pair.enabled; });
  }

  GtkTreeViewColumn* add_column(Column id, const char* title, const char* tip,
                                GtkCellRenderer* cell, const char* attribute) {
    GtkTreeViewColumn* column =
        gtk_tree_view_column_new_with_attributes(translate(title), cell, attribute, id, nullptr);
    gtk_tree_view_column_set_sort_column_id(column, id);
    gtk_tree_view_column_set_sizing(column, GTK_TREE_VIEW_COLUMN_FIXED);
    gtk_tree_view_append_column(view_, column);
    with_tip(gtk_tree_view_column_get_button(column), tip);
    return column;
  }

  int width_of(const std::string& text) const {
    const Ref<PangoLayout> layout(gtk_widget_create_pango_layout(widget(), text.c_str()));
    PangoRectangle size;
    pango_layout_get_pixel_extents(layout.get(), nullptr, &size);
    return size.width;
  }

  // Only the first row is measured, so each cell is told how wide the others may be.
  GtkCellRenderer* text_cell(const char* widest) const {
    constexpr int kPadding = 6;
    GtkCellRenderer* cell = gtk_cell_renderer_text_new();
    gtk_cell_renderer_set_fixed_size(cell, width_of(widest) + kPadding, -1);
    return cell;
  }

  // Remarks are rare, and a small screen has no room to spare for them.
  void make_room_for_remarks() {
    const bool any =
        std::ranges::any_of(rows_, [](const auto& r) { return !r.second.remark.empty(); });
    const int remark = std::max(width_of(clash_remark()), width_of(outlier_remark()));
    const int width = any ? width_of("0000000") + remark * 5 / 4 : -1;  // They are bold.
    GtkTreeViewColumn* column = gtk_tree_view_get_column(view_, kNumber);
    if (gtk_tree_view_column_get_fixed_width(column) != width)
      gtk_tree_view_column_set_fixed_width(column, width);
  }

  void add_number_column(Column id, const char* title, const char* tip) {
    GtkCellRenderer* cell = text_cell("00000.00");
    g_object_set(cell, "xalign", 1.0, "editable", static_cast<gboolean>(id < kResidual), nullptr);
    const auto format = [](GtkTreeViewColumn*, GtkCellRenderer* renderer, GtkTreeModel* rows,
                           GtkTreeIter* iter, gpointer which) {
      double value = 0;
      gtk_tree_model_get(rows, iter, GPOINTER_TO_INT(which), &value, -1);
      const Owned<char> text(value == kBlank ? g_strdup("") : g_strdup_printf("%.2f", value));
      g_object_set(renderer, "text", text.get(), nullptr);
    };
    gtk_tree_view_column_set_cell_data_func(add_column(id, title, tip, cell, nullptr), cell, format,
                                            GINT_TO_POINTER(id), nullptr);
    on(cell, "edited", [this, id](char* path, char* typed) {
      std::string text = g_strstrip(take_string(g_strdup(typed)).data());
      std::ranges::replace(text, ',', '.');
      const std::optional<double> value = parse_number(text);
      if (value && std::isfinite(*value))
        edit_at(path, [&](Pair& pair) { set_coordinate(pair, id, *value); });
    });
  }

  void add_columns() {
    GtkCellRenderer* toggle = gtk_cell_renderer_toggle_new();
    on(toggle, "toggled", [this](char* path) { switch_at(path); });
    add_column(kOn, translatable("On"), translatable("A pair that is off is kept but not used"),
               toggle, "active");
    GtkTreeViewColumn* number = add_column(
        kNumber, translatable("Pair"), translatable("Its number on the picture and in messages"),
        text_cell("00000"), "text");
    GtkCellRenderer* remark = gtk_cell_renderer_text_new();
    g_object_set(remark, "weight", PANGO_WEIGHT_BOLD, nullptr);
    gtk_tree_view_column_pack_start(number, remark, TRUE);
    gtk_tree_view_column_add_attribute(number, remark, "text", kRemark);
    GtkCellRenderer* name = gtk_cell_renderer_text_new();
    g_object_set(name, "editable", TRUE, "ellipsize", PANGO_ELLIPSIZE_END, "single-paragraph-mode",
                 TRUE, nullptr);
    on(name, "edited",
       [this](char* path, char* text) { edit_at(path, [&](Pair& pair) { pair.name = text; }); });
    g_object_set(add_column(kName, translatable("Name"), translatable("Click a cell to edit it"),
                            name, "text"),
                 "resizable", TRUE, "min-width", 90, nullptr);
    add_number_column(kSourceX, translatable("Source x"),
                      translatable("Where the point is in the layer"));
    add_number_column(kSourceY, translatable("Source y"),
                      translatable("Where the point is in the layer"));
    add_number_column(kTargetX, translatable("Target x"), translatable("Where the point goes"));
    add_number_column(kTargetY, translatable("Target y"), translatable("Where the point goes"));
    add_number_column(kResidual, translatable("Residual"),
                      translatable("How far the warp misses this pair, in pixels"));
    add_number_column(kLeftOut, translatable("Leave-one-out"),
                      translatable("How far a warp without this pair would miss it. A large value "
                                   "marks a slip, or a big move"));
  }

  // Only rows that differ are touched, since this runs at every step of a drag.
  void update_rows() {
    if (!workspace_.view.table) return;
    for (const Column error : {kResidual, kLeftOut}) {
      gtk_tree_view_column_set_visible(gtk_tree_view_get_column(view_, error),
                                       static_cast<gboolean>(workspace_.aligns()));
    }
    updating_ = true;
    const std::size_t count = workspace_.state.document().pairs.size();
    // A sorted store moves a row at each change, at a cost that grows with their number.
    GtkTreeSortable* sortable = GTK_TREE_SORTABLE(store_.get());
    int sorted_by = 0;
    GtkSortType order{};
    const bool sorted = gtk_tree_sortable_get_sort_column_id(sortable, &sorted_by, &order) != FALSE;
    if (rows_.size() != count) shown_selection_.reset();
    if (sorted)
      gtk_tree_sortable_set_sort_column_id(sortable, GTK_TREE_SORTABLE_UNSORTED_SORT_COLUMN_ID,
                                           order);
    for (; rows_.size() > count; rows_.pop_back())
      gtk_list_store_remove(store_.get(), &rows_.back().first);
    for (std::size_t i = 0; i < count; ++i) {
      const RowValues v = values_of(workspace_, i);
      if (i < rows_.size() && rows_[i].second == v) continue;
      if (i == rows_.size()) gtk_list_store_insert(store_.get(), &rows_.emplace_back().first, -1);
      rows_[i].second = v;
      gtk_list_store_set(store_.get(), &rows_[i].first, kOn, static_cast<gboolean>(v.on), kNumber,
                         static_cast<int>(i + 1), kName, v.name.c_str(), kSourceX, v.numbers[0],
                         kSourceY, v.numbers[1], kTargetX, v.numbers[2], kTargetY, v.numbers[3],
                         kResidual, v.numbers[4], kLeftOut, v.numbers[5], kRemark, v.remark.c_str(),
                         -1);
    }
    if (sorted) gtk_tree_sortable_set_sort_column_id(sortable, sorted_by, order);
    make_room_for_remarks();
    updating_ = false;
  }

  void take_selection() {
    shown_selection_.emplace();
    const auto add = [](GtkTreeModel*, GtkTreePath*, GtkTreeIter* iter, gpointer data) {
      auto* table = static_cast<PairTable*>(data);
      shielded([&] { table->shown_selection_->push_back(table->index_at(*iter)); });
    };
    gtk_tree_selection_selected_foreach(gtk_tree_view_get_selection(view_), add, this);
    std::ranges::sort(*shown_selection_);
    workspace_.state.select_many(*shown_selection_);
  }

  void update_selection() {
    const std::vector<std::size_t>& selected = workspace_.state.selection();
    if (!workspace_.view.table || shown_selection_ == selected) return;
    shown_selection_ = selected;
    updating_ = true;
    GtkTreeSelection* selection = gtk_tree_view_get_selection(view_);
    gtk_tree_selection_unselect_all(selection);
    for (const std::size_t i : selected) gtk_tree_selection_select_iter(selection, &rows_[i].first);
    if (!selected.empty()) {
      GtkTreePath* path = gtk_tree_model_get_path(model(), &rows_[selected[0]].first);
      gtk_tree_view_scroll_to_cell(view_, path, nullptr, FALSE, 0, 0);
      gtk_tree_path_free(path);
    }
    updating_ = false;
  }

  Workspace& workspace_;
  Ref<GtkListStore> store_;
  GtkTreeView* view_;
  /// By pair, whatever the sorting.
  std::vector<std::pair<GtkTreeIter, RowValues>> rows_;
  /// The pairs whose rows are selected, if that is known.
  std::optional<std::vector<std::size_t>> shown_selection_;
  bool updating_ = false;
};

}  // namespace

GtkWidget* make_pair_table(Workspace& workspace) {
  auto* table = new PairTable(workspace);
  GtkWidget* scroller = gtk_scrolled_window_new(nullptr, nullptr);
  g_object_set_data_full(G_OBJECT(scroller), "pair-table", table,
                         [](gpointer data) { delete static_cast<PairTable*>(data); });
  g_object_set(scroller, "shadow-type", GTK_SHADOW_IN, "height-request", 116, nullptr);
  gtk_container_add(GTK_CONTAINER(scroller), table->widget());
  return scroller;
}

}  // namespace rubbersheet
