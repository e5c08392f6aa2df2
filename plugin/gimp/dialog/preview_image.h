#pragma once

#include <gegl.h>

#include <mutex>
#include <optional>

#include "common/owned.h"
#include "editor/stretch.h"
#include "rubbersheet/render.h"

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
    /// Of what the source reads.
    const Babl* format = nullptr;
  };
  /// With pixels `step` times as wide. A drag renders from the same size again and again, so
  /// that one is kept in memory if it is small enough.
  Scaled scaled(double step, const Options& options);

  /// The format whose red, green and blue the stretches take.
  static const Babl* stretch_format() { return babl_format("R'G'B'A float"); }
  /// One for each colour, so that a tinted sky turns grey.
  std::array<Stretch, 3> stretches();

 private:
  Ref<GeglBuffer> buffer_;
  std::mutex mutex_;
  double kept_step_ = 0;
  Scaled kept_;
  std::optional<std::array<Stretch, 3>> stretches_;
};

}  // namespace rubbersheet
