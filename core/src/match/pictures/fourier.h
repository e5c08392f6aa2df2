// Correlation at every shift at once. Eigen's FFT takes a row at a time, without vector code, and
// the search for a pose needs thousands of these.
#pragma once

#include <span>

#include "match/plane.h"

namespace rubbersheet::pictures {

inline constexpr Eigen::Index kFourierSide = 128;

/// kFourierSide squared complex numbers. A spectrum is in an order of its own, which suits
/// products.
struct ComplexPlane {
  GreyPlane real = GreyPlane::Zero(kFourierSide, kFourierSide);
  GreyPlane imaginary = GreyPlane::Zero(kFourierSide, kFourierSide);
};

/// `plane` lies at the top left of zeros, and is at most kFourierSide wide and high.
ComplexPlane spectrum_of(const GreyPlane& plane);

/// Adds the spectrum of c(t) = Σ a(p + t) b(p), or of i times that. Shifts wrap around.
void add_cross_spectrum(const ComplexPlane& a, const ComplexPlane& b, bool imaginary,
                        ComplexPlane& sum);

/// Replaces a spectrum with its plane, times the number of its cells.
void invert_spectrum(ComplexPlane& spectrum);

}  // namespace rubbersheet::pictures
