// Rendering a morph into a new image.
#pragma once

#include "morph/request.h"

namespace rubbersheet {

struct MorphedImage {
  GimpImage* image;
  std::vector<std::string> notices;
  /// The first on a single frame, if any. The later frames would say much the same.
  std::string frame_notice;
};

/// The image has a layer for each frame, the first at the bottom, as GIMP's animations do. The
/// drawables are read with their filters. On failure no image is left.
Result<MorphedImage> render_frames(const MorphRequest& request);

}  // namespace rubbersheet
