// Find Points: pairs between the layer and its reference, searched for off the interface thread.
#include "common/option_values.h"
#include "dialog/parts.h"
#include "dialog/pins.h"
#include "layer_pixels.h"

namespace rubbersheet {
namespace {

// `goes_on` gets the fraction done of all three steps.
Result<Matching> match_previews(const PreviewImage& layer, const PreviewImage& reference,
                                Subject subject, const std::function<bool(double)>& goes_on) {
  const auto step = [&](int number) {
    return FitContext{
        .progress = [&, number](double done) { return goes_on((number + done) / 3); }};
  };
  const Result<Features> source = features_of(layer.buffer(), subject, step(0));
  if (!source) return Error{message("This layer: {0}", source.error().message)};
  const Result<Features> target = features_of(reference.buffer(), subject, step(1));
  if (!target) return Error{message("The reference: {0}", target.error().message)};
  return find_pairs(*source, *target, step(2));
}

class FindSection {
 public:
  FindSection(Workspace& workspace, std::function<void()> choose_reference)
      : workspace_(workspace),
        choose_reference_(std::move(choose_reference)),
        subject_(with_tip(choice_box(subjects()), subject_spec().help)),
        find_(button(translatable("F_ind Points"),
                     translatable("Replace the pairs with those found by comparing this layer with "
                                  "the reference"),
                     [this] { start(); })),
        bar_(expanding(gtk_progress_bar_new())),
        busy_(row({bar_, button(translatable("S_top"), translatable("Give up the search"),
                                [this] { finish(message("The search was stopped.")); })})),
        outcome_(note()) {
    gtk_widget_set_valign(bar_, GTK_ALIGN_CENTER);
    // What was found, or is being searched for, holds only for the pictures that it began with.
    workspace_.watch(kPictures, [this] { finish(""); });
    workspace_.watch(kDocument, [this] {
      set_shown(outcome_, !workspace_.state.document().pairs.empty() &&
                              *gtk_label_get_text(GTK_LABEL(outcome_)) != '\0');
    });
  }

  GtkWidget* make_widget() const {
    return section(translatable("Match by content"),
                   column({labelled(subject_spec().label, subject_), find_, busy_, outcome_}));
  }

 private:
  void show(bool searching, const std::string& outcome) {
    workspace_.searching = searching;
    set_shown(find_, !searching);
    set_shown(busy_, searching);
    gtk_progress_bar_set_fraction(GTK_PROGRESS_BAR(bar_), 0);
    gtk_label_set_text(GTK_LABEL(outcome_), outcome.c_str());
    set_shown(outcome_, !outcome.empty());
  }

  void start() {
    if (!workspace_.reference()) choose_reference_();
    if (!workspace_.reference())
      return finish(message("There is no other layer. Open the picture to align this one with."));
    show(true, "");
    worker_.submit(
        [this, number = ++search_, layer = workspace_.pixels(), reference = workspace_.reference(),
         subject = static_cast<Subject>(gtk_combo_box_get_active(GTK_COMBO_BOX(subject_)))](
            const LatestWorker::Ticket& ticket) {
          const auto post = [&](const std::function<void()>& deliver) {
            mailbox_.post([=, this] {
              if (number == search_) deliver();
            });
          };
          int shown = 0;
          const Result<Matching> matching =
              match_previews(*layer, *reference, subject, [&](double done) {
                if (const int percent = static_cast<int>(100 * done); percent > shown) {
                  shown = percent;
                  post([=, this] { gtk_progress_bar_set_fraction(GTK_PROGRESS_BAR(bar_), done); });
                }
                return ticket.is_latest();
              });
          post([=, this] { receive(matching); });
        });
  }

  void receive(const Result<Matching>& matching) {
    if (!matching) return finish(matching.error().message);
    workspace_.view.half_pair.reset();
    // So many arrows, all across the picture, would hide it.
    if (std::ssize(matching->pairs) > kFewPins) workspace_.view.arrows = false;
    workspace_.state.select(std::nullopt);
    workspace_.state.edit([&](Document& document) {
      document = aligned_document(matching->pairs, workspace_.layer, workspace_.reference_rect(),
                                  document.options);
    });
    workspace_.announce(kView);
    std::string outcome = summary_of(*matching);
    for (const std::string& notice : matching->notices) outcome += "\n" + notice;
    finish(outcome);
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
  /// Counts the searches, so that word from one that was stopped is dropped.
  unsigned search_ = 0;
  Mailbox mailbox_;
  LatestWorker worker_;  // Last, so that it stops before the rest goes.
};

}  // namespace

GtkWidget* make_find_section(Workspace& workspace, std::function<void()> choose_reference) {
  auto* finder = new FindSection(workspace, std::move(choose_reference));
  GtkWidget* widget = finder->make_widget();
  g_object_set_data_full(G_OBJECT(widget), "find-section", finder,
                         [](gpointer data) { delete static_cast<FindSection*>(data); });
  return widget;
}

}  // namespace rubbersheet
