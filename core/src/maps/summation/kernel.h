// Radial kernels. Their definitions and their table are in kernels_hwy.cc.
#pragma once

#include <cstddef>

#include "rubbersheet/options.h"

namespace rubbersheet {

/// Vector code takes arrays whose length is a multiple of this.
inline constexpr std::size_t kLanes = 8;

constexpr std::size_t padded(std::size_t count) { return (count + kLanes - 1) / kLanes * kLanes; }

enum class Profile {
  pointed,  ///< Some derivative jumps or is infinite at the centre.
  rounded,  ///< Smooth everywhere, with features no smaller than k.
  compact,  ///< Pointed, and exactly 0 beyond k.
};

struct KernelTraits {
  Profile profile;
  /// Positive definite: it needs no affine part.
  bool fades;
  /// The rule for k, in mean distances to the nearest neighbour, or else in pixels. Both are 0 for
  /// a kernel that has no k.
  double spacings = 0;
  double pixels = 0;

  bool has_shape() const { return spacings > 0 || pixels > 0; }
};

KernelTraits traits_of(Kernel kernel);

/// A kernel with its parameters. Distances and k are divided by `unit` before the kernel sees
/// them, which keeps the system well scaled and makes smoothing independent of the image's size.
struct Basis {
  Kernel kernel = Kernel::thin_plate;
  double shape = 0;  ///< k, in pixels.
  double exponent = 1.5;
  double unit = 1;

  bool is_compact() const { return traits_of(kernel).profile == Profile::compact; }

  /// For `count` squared distances in pixels (a multiple of kLanes), gives the kernel's values
  /// and, unless `slopes` is null, its derivative divided by the distance.
  void evaluate(const double* squared, std::size_t count, double* values, double* slopes) const;
};

}  // namespace rubbersheet
