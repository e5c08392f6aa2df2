// A picture's pixels, for the core.
#pragma once

#include <atomic>

#include "pictures/coding.h"
#include "rubbersheet/render.h"

namespace rubbersheet::cli {

/// For the thread that made it. Once a read has failed, `damaged` is set and reads give nothing.
class Reader {
 public:
  Reader(const Picture& picture, std::atomic<bool>& damaged)
      : region_(vips_region_new(picture.image.get())), damaged_(damaged) {}

  /// Makes the samples of `area` available to at(), until the next fetch or read.
  bool fetch(const Rect& area);
  const VipsPel* at(int x, int y) const { return VIPS_REGION_ADDR(region_.get(), x, y); }

  /// As PixelSource::read().
  void read(const Coding& coding, const Rect& area, float* pixels, std::size_t stride);

 private:
  Region region_;
  std::atomic<bool>& damaged_;
};

/// The values as they are stored, for any number of threads.
class StoredValues final : public PixelSource {
 public:
  explicit StoredValues(const Picture& picture) : picture_(picture), coding_(picture.layout) {}

  void read(const Rect& area, float* pixels, std::size_t stride) const override {
    Reader(picture_, damaged_).read(coding_, area, pixels, stride);
  }
  bool damaged() const { return damaged_; }

 private:
  const Picture& picture_;
  Coding coding_;
  mutable std::atomic<bool> damaged_ = false;
};

}  // namespace rubbersheet::cli
