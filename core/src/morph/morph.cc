// Image morphing by warping and cross-dissolving. At moment t, the first picture is warped a
// fraction t of the way to the second's points, the second is warped 1 - t of the way back, and the
// two are mixed in the ratio 1 - t to t.
#include "rubbersheet/morph.h"

#include <tuple>

#include "base/failure.h"
#include "geometry/box.h"
#include "rubbersheet/inspect.h"

namespace rubbersheet {
namespace {

void append_notices(const std::vector<Notice>& notices, std::vector<std::string>& messages,
                    std::vector<Code>& codes) {
  for (const Notice& notice : notices) {
    messages.push_back(notice.message);
    codes.push_back(notice.code);
  }
}

// The least scale at which `second` covers `first`.
double covering_scale(const Rect& first, const Rect& second) {
  return std::max(1.0 * first.width / second.width, 1.0 * first.height / second.height);
}

// Fits the whole warp once, and fixes in `pairs` and `options` what that fit chose: the outliers,
// the model and the tuned values. Chosen afresh for each frame, they could differ and make the
// morph flicker. The region and fold prevention play no part in those choices, so this fit leaves
// them out. Returns the fit's notices.
std::vector<Notice> settle_choices(std::vector<Pair>& pairs, Options& options,
                                   const FitContext& context) {
  Options whole = options;
  if (!fit_reads_input(whole)) whole.pin = Pin::none;
  if (find_option("prevent-folds")->applies(whole)) whole.prevent_folds = false;
  if (!whole.region.empty()) whole.feather = 0;
  whole.region.clear();
  const Warp warp = unwrap(fit(pairs, whole, context));
  for (const int number : warp.outliers()) pairs[number - 1].enabled = false;
  Options settled = with_choices_of(warp, options);
  settled.prevent_folds = options.prevent_folds;
  settled.region = options.region;
  settled.feather = options.feather;
  settled.reject_outliers = false;
  options = without_unused(settled);
  return notices_of(warp);
}

// The second picture's renderer works in the frame's coordinates. This shifts its reads to the
// picture's own, and likewise the runs of pixels that it reports as plain copies.
class ShiftedPicture final : public PixelSource, public PixelSink {
 public:
  ShiftedPicture(const PixelSource& source, PixelSink& sink, int x, int y)
      : source_(source), sink_(sink), x_(x), y_(y) {}

  void read(const Rect& area, float* pixels, std::size_t stride) const override {
    source_.read({area.x - x_, area.y - y_, area.width, area.height}, pixels, stride);
  }

  void write(const RenderedBlock& block) override {
    std::vector<CopiedRun> copies(block.copies.begin(), block.copies.end());
    for (CopiedRun& run : copies) {
      run.source_x -= x_;
      run.source_y -= y_;
    }
    sink_.write({block.area, block.pixels, block.stride, copies});
  }

 private:
  const PixelSource& source_;
  PixelSink& sink_;
  int x_;
  int y_;
};

// Receives the first picture's blocks, renders the same area of the second, and passes on their
// mix.
class CrossFade final : public PixelSink {
 public:
  CrossFade(const Renderer& second, const PixelSource& source, double moment, PixelSink& sink)
      : second_(second), source_(source), moment_(static_cast<float>(moment)), sink_(sink) {}

  void write(const RenderedBlock& block) override {
    const auto width = static_cast<std::size_t>(block.area.width);
    const auto height = static_cast<std::size_t>(block.area.height);
    std::vector<float> mixed(4 * width * height);
    MemoryImage image(mixed.data(), block.area);
    unwrap(second_.render(block.area, source_, image, 1));
    for (std::size_t y = 0; y < height; ++y) {
      const float* first = block.pixels + 4 * block.stride * y;
      float* row = &mixed[4 * width * y];
      // In this form, equal values stay exactly as they are, as an opaque alpha must.
      for (std::size_t i = 0; i < 4 * width; ++i) row[i] = first[i] + moment_ * (row[i] - first[i]);
    }
    sink_.write({block.area, mixed.data(), width, {}});
  }

 private:
  const Renderer& second_;
  const PixelSource& source_;
  float moment_;
  PixelSink& sink_;
};

}  // namespace

Rect reduced_rect(const Rect& rect, double step) {
  const auto x = static_cast<int>(std::floor(rect.x / step));
  const auto y = static_cast<int>(std::floor(rect.y / step));
  return {x, y, static_cast<int>(std::ceil(rect.right() / step)) - x,
          static_cast<int>(std::ceil(rect.bottom() / step)) - y};
}

Options Morph::usual_options() {
  Options options;
  options.pin = Pin::edges;
  options.abyss_policy = Abyss::clamp;
  return options;
}

// The shift is rounded to whole pixels of the second picture, so that its renderer needs only a
// zoom and an integer offset.
Move Morph::second_placement() const {
  const double scale = covering_scale(first_, second_);
  const Point shift = (1 / scale) * Box::of(first_).centre() - Box::of(second_).centre();
  return {{scale, 0, 0, scale}, scale * Point{std::round(shift.x), std::round(shift.y)}};
}

Result<Morph> Morph::create(std::span<const Pair> pairs, const Options& options, const Rect& first,
                            const Rect& second, const FitContext& context) {
  return guarded([&] {
    if (first.empty() || second.empty())
      fail(error_codes::kBadOption, message("A morph needs two pictures that are not empty."));
    if (options.render != Render::image)
      fail(error_codes::kBadOption, message("A morph shows pictures, so render must be image."));
    Placed placed = unwrap(place_points_on_both(pairs, options, first, second));
    Morph morph;
    morph.first_ = first;
    morph.second_ = second;
    morph.pairs_ = std::move(placed.pairs);
    morph.options_ = std::move(placed.options);
    const Move placement = morph.second_placement();
    for (Pair& pair : morph.pairs_) pair.target = placement * pair.target;
    std::vector<Notice> notices =
        settle_choices(morph.pairs_, morph.options_, {first, context.threads, context.progress});
    std::ranges::copy(notices_of(placed), std::back_inserter(notices));

    Options sized = morph.options_;
    if (options.extent == Extent::fit) {
      const Rect both = hull(first, moved_rect(second, placement));
      std::tie(sized.extent, sized.x, sized.y, sized.width, sized.height) =
          std::tuple(Extent::custom, both.x, both.y, both.width, both.height);
    }
    morph.rect_ = unwrap(output_extent(unwrap(fit({})), sized, first)).rect;
    if (options.extent == Extent::input && !same_proportions(first, second)) {
      notices.push_back(
          {notice_codes::kClipped,
           message("The second picture has other proportions, and is cropped to the first.")});
    }
    append_notices(notices, morph.notices_, morph.notice_codes_);
    return morph;
  });
}

Result<MorphFrame> Morph::frame(double moment, MorphZoom zoom, const FitContext& context) const {
  return guarded([&] {
    if (!(moment >= 0 && moment <= 1))
      fail(error_codes::kBadOption,
           message("{0} is {1}, but must lie between {2} and {3}.", "moment", moment, 0, 1));
    for (const double step : {zoom.first_step, zoom.second_step}) {
      if (!(step >= 1 && step <= 1e6))
        fail(error_codes::kBadOption, message("The zoom {0} is out of range.", step));
    }
    MorphFrame frame;
    frame.moment_ = moment;
    const auto renderer = [&](std::span<const Pair> pairs, double fraction, const Rect& input,
                              double step) {
      Options options = options_;
      options.amount *= fraction;
      const Warp warp = unwrap(
          options.amount == 0 ? fit({})
                              : fit(pairs, options, {first_, context.threads, context.progress}));
      append_notices(notices_of(warp), frame.notices_, frame.notice_codes_);
      return unwrap(Renderer::create(warp, options, input, {zoom.output_step, step}));
    };
    if (moment < 1)
      frame.first_ =
          renderer(pairs_, moment, reduced_rect(first_, zoom.first_step), zoom.first_step);
    if (moment > 0) {
      std::vector<Pair> back = pairs_;
      for (Pair& pair : back) {
        std::swap(pair.source, pair.target);
        std::swap(pair.has_source, pair.has_target);
      }
      const Move placement = second_placement();
      const double step = placement.linear.xx * zoom.second_step;
      Rect input = reduced_rect(second_, zoom.second_step);
      input.x += frame.second_x_ = static_cast<int>(std::lround(placement.shift.x / step));
      input.y += frame.second_y_ = static_cast<int>(std::lround(placement.shift.y / step));
      frame.second_ = renderer(back, 1 - moment, input, step);
    }
    return frame;
  });
}

Status MorphFrame::render(const Rect& region, const PixelSource& first, const PixelSource& second,
                          PixelSink& sink, int threads) const {
  ShiftedPicture shifted(second, sink, second_x_, second_y_);
  if (first_ && second_) {
    CrossFade fade(*second_, shifted, moment_, sink);
    return first_->render(region, first, fade, threads);
  }
  if (first_) return first_->render(region, first, sink, threads);
  return second_ ? second_->render(region, shifted, shifted, threads) : Done{};
}

}  // namespace rubbersheet
