// A picture file, opened and turned upright.
#pragma once

#include "pictures/libvips.h"
#include "rubbersheet/geometry.h"
#include "rubbersheet/result.h"

namespace rubbersheet::cli {

/// What a pixel holds: `colours` samples, and then perhaps alpha, which is not premultiplied.
struct Layout {
  VipsBandFormat format = VIPS_FORMAT_UCHAR;
  int colours = 1;
  bool alpha = false;
  /// The samples are amounts of ink, so that 0 is white.
  bool inks = false;

  int bands() const { return colours + (alpha ? 1 : 0); }
  std::size_t bytes() const { return bands() * vips_format_sizeof(format); }
};

struct Picture {
  std::string path;
  Image image;
  Layout layout;
  /// The colours are grey, or red, green and blue, or four inks, so one band more would be alpha.
  bool takes_alpha = false;
  /// Any part can be read without decoding the rest.
  bool tiled = false;
  bool fits = false;
  bool tiff = false;
  std::vector<Notice> notices = {};

  Rect rect() const { return {0, 0, image->Xsize, image->Ysize}; }
};

/// Errors name the file. Damage within a tiled picture may show only when that part is read.
Result<Picture> open_picture(const std::string& path);

/// The error for a file that libvips has just failed to read, with the reason that it gave.
Error damage_in(const std::string& path);

}  // namespace rubbersheet::cli
