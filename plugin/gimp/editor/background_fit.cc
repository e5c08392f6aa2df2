#include "editor/background_fit.h"

#include <utility>

#include "editor/errors.h"
#include "editor/page_mode.h"

namespace rubbersheet {

BackgroundFit::BackgroundFit(const Rect& layer, PostFunction post, FitFunction fit_function)
    : layer_(layer), fit_(std::move(fit_function)), worker_(std::move(post)) {
  if (!fit_)
    fit_ = [](auto pairs, auto& options, auto& context) { return fit(pairs, options, context); };
}

const Warp* BackgroundFit::current_warp() const {
  return analysis_.warp && !analysis_.error && !fitting_ ? &*analysis_.warp : nullptr;
}

void BackgroundFit::update(const Document& document) {
  const Status status = caught([&] { submit(document); });
  if (status) return;
  // The warp on show is no longer this document's, so it must not be applied.
  fitting_ = true;
  receive_failure(status.error());
}

void BackgroundFit::submit(Document document) {
  // The panels hide the options that do not apply, so there is no need for notices about them.
  document.options = without_unused(document.options);
  for (Pair& pair : document.pairs) pair.name.clear();
  if (submitted_ && submitted_->pairs == document.pairs && submitted_->page == document.page &&
      same_through(Stage::fit, submitted_->options, document.options))
    return;
  if (!submitted_ || submitted_->pairs.size() != document.pairs.size()) {
    analysis_.pairs.reset();
    analysis_.folds.reset();
  }
  const std::optional<Options> provisional =
      submitted_ && analysis_.warp ? provisional_options(*submitted_, document, *analysis_.warp)
                                   : std::nullopt;
  submitted_ = document;
  fitting_ = inspecting_ = true;
  const unsigned revision = ++revision_;
  worker_.submit(
      [=, this](const LatestWorker::Ticket& ticket) {
        fit_and_inspect(document, provisional, revision, ticket);
      },
      [=, this](const Error& error) {
        if (revision == revision_) receive_failure(error);
      });
}

// Runs on the worker's thread.
void BackgroundFit::fit_and_inspect(const Document& document,
                                    const std::optional<Options>& provisional, unsigned revision,
                                    const LatestWorker::Ticket& ticket) {
  const auto context_while = [&](bool (LatestWorker::Ticket::*goes_on)() const) {
    return FitContext{.input = layer_, .progress = [this, &ticket, goes_on](double fraction) {
                        progress_ = fraction;
                        return (ticket.*goes_on)();
                      }};
  };
  const FitContext while_wanted = context_while(&LatestWorker::Ticket::is_wanted);
  const FitContext while_latest = context_while(&LatestWorker::Ticket::is_latest);
  if (provisional) {
    // It is sent as an overtaken warp, which is shown but does not end the fit.
    const Result<Warp> quick = fit_(document.pairs, *provisional, while_wanted);
    if (quick) ticket.reply([=, this] { receive_warp(quick, revision - 1); });
    if (!ticket.is_latest()) return;
  }
  const Status page = check_page(document);
  const Result<Warp> warp = page ? throw_if_fault(fit_(document.pairs, document.options,
                                                       provisional ? while_latest : while_wanted))
                                 : page.error();
  // Only a newer job or stop() cancels a fit, and either gives its own answer.
  if (!warp && warp.error().code == error_codes::kCancelled) return;
  ticket.reply([=, this] { receive_warp(warp, revision); });
  if (!warp || !ticket.is_latest()) return;

  const Result<FoldReport> folds = throw_if_fault(inspect_folds(*warp, layer_, while_latest));
  const Result<PairsReport> pairs = throw_if_fault(inspect_pairs(*warp, while_latest));
  ticket.reply([=, this] {
    if (revision != revision_) return;
    analysis_.folds = folds ? std::optional(*folds) : std::nullopt;
    analysis_.pairs = pairs ? std::optional(*pairs) : std::nullopt;
    inspecting_ = false;
    on_reports(Done{});
  });
}

// An overtaken warp is shown too, because it is nearer to the pointer than the one on show.
void BackgroundFit::receive_warp(const Result<Warp>& warp, unsigned revision) {
  if (!fitting_ || (!warp && revision != revision_)) return;
  if (warp) analysis_.warp = *warp;
  if (revision == revision_) {
    analysis_.error = warp ? std::nullopt : std::optional(warp.error());
    fitting_ = false;
    inspecting_ = static_cast<bool>(warp);
  }
  on_warp();
}

void BackgroundFit::receive_failure(const Error& error) {
  worker_.stop();
  ++revision_;
  inspecting_ = false;
  if (!std::exchange(fitting_, false)) return on_reports(error);
  // The same document may well succeed the next time.
  invalidate();
  analysis_.error = error;
  on_warp();
}

void BackgroundFit::stop() {
  receive_failure(make_error(error_codes::kCancelled,
                             message("The fit was stopped. Undo, or change something, to go on.")));
}

}  // namespace rubbersheet
