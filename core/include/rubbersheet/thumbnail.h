// Telling, from a small record of a picture, how it has been cropped, flipped, turned or scaled.
#pragma once

#include <string>
#include <string_view>

#include "rubbersheet/placement.h"
#include "rubbersheet/render.h"

namespace rubbersheet {

/// Records a picture's brightness in about 19 kB, which every later release reads on every
/// platform. `source` covers `width` by `height` pixels from the origin, and is read once, on this
/// thread.
RUBBERSHEET_API Result<std::string> make_thumbnail(const PixelSource& source, int width,
                                                   int height);

struct PictureChange {
  /// From the picture as it was to the picture as it is.
  Move move = {};
  bool flipped = false;
  bool turned = false;
  /// At most one of these two holds. A stretch changes the proportions.
  bool scaled = false;
  bool stretched = false;
  /// Whether it has lost a margin, and whether it has gained one.
  bool cropped = false;
  bool enlarged = false;

  bool any() const { return flipped || turned || scaled || stretched || cropped || enlarged; }
};

/// The simplest change that makes the picture of `thumbnail` into the one in `source`. It knows
/// flips and quarter turns, together with a stretch, or with a new boundary and a scale; and any
/// turn about the centre. Some painting and a change of tone do no harm. A crop is exact to the
/// pixel. It fails with error_codes::kNoMatch if no change fits, or if several fit equally well,
/// and with error_codes::kCannotRead if the thumbnail is damaged. `source` is read as above.
RUBBERSHEET_API Result<PictureChange> find_change(std::string_view thumbnail,
                                                  const PixelSource& source, int width, int height);

}  // namespace rubbersheet
