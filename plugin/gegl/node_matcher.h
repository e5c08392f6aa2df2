// Finding pairs between the pictures at an operation's two input pads.
#pragma once

#include <gegl-plugin.h>

#include <atomic>
#include <optional>

#include "rubbersheet/match.h"

namespace rubbersheet {

/// The output's rectangle depends on the match, and GEGL asks for it before it hands over any
/// pixel. So the pictures are fetched from the nodes that make them, which also gives them at full
/// size when a reduced level is rendered. Each is read once for each change of it.
class NodeMatcher {
 public:
  explicit NodeMatcher(GeglOperation* operation) : operation_(operation) {}

  /// Notes that the picture at `pad` has changed. Safe from any thread, and during match().
  void forget(const char* pad);

  /// The pairs from `input` to `aux`, or why there are none. Empty if the last answer still holds.
  std::optional<Result<PointSet>> match(const Rect& input, const Rect& aux, Subject subject);

 private:
  struct Picture {
    const char* pad;
    std::atomic<bool> changed = true;
    Rect rect = {};
    Subject subject = {};
    std::optional<Result<Features>> features = {};
  };

  /// False if it was up to date.
  bool refresh(Picture& picture, const Rect& rect, Subject subject);

  GeglOperation* operation_;
  Picture input_{"input"};
  Picture aux_{"aux"};
};

}  // namespace rubbersheet
