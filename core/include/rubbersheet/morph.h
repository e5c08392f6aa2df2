// Turning one picture into another: both are warped to a shape between theirs, and cross-faded.
// Pixels are as in render.h.
#pragma once

#include <optional>

#include "rubbersheet/placement.h"
#include "rubbersheet/render.h"

namespace rubbersheet {

/// For previews at a lower resolution. Each step is the width of one reduced pixel, in full-size
/// pixels of the frame or of that picture. The pixel sources must then cover reduced_rect() of
/// their pictures.
struct MorphZoom {
  double output_step = 1;
  double first_step = 1;
  double second_step = 1;
};

/// The rectangle of reduced pixels, each `step` wide, that covers `rect`.
RUBBERSHEET_API Rect reduced_rect(const Rect& rect, double step);

/// One moment of a morph. It is immutable, cheap to copy, and safe to share between threads.
class RUBBERSHEET_API MorphFrame {
 public:
  /// At moment 0, RenderedBlock::copies refers to pixels of `first`, and at moment 1 to those of
  /// `second`. In between it is empty.
  Status render(const Rect& region, const PixelSource& first, const PixelSource& second,
                PixelSink& sink, int threads = 0) const;

  /// The notices of this frame's fits.
  const std::vector<std::string>& notices() const { return notices_; }
  const std::vector<Code>& notice_codes() const { return notice_codes_; }

 private:
  friend class Morph;
  MorphFrame() = default;

  double moment_ = 0;
  /// Each is empty at the moment when its picture does not show.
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
  /// Options that suit most morphs: the border is pinned, and no part of a frame is left uncovered.
  static Options usual_options();

  /// Each pair has its source in `first`, and its target in `second`. Outliers, tuned values and
  /// `auto` are settled here, once for all frames. `points_size` is applied to each picture, and
  /// `region` is in the frame's coordinates. With `amount` = 0 the pictures are only cross-faded.
  /// `context.input` is not read.
  static Result<Morph> create(std::span<const Pair> pairs, const Options& options,
                              const Rect& first, const Rect& second,
                              const FitContext& context = {});

  /// The rectangle of every frame. It is `first`, unless `extent` says otherwise. Extent::fit holds
  /// both pictures whole.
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

  /// Sources and targets are both in the frame's coordinates.
  std::vector<Pair> pairs_;
  Options options_;
  Rect first_;
  Rect second_;
  Rect rect_;
  std::vector<std::string> notices_;
  std::vector<Code> notice_codes_;
};

}  // namespace rubbersheet
