// Making pairs from the strokes of GIMP's paths.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "rubbersheet/message.h"
#include "rubbersheet/points.h"

namespace rubbersheet {

enum class Pairing { anchors, arrows, curves };

inline constexpr auto kPairings = std::to_array<Choice>({
    {"anchors", translatable("Anchors of two paths")},
    {"arrows", translatable("Strokes as arrows")},
    {"curves", translatable("Curves of two paths")},
});

/// Coordinates are relative to the layer.
struct PathStroke {
  std::vector<Point> anchors;
  /// The curve as a fine polyline. Only `curves` needs it.
  std::vector<Point> outline = {};
  bool closed = false;
};

struct DrawnPath {
  std::string name;
  std::vector<PathStroke> strokes;
};

/// Either path may be null, if none was chosen.
Result<std::vector<Pair>> pair_paths(Pairing pairing, const DrawnPath* source,
                                     const DrawnPath* target);

}  // namespace rubbersheet
