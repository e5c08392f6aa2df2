#include "ui/canvas/twin_finder.h"

#include "editor/editor_state.h"
#include "editor/errors.h"

namespace rubbersheet {

TwinFinder::TwinFinder(Workspace& workspace) : workspace_(workspace) {
  workspace_.watch(kPictures, [this] { ++pictures_; });
  workspace_.watch(kPictures | kView | kWarp, [this] { search_for_twin(); });
  workspace_.watch(kSelection, [this] {
    const std::optional<PendingPair>& pending = workspace_.view.pending_pair;
    if (pending && pending->proposal == Proposal::awaited) search_for_twin();
  });
}

// Before the first click this only finds the pictures' features, to be ready for it.
void TwinFinder::search_for_twin() {
  const unsigned request_number = ++request_number_;
  if (!workspace_.is_side_by_side() || workspace_.is_fitting()) return;
  const std::optional<PendingPair> pending = workspace_.view.pending_pair;
  const Warp* current = workspace_.current_warp();
  // Features of stars hold no pixels to search in.
  const Subject subject =
      workspace_.view.subject == Subject::stars ? Subject::picture : workspace_.view.subject;
  auto search = [this, pending, request_number, subject, pictures = pictures_.load(),
                 layer = workspace_.pixels(), reference = workspace_.reference(),
                 corner = workspace_.reference_corner(), pairs = workspace_.state.document().pairs,
                 shown = current != nullptr ? std::optional(*current)
                                            : std::nullopt](const LatestWorker::Ticket& ticket) {
    const FitContext reading{.progress = [&](double) { return pictures == pictures_; }};
    const Result<Features> source = throw_if_fault(layer->features(subject, {}, reading));
    const Result<Features> target = throw_if_fault(reference->features(subject, corner, reading));
    if (!pending) return;
    // The chosen model may still be waiting for more pairs. The default one takes any number.
    const FitContext fitting{.progress = [&](double) { return ticket.is_latest(); }};
    const Result<Warp> warp = shown ? *shown : throw_if_fault(fit(pairs, {}, fitting));
    std::optional<Twin> twin;
    if (source && target && warp) {
      twin = (pending->end == End::source ? twin_in_target : twin_in_source)(*source, *target,
                                                                             *warp, pending->place);
    }
    ticket.reply([=, this] { propose(request_number, twin); });
  };
  worker_.submit(std::move(search), [=, this](const Error& error) {
    propose(request_number, std::nullopt);
    workspace_.report_failure(error);
  });
}

void TwinFinder::propose(unsigned request_number, const std::optional<Twin>& twin) {
  std::optional<PendingPair>& pending = workspace_.view.pending_pair;
  if (request_number != request_number_ || !pending) return;
  pending->propose(twin,
                   pending->end == End::source ? workspace_.reference_rect() : workspace_.layer);
  workspace_.announce(kSelection);
}

}  // namespace rubbersheet
