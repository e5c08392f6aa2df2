// Turning one picture into another: both are warped to a shape between theirs, and cross-faded.
// Pixels are as in render.h.
#pragma once

#include <optional>

#include "rubbersheet/placement.h"
#include "rubbersheet/render.h"

namespace rubbersheet {

/// For previews: the width of one pixel of the frame and of each source, in pixels of the frame and
/// of that picture. The sources then cover reduced_rect() of their pictures.
struct MorphZoom {
  double output_step = 1;
  double first_step = 1;
  double second_step = 1;
};

/// The pixels, `step` wide, that touch `rect`.
RUBBERSHEET_API Rect reduced_rect(const Rect& rect, double step);

/// One moment of a morph. It is immutable, cheap to copy, and safe to share between threads.
class RUBBERSHEET_API MorphFrame {
 public:
  /// At moment 0 a block's copies are of `first`, and at 1 of `second`. In between it has none.
  Status render(const Rect& region, const PixelSource& first, const PixelSource& second,
                PixelSink& sink, int threads = 0) const;

  /// About the fits at this moment.
  const std::vector<std::string>& notices() const { return notices_; }
  const std::vector<Code>& notice_codes() const { return notice_codes_; }

 private:
  friend class Morph;
  MorphFrame() = default;

  double moment_ = 0;
  /// Each is empty where it does not show.
  std::optional<Renderer> first_;
  std::optional<Renderer> second_;
  /// From the second source's pixels to those that its renderer asks for.
  int second_x_ = 0;
  int second_y_ = 0;
  std::vector<std::string> notices_;
  std::vector<Code> notice_codes_;
};

/// The frames have the first picture's rectangle. The second is scaled evenly to cover that, and
/// centred on it. Safe to share between threads.
class RUBBERSHEET_API Morph {
 public:
  /// What suits most morphs: the border is held, and nothing is uncovered.
  static Options usual_options();

  /// Each pair has its source in `first`, and its target in `second`. Outliers, tuning and `auto`
  /// are settled here, once for all frames. `points_size` is applied to each picture, `region` lies
  /// in the frame, and `amount` = 0 only cross-fades. `context.input` is not read.
  static Result<Morph> create(std::span<const Pair> pairs, const Options& options,
                              const Rect& first, const Rect& second,
                              const FitContext& context = {});

  /// `first`, unless `extent` says otherwise. Extent::fit holds both pictures whole.
  const Rect& rect() const { return rect_; }
  /// Where each position of the second picture lies at moment 1.
  Move second_placement() const;
  const std::vector<std::string>& notices() const { return notices_; }
  const std::vector<Code>& notice_codes() const { return notice_codes_; }

  /// `moment` runs from 0, which is the first picture, to 1. It takes two fits.
  Result<MorphFrame> frame(double moment, MorphZoom zoom = {},
                           const FitContext& context = {}) const;

 private:
  Morph() = default;

  /// Both ends are in the frame.
  std::vector<Pair> pairs_;
  Options options_;
  Rect first_;
  Rect second_;
  Rect rect_;
  std::vector<std::string> notices_;
  std::vector<Code> notice_codes_;
};

}  // namespace rubbersheet
