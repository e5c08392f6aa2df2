// Resampling an image through a warp.
//
// Pixels are four floats, RGBA, in linear light with premultiplied alpha. Strides count pixels.
// A pixel's value never depends on the region asked for, the order of calls or the thread count.
#pragma once

#include <cstddef>
#include <memory>
#include <span>

#include "rubbersheet/geometry.h"
#include "rubbersheet/options.h"
#include "rubbersheet/result.h"
#include "rubbersheet/warp.h"

namespace rubbersheet {

/// Where pixels come from. Called from several threads at once.
class RUBBERSHEET_API PixelSource {
 public:
  virtual ~PixelSource() = default;
  /// `area` lies inside the input's rectangle.
  virtual void read(const Rect& area, float* pixels, std::size_t stride) const = 0;
};

/// A run of output pixels in one row that are unchanged copies of input pixels.
struct CopiedRun {
  int x;
  int y;
  int length;
  int source_x;
  int source_y;
};

struct RenderedBlock {
  Rect area;
  const float* pixels;
  std::size_t stride;
  /// Already in `pixels`. A host whose own format does not survive the trip through
  /// premultiplied float can copy these itself, and so keep every bit.
  std::span<const CopiedRun> copies;
};

/// Where pixels go. Called from several threads at once, with areas that do not overlap.
class RUBBERSHEET_API PixelSink {
 public:
  virtual ~PixelSink() = default;
  virtual void write(const RenderedBlock& block) = 0;
};

/// An image in the caller's memory, with rows back to back, as a source or a sink.
class RUBBERSHEET_API MemoryImage final : public PixelSource, public PixelSink {
 public:
  MemoryImage(float* pixels, const Rect& rect) : pixels_(pixels), rect_(rect) {}
  void read(const Rect& area, float* pixels, std::size_t stride) const override;
  void write(const RenderedBlock& block) override;

 private:
  float* at(int x, int y) const;

  float* pixels_;
  Rect rect_;
};

/// For previews: the width of one output pixel and one input pixel, in the warp's pixels.
/// Every rectangle given to a Renderer, or returned by one, counts these larger pixels.
struct Zoom {
  double output_step = 1;
  double input_step = 1;
};

/// Safe to share between threads. `threads` = 0 uses every core.
class RUBBERSHEET_API Renderer {
 public:
  /// `input` is the input image's rectangle. Only options of the render stage are read.
  static Result<Renderer> create(const Warp& warp, const Options& options, const Rect& input,
                                 Zoom zoom = {});

  Status render(const Rect& region, const PixelSource& source, PixelSink& sink,
                int threads = 0) const;
  /// The same, and `progress` is called every few tiles on the calling thread, with the fraction
  /// done. If it returns false, the render stops there with an error.
  Status render(const Rect& region, const PixelSource& source, PixelSink& sink, int threads,
                const std::function<bool(double)>& progress) const;

  /// A rectangle around the part of the input that rendering `region` reads.
  Result<Rect> input_needed(const Rect& region, int threads = 0) const;

  /// A rectangle around all of `output` that reads from `changed`, a part of the input.
  Result<Rect> output_affected(const Rect& changed, const Rect& output, int threads = 0) const;

 private:
  class Engine;
  explicit Renderer(std::shared_ptr<const Engine> engine) : engine_(std::move(engine)) {}

  std::shared_ptr<const Engine> engine_;
};

}  // namespace rubbersheet
