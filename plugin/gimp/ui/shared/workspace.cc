#include "ui/shared/workspace.h"

#include "filter/stack.h"
#include "filter/warps.h"
#include "layer/drawable.h"
#include "layer/pixels.h"
#include "ui/shared/callbacks.h"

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
      followed_(request.document.followed),
      fit_(layer, post_to_main_loop) {
  fit_.on_warp = [this] { receive_warp(); };
  fit_.on_reports = [this](const Status& status) {
    if (!status && status.error().code != error_codes::kCancelled) failure_ = status.error();
    announce(kReports | kProgress);
  };
  state.on_change = [this](bool document_changed) {
    if (document_changed) refit();
    if (state.document().followed != followed_ && load_pixels()) announce(kView | kPictures);
    announce(document_changed ? kDocument | kSelection | kProgress : kSelection);
    update_table_visibility();
  };
  update_table_visibility();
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

bool Workspace::is_straightening() const { return rubbersheet::is_straightening(state.document()); }

// The layer's other warps still have to follow what these pairs had followed.
void Workspace::start_from(Document fresh) {
  fresh.followed = state.document().followed;
  state.edit([&](Document& document) { document = fresh; });
}

void Workspace::update_table_visibility() {
  if (std::exchange(aligned_, aligns()) == aligns()) return;
  view.table = aligned_;
  announce(kView);
}

std::shared_ptr<const PreviewContext> Workspace::shown_context() {
  if (!shows_context()) return nullptr;
  if (!context_) context_ = std::make_shared<PreviewContext>(load_context(drawable));
  return context_;
}

void Workspace::refit() {
  failure_.reset();
  fit_.update(state.document());
  if (options().region == outlined_region_) return;
  const Result<std::vector<Ring>> rings = read_region(options().region);
  outline_ = rings ? *rings : std::vector<Ring>{};
  outlined_region_ = options().region;
}

void Workspace::receive_warp() {
  announce(kWarp | kReports | kProgress);
  if (is_fitting() || !std::exchange(keeps_tuned_values_, false) || current_warp() == nullptr)
    return;
  state.edit(
      [&](Document& document) {
        document.options = with_tuned_values(document.options, *current_warp());
      },
      "auto");
  state.end_gesture();
}

// Announcing it asks for new previews, so a failure that repeats is announced only once.
void Workspace::report_failure(const Error& error) {
  if (failure_ && failure_->code == error.code) return;
  failure_ = error;
  announce(kReports);
}

void Workspace::auto_tune() {
  keeps_tuned_values_ = true;
  fit_.invalidate();
  state.edit(
      [](Document& document) {
        document.options.tune =
            find_option("shape")->applies(document.options) ? Tune::both : Tune::smoothing;
      },
      "auto");
  refit();
  announce(kProgress);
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
  const std::vector<std::size_t> ours = our_filter_positions(drawable);
  const bool warps_beneath = !ours.empty() && ours.back() >= skipped;
  const bool differs = !pixels_ || skipped != skipped_filters_ ||
                       (warps_beneath && state.document().followed != followed_);
  if (differs)
    pixels_ = std::make_shared<PreviewImage>(
        copy_pixels_following(drawable, skipped, state.document().followed));
  skipped_filters_ = skipped;
  followed_ = state.document().followed;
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
  view.pending_pair.reset();
  // Targets now lie in the reference, and no longer follow from a page's corners.
  if (reference_) state.edit([](Document& document) { document.page.reset(); });
  announce(kView | kPictures);
  update_table_visibility();
}

}  // namespace rubbersheet
