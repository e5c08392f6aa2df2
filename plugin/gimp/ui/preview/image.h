// The pixels from which previews are rendered, and what is cached about them.
#pragma once

#include <gegl.h>

#include <map>
#include <mutex>
#include <optional>

#include "common/owned.h"
#include "editor/stretch.h"
#include "rubbersheet/match.h"

namespace rubbersheet {

/// A layer's pixels at the size at which a preview needs them. Safe from any thread.
class PreviewImage {
 public:
  explicit PreviewImage(Ref<GeglBuffer> buffer);

  Rect rect() const;
  GeglBuffer* buffer() const { return buffer_.get(); }

  struct Scaled {
    std::shared_ptr<const PixelSource> source;
    Rect rect;
    /// The format in which the source gives its pixels.
    const Babl* format = nullptr;
  };
  /// The picture reduced by a factor of `step`. A drag renders from the same size again and again,
  /// so the last size is cached if it is small enough.
  Scaled scaled(double step, const Options& options);

  /// The format whose red, green and blue the stretches take.
  static const Babl* stretch_format() { return babl_format("R'G'B'A float"); }
  /// One for each colour, so that a tinted sky turns grey.
  std::array<ScreenStretch, 3> stretches();

  /// What matching needs, with the picture's corner at `corner`, which must always be the same.
  /// It is slow only the first time for a subject, and a second caller waits for the first.
  Result<Features> features(Subject subject, Point corner, const FitContext& context);

 private:
  Ref<GeglBuffer> buffer_;
  std::mutex mutex_;
  double cached_step_ = 0;
  Scaled cached_;
  std::optional<std::array<ScreenStretch, 3>> stretches_;
  std::mutex features_mutex_;
  /// The features of stars are small, and stay cached. Other subjects' features hold a grey copy of
  /// the picture, so only the last of those is kept.
  std::map<Subject, Features> features_;
};

}  // namespace rubbersheet
