#include "ui/canvas/match_proposer.h"

#include "editor/editor_state.h"

namespace rubbersheet {

TwinFinder::TwinFinder(Workspace& workspace) : workspace_(workspace) {
  workspace_.watch(kPictures, [this] { ++pictures_; });
  workspace_.watch(kPictures | kView | kWarp, [this] { look(); });
  workspace_.watch(kSelection, [this] {
    const std::optional<HalfPair>& half = workspace_.view.half_pair;
    if (half && half->proposal == Proposal::awaited) look();
  });
}

// Without a click it only reads the pictures, to be ready for the first.
void TwinFinder::look() {
  const unsigned question = ++question_;
  if (!workspace_.is_side_by_side() || workspace_.is_fitting()) return;
  const std::optional<HalfPair> half = workspace_.view.half_pair;
  const Warp* current = workspace_.current_warp();
  // Features of stars hold no pixels to search in.
  const Subject subject =
      workspace_.view.subject == Subject::stars ? Subject::picture : workspace_.view.subject;
  worker_.submit([this, half, question, subject, pictures = pictures_.load(),
                  layer = workspace_.pixels(), reference = workspace_.reference(),
                  corner = workspace_.reference_corner(), pairs = workspace_.state.document().pairs,
                  shown = current != nullptr ? std::optional(*current)
                                             : std::nullopt](const LatestWorker::Ticket& ticket) {
    const FitContext reading{.progress = [&](double) { return pictures == pictures_; }};
    const Result<Features> source = layer->features(subject, {}, reading);
    const Result<Features> target = reference->features(subject, corner, reading);
    if (!half) return;
    // The chosen model may still be waiting for more pairs. The default one takes any number.
    const Result<Warp> warp =
        shown ? *shown : fit(pairs, {}, {.progress = [&](double) { return ticket.is_latest(); }});
    std::optional<Twin> twin;
    if (source && target && warp) {
      twin = (half->end == End::source ? twin_in_target : twin_in_source)(*source, *target, *warp,
                                                                          half->place);
    }
    mailbox_.post([this, question, twin] {
      std::optional<HalfPair>& waiting = workspace_.view.half_pair;
      if (question != question_ || !waiting) return;
      waiting->propose(
          twin, waiting->end == End::source ? workspace_.reference_rect() : workspace_.layer);
      workspace_.announce(kSelection);
    });
  });
}

}  // namespace rubbersheet
