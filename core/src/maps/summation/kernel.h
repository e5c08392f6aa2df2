// Radial kernels. Their definitions and their table are in kernels_hwy.cc.
#pragma once

#include <cstddef>

#include "base/numbers.h"
#include "rubbersheet/options.h"

namespace rubbersheet {

enum class Profile {
  pointed,  ///< Some derivative jumps or is infinite at the centre.
  rounded,  ///< Smooth everywhere, with features no smaller than k.
  compact,  ///< Pointed, and exactly 0 beyond k.
};

struct KernelTraits {
  Profile profile;
  /// It is positive definite and fades to 0, so it needs no affine part.
  bool fades;
  /// The default for the shape parameter k: so many mean distances to the nearest neighbour, or
  /// else so many pixels. Both are 0 for a kernel that has no k.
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
