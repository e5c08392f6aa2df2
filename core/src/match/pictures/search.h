// Finding how two pictures lie, and whether they match at all.
#pragma once

#include <mutex>

#include "match/pictures/alignment.h"
#include "match/pictures/keypoints.h"

namespace rubbersheet::pictures {

/// A picture, and its keypoints once they are needed. Safe from several threads.
class Scene {
 public:
  explicit Scene(Pyramid pixels) : pyramid(std::move(pixels)) {}
  /// `many` takes several times as long.
  const Keypoints& keypoints(bool many) const;

  Pyramid pyramid;

 private:
  mutable std::array<std::once_flag, 2> found_;
  mutable std::array<Keypoints, 2> keypoints_;
};

/// An Alignment::evidence that chance does not reach, and one that leaves no doubt.
inline constexpr double kBelievable = 7;
inline constexpr double kBeyondDoubt = 9;

struct Found {
  Alignment best;
  /// True if the pictures fit nearly as well in another way.
  bool ambiguous = false;
};

/// The best alignment, however poor. With `known` matches, one that agrees with them.
std::optional<Found> search(const Scene& source, const Scene& target, std::span<const Match> known,
                            const Execution& execution);

}  // namespace rubbersheet::pictures
