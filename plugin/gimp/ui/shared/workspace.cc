#include "ui/shared/workspace.h"

#include "filter/stack.h"
#include "filter/warps.h"
#include "layer/drawable.h"
#include "layer/pixels.h"

namespace rubbersheet {

Workspace::Workspace(GimpDrawable* edited, const WarpRequest& request,
                     const LayerTraits& layer_traits, std::shared_ptr<PreviewImage> pixels)
    : drawable(edited),
      layer(rect_of(edited)),
      traits(layer_traits),
      canvas(canvas_around(edited)),
      state(request.document),
      request_(request),
      pixels_(std::move(pixels)),
      skipped_filters_(filters_not_beneath(edited, request)),
      followed_(request.document.followed) {
  state.on_change = [this](bool document_changed) {
    if (document_changed) refit();
    if (state.document().followed != followed_ && load_pixels()) announce(kView | kPictures);
    announce(document_changed ? kDocument | kSelection | kProgress : kSelection);
    follow_job();
  };
  follow_job();
  load_pixels();
  refit();
}

void Workspace::watch(unsigned changes, std::function<void()> listener) {
  listener();
  listeners_.emplace_back(changes, std::move(listener));
}

void Workspace::announce(unsigned changes) {
  for (const auto& [watched, listener] : listeners_) {
    if ((watched & changes) != 0) listener();
  }
}

const Warp* Workspace::current_warp() const {
  return analysis_.warp && !analysis_.error && !fitting_ ? &*analysis_.warp : nullptr;
}

bool Workspace::is_straightening() const { return rubbersheet::is_straightening(state.document()); }

// The layer's other warps still have to follow what these pairs had followed.
void Workspace::start_from(Document fresh) {
  fresh.followed = state.document().followed;
  state.edit([&](Document& document) { document = fresh; });
}

void Workspace::follow_job() {
  if (std::exchange(aligned_, aligns()) == aligns()) return;
  view.table = aligned_;
  announce(kView);
}

std::shared_ptr<const Context> Workspace::shown_context() {
  if (!shows_context()) return nullptr;
  if (!context_) context_ = std::make_shared<Context>(load_context(drawable));
  return context_;
}

void Workspace::refit() {
  Document document = state.document();
  document.options =
      without_unused(document.options);  // The panel hides those, and need not hear of them.
  for (Pair& pair : document.pairs) pair.name.clear();
  if (sent_ && sent_->pairs == document.pairs && sent_->page == document.page &&
      same_through(Stage::fit, sent_->options, document.options))
    return;
  if (!sent_ || sent_->pairs.size() != document.pairs.size()) {
    analysis_.pairs.reset();
    analysis_.folds.reset();
  }
  if (!sent_ || sent_->options.region != document.options.region) {
    const Result<std::vector<Ring>> rings = read_region(document.options.region);
    outline_ = rings ? *rings : std::vector<Ring>{};
  }
  const std::optional<Options> glimpse =
      sent_ && analysis_.warp ? options_for_a_glimpse(*sent_, document, *analysis_.warp)
                              : std::nullopt;
  sent_ = document;
  fitting_ = inspecting_ = true;
  worker_.submit(
      [this, document, glimpse, revision = ++revision_](const LatestWorker::Ticket& ticket) {
        fit_and_inspect(document, glimpse, revision, ticket);
      });
}

// On the worker's thread.
void Workspace::fit_and_inspect(const Document& document, const std::optional<Options>& glimpse,
                                unsigned revision, const LatestWorker::Ticket& ticket) {
  const auto context_while = [&](bool (LatestWorker::Ticket::*goes_on)() const) {
    return FitContext{.input = layer, .progress = [this, &ticket, goes_on](double fraction) {
                        progress_ = fraction;
                        return (ticket.*goes_on)();
                      }};
  };
  if (glimpse) {
    const Result<Warp> quick =
        fit(document.pairs, *glimpse, context_while(&LatestWorker::Ticket::is_wanted));
    if (quick) mailbox_.post([=, this] { receive_warp(quick, revision - 1); });
    if (!ticket.is_latest()) return;
  }
  const auto patience =
      glimpse ? &LatestWorker::Ticket::is_latest : &LatestWorker::Ticket::is_wanted;
  const Status page = check_page(document);
  const Result<Warp> warp =
      page ? fit(document.pairs, document.options, context_while(patience)) : page.error();
  if (!warp && !ticket.is_latest()) return;
  mailbox_.post([=, this] { receive_warp(warp, revision); });
  if (!warp || !ticket.is_latest()) return;

  const Result<FoldReport> folds =
      inspect_folds(*warp, layer, context_while(&LatestWorker::Ticket::is_latest));
  const Result<PairsReport> pairs =
      inspect_pairs(*warp, context_while(&LatestWorker::Ticket::is_latest));
  mailbox_.post([=, this] {
    if (revision != revision_) return;
    analysis_.folds = folds ? std::optional(*folds) : std::nullopt;
    analysis_.pairs = pairs ? std::optional(*pairs) : std::nullopt;
    inspecting_ = false;
    announce(kReports | kProgress);
  });
}

// An overtaken warp is still nearer to the pointer than the one on show.
void Workspace::receive_warp(const Result<Warp>& warp, unsigned revision) {
  if (!fitting_) return;
  if (warp) analysis_.warp = *warp;
  if (revision == revision_) {
    analysis_.error = warp ? std::nullopt : std::optional(warp.error());
    fitting_ = false;
    inspecting_ = static_cast<bool>(warp);
  }
  announce(kWarp | kReports | kProgress);
  if (fitting_ || !std::exchange(keeps_tuned_values_, false) || !warp) return;
  state.edit(
      [&](Document& document) { document.options = with_tuned_values(document.options, *warp); },
      "auto");
  state.end_gesture();
}

void Workspace::stop() {
  worker_.stop();
  ++revision_;
  if (fitting_) {
    analysis_.error = Error{message("The fit was stopped. Undo, or change something, to go on.")};
    sent_.reset();
  }
  fitting_ = inspecting_ = keeps_tuned_values_ = false;
  announce(kWarp | kReports | kProgress);
}

void Workspace::auto_tune() {
  keeps_tuned_values_ = true;
  sent_.reset();
  state.edit(
      [](Document& document) {
        document.options.tune =
            find_option("shape")->applies(document.options) ? Tune::both : Tune::smoothing;
      },
      "auto");
  refit();
}

WarpRequest Workspace::request() const {
  WarpRequest request = request_;
  request.document = state.document();
  return request;
}

void Workspace::change_request(bool WarpRequest::* field, bool value) {
  request_.*field = value;
  announce(load_pixels() ? kView | kPictures : kView);
}

bool Workspace::load_pixels() {
  const std::size_t skipped = filters_not_beneath(drawable, request_);
  const std::vector<std::size_t> ours = positions_of_ours(drawable);
  const bool warps_beneath = !ours.empty() && ours.back() >= skipped;
  const bool differs = !pixels_ || skipped != skipped_filters_ ||
                       (warps_beneath && state.document().followed != followed_);
  skipped_filters_ = skipped;
  followed_ = state.document().followed;
  if (differs)
    pixels_ = std::make_shared<PreviewImage>(copy_pixels_following(drawable, skipped, followed_));
  return differs;
}

Rect Workspace::reference_rect() const {
  Rect rect = reference_->rect();
  rect.x = static_cast<int>(reference_corner_.x);
  rect.y = static_cast<int>(reference_corner_.y);
  return rect;
}

void Workspace::set_reference(GimpDrawable* other) {
  reference_ = other != nullptr ? std::make_shared<PreviewImage>(copy_pixels(other, 0)) : nullptr;
  reference_corner_ =
      other != nullptr && !morphs ? offset_of(other) - offset_of(drawable) : Point{};
  view.half_pair.reset();
  // Targets now lie in the reference, and no longer follow from a page's corners.
  if (reference_) state.edit([](Document& document) { document.page.reset(); });
  announce(kView | kPictures);
  follow_job();
}

}  // namespace rubbersheet
