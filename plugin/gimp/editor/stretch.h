// An automatic screen stretch, as astronomers' viewers have: a tone curve that makes a dark frame
// visible. The median is taken for the sky, and the median absolute deviation for its noise. A
// rational curve then lifts the sky to a fixed grey. No layer is changed by it.
#pragma once

#include <vector>

namespace rubbersheet {

class ScreenStretch {
 public:
  /// Changes nothing between 0 and 1.
  ScreenStretch() = default;
  /// Shows the typical value among `samples` as a dark grey, with its noise just above black, and
  /// the highest as white. They may be on any scale.
  explicit ScreenStretch(std::vector<float> samples);

  /// From 0 to 1.
  float operator()(float value) const;

 private:
  float black_ = 0;
  float range_ = 1;
  /// The curve's slope at black.
  float gain_ = 1;
};

}  // namespace rubbersheet
