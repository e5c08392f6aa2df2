// A picture's pixels for the core: between a file's samples and the renderer's four premultiplied
// floats.
#pragma once

#include <atomic>

#include "pictures/tone_curve.h"
#include "rubbersheet/match.h"
#include "rubbersheet/render.h"

namespace rubbersheet::cli {

/// The renderer carries three colours at a time, so a picture with more takes several codings.
/// An integer's largest value stands for 1. Safe to share between threads.
class Coding {
 public:
  /// It carries the colours from `first` on, and alpha. With no curves it leaves values as stored.
  explicit Coding(const Layout& layout, ToneCurves curves = {}, int first = 0)
      : layout_(layout), curves_(std::move(curves)), first_(first) {}

  const Layout& layout() const { return layout_; }

  /// Where fewer than three colours are left, the last is repeated.
  void decode(const VipsPel* samples, float* pixels, int count) const;
  /// Writes only the bands that it carries. Without alpha, the pixels are laid over black.
  void encode(const float* pixels, VipsPel* samples, int count) const;
  /// Copies those bands bit for bit, from pixels that may lack this layout's alpha.
  void copy(const VipsPel* from, bool from_has_alpha, VipsPel* samples, int count) const;

 private:
  int carried() const { return std::min(3, layout_.colours - first_); }
  template <class T>
  void decode_as(const T* samples, float* pixels, int count) const;
  template <class T>
  void encode_as(const float* pixels, T* samples, int count) const;

  Layout layout_;
  ToneCurves curves_;
  int first_;
};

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

/// The features for matching, from the values as they are stored. Errors name the file.
Result<Features> features_of(const Picture& picture, Subject subject);

}  // namespace rubbersheet::cli
