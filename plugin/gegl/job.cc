// The steps from options to a renderer: load the points, place them, fit, and find the output.
#include "job.h"

#include <gegl.h>

#include <algorithm>
#include <utility>

#include "common/buffers.h"
#include "rubbersheet/inspect.h"
#include "rubbersheet/message.h"
#include "rubbersheet/point_files.h"

namespace rubbersheet {
namespace {

// Patterns and plain colours have an infinite extent, which is cut down to one that fits an int.
Rect bounded(const Rect& input) {
  constexpr int kReach = 1 << 27;
  return intersection(input, {-kReach, -kReach, 2 * kReach, 2 * kReach});
}

// The options of the points stage only make the pairs, which are compared themselves.
bool same_for_fit(const Options& a, const Options& b) {
  return std::ranges::all_of(option_table(), [&](const OptionSpec& spec) {
    return spec.stage != Stage::fit || spec.get(a) == spec.get(b);
  });
}

// Border pins lie on the input's edge. And a polynomial, which `auto` may have chosen too, has a
// notice of how far it swings within the input.
bool depends_on_input(const Result<Warp>& warp, const Options& options) {
  return fit_reads_input(options) || (warp && warp->options().model == Model::polynomial);
}

}  // namespace

int gegl_threads() {
  int threads = 1;
  g_object_get(gegl_config(), "threads", &threads, nullptr);
  return std::max(threads, 1);
}

Result<Renderer> Job::renderer_at(int level) const {
  if (level == 0) return *renderer;
  const std::lock_guard lock(mutex_);
  if (!reduced_.contains(level)) {
    const double step = 1 << level;
    reduced_.emplace(level, Renderer::create(*warp, options, at_level(input, level), {step, step}));
  }
  return reduced_.at(level);
}

Value JobCache::get(const OptionSpec& spec) const {
  const std::lock_guard lock(mutex_);
  return spec.get(options_);
}

void JobCache::set(const OptionSpec& spec, const Value& value) {
  const std::lock_guard lock(mutex_);
  // Setting a file's name again is the way to have it read again.
  if (spec.stage == Stage::points) points_.reset();
  if (spec.stage == Stage::points || spec.get(options_) != value) job_.reset();
  spec.set(options_, value);
}

void JobCache::set_points(Result<PointSet> points) {
  const std::lock_guard lock(mutex_);
  points_ = std::move(points);
  job_.reset();
}

void JobCache::set_output(const std::optional<Rect>& rect) {
  const std::lock_guard lock(mutex_);
  if (rect != output_) job_.reset();
  output_ = rect;
}

void JobCache::set_layer(const std::optional<GimpLayerPlace>& layer) {
  const std::lock_guard lock(mutex_);
  if (layer != layer_) job_.reset();
  layer_ = layer;
}

std::shared_ptr<const Job> JobCache::finished_job_for(const Rect& input) const {
  const std::lock_guard lock(mutex_);
  return job_ && job_->input == bounded(input) ? job_ : nullptr;
}

std::shared_ptr<const Job> JobCache::job_for(const Rect& input) {
  const std::lock_guard lock(mutex_);
  if (job_ && job_->input == bounded(input)) return job_;
  auto job = std::make_shared<Job>();
  job->options = options_;
  job->input = job->output = bounded(input);
  if (const Status status = complete(*job); !status) job->error = status.error();
  return job_ = job;
}

Status JobCache::complete(Job& job) {
  if (!points_) points_ = load_points(options_);
  if (!*points_) return points_->error();
  const Result<Placed> placed = place(job.input);
  if (!placed) return placed.error();
  job.options = placed->options;
  const Result<Warp>& warp = warp_for(placed->pairs, job);
  if (!warp) return warp.error();
  const Result<OutputExtent> extent =
      output_ ? OutputExtent{*output_} : output_extent(*warp, job.options, job.input);
  if (!extent) return extent.error();
  const Result<Renderer> renderer = Renderer::create(*warp, job.options, job.input);
  if (!renderer) return renderer.error();

  job.output = extent->rect;
  job.warp = *warp;
  job.renderer = *renderer;
  job.read_as = (*points_)->read_as;
  const auto add = [&](const std::vector<Notice>& notices) {
    job.notices.insert(job.notices.end(), notices.begin(), notices.end());
  };
  add(notices_of(**points_));
  // In GIMP the editor shows where the pairs are, and those of an alignment were found in the
  // input.
  if (!layer_ && !output_ && !job.input.empty()) {
    add(notices_about(placed->pairs, job.options, job.input));
    const std::string empty = notice_if_empty(*warp, job.options, job.input);
    if (!empty.empty()) job.notices.push_back({notice_codes::kEmptyResult, empty});
  }
  add(notices_of(*placed));
  add(notices_of(*warp));
  add(notices_of(*extent));
  return Done{};
}

Result<Placed> JobCache::place(const Rect& input) const {
  const std::vector<Pair>& pairs = (*points_)->pairs;
  if (!layer_) return place_points(pairs, options_, input);
  const Result<Placed> on_layer = place_points(pairs, options_, layer_->size);
  if (!on_layer) return on_layer.error();
  Placed placed = moved_with({.shift = layer_->corner}, on_layer->pairs, on_layer->options);
  placed.notice = on_layer->notice;
  return placed;
}

const Result<Warp>& JobCache::warp_for(const std::vector<Pair>& pairs, const Job& job) {
  // A shortage of memory says nothing about the pairs, and may have passed.
  if (fitted_ && !fitted_->warp && fitted_->warp.error().code == error_codes::kOutOfMemory)
    fitted_.reset();
  if (!fitted_ || fitted_->pairs != pairs || !same_for_fit(fitted_->options, job.options) ||
      (fitted_->input != job.input && depends_on_input(fitted_->warp, job.options))) {
    g_debug("Fitting %zu pairs", pairs.size());
    fitted_ = {pairs, job.options, job.input,
               fit(pairs, job.options, {.input = job.input, .threads = gegl_threads()})};
  }
  return fitted_->warp;
}

std::string JobCache::new_report(const Job& job) {
  std::string text =
      job.error ? message("{0} The image is left as it is.", job.error->message) : job.read_as;
  for (const Notice& notice : job.notices) text += (text.empty() ? "" : " ") + notice.message;
  const std::lock_guard lock(mutex_);
  return std::exchange(reported_, text) == text ? "" : text;
}

}  // namespace rubbersheet
