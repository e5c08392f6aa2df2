// The Align page: choosing a reference layer, comparing with it, and Find Points, which searches
// for pairs on a worker thread.
#include "common/option_values.h"
#include "common/owned.h"
#include "editor/analysis.h"
#include "editor/document.h"
#include "editor/errors.h"
#include "editor/latest_worker.h"
#include "editor/presets.h"
#include "ui/canvas/marks.h"
#include "ui/panels/panels.h"
#include "ui/preview/image.h"
#include "ui/preview/paint.h"
#include "ui/shared/callbacks.h"
#include "ui/shared/widgets.h"
#include "ui/shared/workspace.h"

namespace rubbersheet {
namespace {

struct SearchRequest {
  std::shared_ptr<PreviewImage> layer;
  std::shared_ptr<PreviewImage> reference;
  Point reference_corner;
  Subject subject;
  std::vector<Pair> kept;
};

// Both ends of its pairs are in the layer's plane. `goes_on` gets the fraction done of all steps.
Result<Matching> match_previews(const SearchRequest& request,
                                const std::function<bool(double)>& goes_on) {
  const auto step = [&](int number) {
    return FitContext{
        .progress = [&, number](double done) { return goes_on((number + done) / 3); }};
  };
  const Result<Features> source = request.layer->features(request.subject, {}, step(0));
  if (!source)
    return make_error(source.error().code, message("This layer: {0}", source.error().message));
  const Result<Features> target =
      request.reference->features(request.subject, request.reference_corner, step(1));
  if (!target)
    return make_error(target.error().code, message("The reference: {0}", target.error().message));
  return find_more_pairs(*source, *target, request.kept, step(2));
}

class FindSection {
 public:
  FindSection(Workspace& workspace, std::function<void()> choose_reference)
      : workspace_(workspace),
        choose_reference_(std::move(choose_reference)),
        subject_(with_tip(choice_box(subjects()), subject_spec().help)),
        find_(button(translatable("F_ind Points"),
                     translatable("Add pairs by comparing this layer with the reference. It starts "
                                  "from the pairs that are there, and keeps them"),
                     [this] { start(); })),
        bar_(expanding(gtk_progress_bar_new())),
        busy_(row({bar_, button(translatable("S_top"), translatable("Give up the search"),
                                [this] { finish(message("The search was stopped.")); })})),
        outcome_(hint_label()),
        warning_text_(expanding(gtk_label_new(""))),
        warning_(row(
            {gtk_image_new_from_icon_name(GIMP_ICON_DIALOG_WARNING, GTK_ICON_SIZE_LARGE_TOOLBAR),
             warning_text_})) {
    g_object_set(warning_text_, "xalign", 0.0, "wrap", TRUE, "max-width-chars", 30, nullptr);
    // In the morph's window, Import is beside it and has that key.
    if (workspace_.morphs) {
      gtk_button_set_label(GTK_BUTTON(find_),
                           take_string(gimp_strip_uline(translate("F_ind Points"))).c_str());
    }
    on(subject_, "changed", [this] {
      workspace_.view.subject =
          static_cast<Subject>(gtk_combo_box_get_active(GTK_COMBO_BOX(subject_)));
    });
    gtk_widget_set_valign(bar_, GTK_ALIGN_CENTER);
    // What was found, or is being searched for, holds only for the pictures that it began with.
    workspace_.watch(kPictures, [this] { finish(""); });
    workspace_.watch(kDocument, [this] {
      set_shown(outcome_, !workspace_.state.document().pairs.empty() &&
                              *gtk_label_get_text(GTK_LABEL(outcome_)) != '\0');
      set_shown(warning_, !workspace_.state.document().pairs.empty() && workspace_.search_warned);
    });
  }

  GtkWidget* make_widget() const {
    return section(
        translatable("Match by content"),
        column({labelled(subject_spec().label, subject_), find_, busy_, warning_, outcome_}));
  }

 private:
  void show(bool searching, const std::string& outcome) {
    workspace_.searching = searching;
    set_shown(find_, !searching);
    set_shown(busy_, searching);
    gtk_progress_bar_set_fraction(GTK_PROGRESS_BAR(bar_), 0);
    gtk_label_set_text(GTK_LABEL(outcome_), with_local_numbers(outcome).c_str());
    set_shown(outcome_, !outcome.empty());
    warn({});
  }

  void start() {
    if (!workspace_.reference()) choose_reference_();
    if (!workspace_.reference())
      return finish(message("There is no other layer. Open the picture to align this one with."));
    const SearchRequest request{workspace_.pixels(), workspace_.reference(),
                                workspace_.reference_corner(), workspace_.view.subject,
                                workspace_.state.document().pairs};
    const unsigned number = ++search_;
    worker_.submit(
        [=, this](const LatestWorker::Ticket& ticket) { search(request, number, ticket); },
        [=, this](const Error& error) {
          if (number == search_) receive(error);
        });
    show(true, "");
  }

  // Runs on the worker's thread.
  void search(const SearchRequest& request, unsigned number, const LatestWorker::Ticket& ticket) {
    const auto reply = [&](const std::function<void()>& deliver) {
      ticket.reply([=, this] {
        if (number == search_) deliver();
      });
    };
    int shown = 0;
    const Result<Matching> matching = match_previews(request, [&](double done) {
      if (const int percent = static_cast<int>(100 * done); percent > shown) {
        shown = percent;
        reply([=, this] { gtk_progress_bar_set_fraction(GTK_PROGRESS_BAR(bar_), done); });
      }
      return ticket.is_latest();
    });
    reply([=, this] { receive(matching); });
  }

  void receive(const Result<Matching>& matching) {
    if (!matching) {
      finish("");
      return warn({&matching.error().message, 1});
    }
    workspace_.view.pending_pair.reset();
    // So many arrows, all across the picture, would hide it.
    if (std::ssize(matching->pairs) > kFewPins) workspace_.view.arrows = false;
    workspace_.state.select(std::nullopt);
    // Pairs may have been edited during the search, so it is the present ones that are kept.
    const std::size_t kept = workspace_.state.document().pairs.size();
    workspace_.state.edit([&](Document& document) {
      if (!is_alignment(document) && document.options.abyss_policy == Abyss::clamp)
        document.options.abyss_policy = Abyss::none;
      document.pairs = kept_and_new(document.pairs, matching->pairs);
      document.options =
          aligned_document({}, workspace_.layer, workspace_.reference_rect(), document.options)
              .options;
    });
    workspace_.announce(kView);
    std::string outcome = summary_of(*matching);
    if (kept > 0) outcome += " " + summary_of_kept(kept, workspace_.state.document().pairs.size());
    finish(outcome);
    warn(matching->notices);
  }

  void warn(std::span<const std::string> notices) {
    std::string text;
    for (const std::string& notice : notices) text += (text.empty() ? "" : "\n") + notice;
    gtk_label_set_text(GTK_LABEL(warning_text_), with_local_numbers(text).c_str());
    workspace_.search_warned = !notices.empty();
    set_shown(warning_, workspace_.search_warned);
  }

  void finish(const std::string& outcome) {
    ++search_;
    worker_.stop();
    show(false, outcome);
  }

  Workspace& workspace_;
  std::function<void()> choose_reference_;
  GtkWidget* subject_;
  GtkWidget* find_;
  GtkWidget* bar_;
  GtkWidget* busy_;
  GtkWidget* outcome_;
  GtkWidget* warning_text_;
  GtkWidget* warning_;
  /// Counts the searches, so that replies from one that was stopped are dropped.
  unsigned search_ = 0;
  LatestWorker worker_{post_to_main_loop};
};

}  // namespace

GtkWidget* make_find_section(Workspace& workspace, std::function<void()> choose_reference) {
  auto* finder = new FindSection(workspace, std::move(choose_reference));
  GtkWidget* widget = finder->make_widget();
  g_object_set_data_full(G_OBJECT(widget), "find-section", finder,
                         [](gpointer data) { delete static_cast<FindSection*>(data); });
  return widget;
}

GtkWidget* make_align_page(Workspace& workspace) {
  const auto is_other = [](GimpImage*, GimpItem* item, gpointer own) {
    return static_cast<gboolean>(item != own);
  };
  GtkWidget* layers = with_tip(gimp_layer_combo_box_new(is_other, workspace.drawable, nullptr),
                               translatable("A layer of any open image, to align this one with"));

  GtkWidget* views = column({}, 2);
  GtkWidget* group = nullptr;
  for (const auto& [comparison, label, tip] :
       {std::tuple{Comparison::blended, translatable("_Blended"),
                   translatable("Show the warped layer at half strength over the reference")},
        std::tuple{Comparison::difference, translatable("_Difference"),
                   translatable("Show black where the two agree")},
        std::tuple{Comparison::chequerboard, translatable("Che_querboard"),
                   translatable("Show the two in alternate squares. Lines should run on unbroken")},
        std::tuple{Comparison::side_by_side, translatable("_Side by side"),
                   translatable("Place a pair by clicking the same feature in each")}}) {
    group = with_tip(
        gtk_radio_button_new_with_mnemonic_from_widget(GTK_RADIO_BUTTON(group), translate(label)),
        tip);
    on(group, "toggled", [&workspace, widget = group, chosen = comparison] {
      if (gtk_toggle_button_get_active(GTK_TOGGLE_BUTTON(widget)) == FALSE) return;
      workspace.view.comparison = chosen;
      workspace.view.pending_pair.reset();
      workspace.announce(kView);
    });
    gtk_container_add(GTK_CONTAINER(views), group);
  }

  const auto choose = [=, &workspace](bool compares) {
    int id = -1;
    gimp_int_combo_box_get_active(GIMP_INT_COMBO_BOX(layers), &id);
    workspace.set_reference(compares && id > 0 ? gimp_drawable_get_by_id(id) : nullptr);
  };
  GtkWidget* compare =
      check_button(translatable("Compare with a _reference"),
                   translatable("Show another layer with this one"), false, choose);
  on(layers, "changed", [=] {
    const bool compares = gtk_toggle_button_get_active(GTK_TOGGLE_BUTTON(compare)) != FALSE;
    compares ? choose(true) : gtk_toggle_button_set_active(GTK_TOGGLE_BUTTON(compare), TRUE);
  });
  workspace.watch(kView, [=, &workspace] {
    gtk_widget_set_sensitive(views, static_cast<gboolean>(workspace.reference() != nullptr));
  });
  GtkWidget* find = make_find_section(
      workspace, [=] { gtk_toggle_button_set_active(GTK_TOGGLE_BUTTON(compare), TRUE); });
  GtkWidget* brighten = make_view_switch(
      workspace, &ViewSettings::brightened, translatable("Brig_hten dark pictures"),
      translatable("Stretch the brightness in this window only. No layer is changed"));
  return column(
      {section(translatable("Reference layer"), column({compare, layers})), find,
       section(translatable("View"), column({views, brighten}, 2)),
       hint_label(message("Side by side, click a feature in one picture, then accept its twin "
                          "with Enter or click it in the other. "
                          "In the other views, drag a feature onto its twin. If Find Points "
                          "fails, place three rough pairs and try it again."))},
      10);
}

}  // namespace rubbersheet
