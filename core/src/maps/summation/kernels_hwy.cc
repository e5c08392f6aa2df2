// The radial basis functions. docs/mathematics.md lists their formulas. To add one: define it here,
// give it a row in kKernels, and append it to enum Kernel and to its choices in options/.
#include <array>

#include "maps/summation/kernel.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "maps/summation/kernels_hwy.cc"
#include <hwy/foreach_target.h>

#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace rubbersheet::HWY_NAMESPACE::kernels {
namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<double, kLanes>;

// A vector of doubles that reads like one double.
struct Real {
  HWY_INLINE Real(hn::Vec<Tag> lanes) : v(lanes) {}
  HWY_INLINE Real(double value) : v(hn::Set(Tag(), value)) {}
  hn::Vec<Tag> v;
};
HWY_INLINE Real operator+(Real a, Real b) { return a.v + b.v; }
HWY_INLINE Real operator-(Real a, Real b) { return a.v - b.v; }
HWY_INLINE Real operator*(Real a, Real b) { return a.v * b.v; }
HWY_INLINE Real operator/(Real a, Real b) { return a.v / b.v; }
HWY_INLINE Real operator-(Real a) { return hn::Neg(a.v); }
HWY_INLINE Real max(Real a, Real b) { return hn::Max(a.v, b.v); }
HWY_INLINE Real sqrt(Real a) { return hn::Sqrt(a.v); }
HWY_INLINE Real log(Real a) { return hn::Log(Tag(), a.v); }
// Stops short of denormal numbers, which are slow.
HWY_INLINE Real exp(Real a) { return hn::Exp(Tag(), max(a, -230).v); }

struct Argument {
  Real r2;  // Never quite 0.
  double k;
  double exponent;
};

// A kernel at one distance r, and its derivative divided by r. Kernels that are conditionally
// negative definite are negated, or smoothing would take their system through singularities.
struct Term {
  Real value;
  Real slope;
};

HWY_INLINE Term thin_plate(const Argument& a) {
  const Real l = log(a.r2);
  return {0.5 * a.r2 * l, l + 1};
}

HWY_INLINE Term linear(const Argument& a) {
  const Real r = sqrt(a.r2);
  return {-r, -1 / r};
}

HWY_INLINE Term cubic(const Argument& a) {
  const Real r = sqrt(a.r2);
  return {a.r2 * r, 3 * r};
}

HWY_INLINE Term power(const Argument& a) {
  const Real raised =
      hn::IfThenElseZero(a.r2.v > Real(1e-150).v, exp(a.exponent / 2 * log(a.r2)).v);
  const Real value = (a.exponent < 2 ? -1 : 1) * raised;
  return {value, a.exponent * value / a.r2};
}

HWY_INLINE Term r_log_r(const Argument& a) {
  const Real r = sqrt(a.r2);
  const Real l = log(r * (1 / a.k));
  return {-r * l, -(l + 1) / r};
}

HWY_INLINE Term multiquadric(const Argument& a) {
  const Real root = sqrt(a.r2 + a.k * a.k);
  return {-root, -1 / root};
}

HWY_INLINE Term inverse_multiquadric(const Argument& a) {
  const Real value = 1 / sqrt(a.r2 + a.k * a.k);
  return {value, -value * value * value};
}

HWY_INLINE Term shifted_thin_plate(const Argument& a) {
  const Real shifted = a.r2 + a.k * a.k;
  const Real l = log(shifted);
  return {shifted * l, 2 * (l + 1)};
}

HWY_INLINE Term gaussian(const Argument& a) {
  const double rate = -1 / (a.k * a.k);
  const Real value = exp(rate * a.r2);
  return {value, 2 * rate * value};
}

HWY_INLINE Term exponential(const Argument& a) {
  const Real r = sqrt(a.r2);
  const Real value = exp(-1 / a.k * r);
  return {value, -value / (a.k * r)};
}

HWY_INLINE Term shifted_log(const Argument& a) {
  const Real r = sqrt(a.r2);
  return {-log(r + a.k), -1 / (r * (r + a.k))};
}

HWY_INLINE Term shifted_inverse(const Argument& a) {
  const Real r = sqrt(a.r2);
  const Real value = 1 / (r + a.k);
  return {value, -value * value / r};
}

HWY_INLINE Term wendland_c2(const Argument& a) {
  const Real s = sqrt(a.r2) * (1 / a.k);
  const Real t = max(1 - s, 0);
  const Real t3 = t * t * t;
  return {t3 * t * (4 * s + 1), -20 / (a.k * a.k) * t3};
}

HWY_INLINE Term wendland_c4(const Argument& a) {
  const Real s = sqrt(a.r2) * (1 / a.k);
  const Real t = max(1 - s, 0);
  const Real t5 = (t * t) * (t * t) * t;
  return {t5 * t * ((35 * s + 18) * s + 3), -56 / (a.k * a.k) * t5 * (5 * s + 1)};
}

template <Term (*kDefinition)(const Argument&)>
void over_array(const Basis& basis, const double* squared, std::size_t count, double* values,
                double* slopes) {
  const Tag d;
  const double scale = 1 / (basis.unit * basis.unit);
  Argument a{0, basis.shape / basis.unit, basis.exponent};
  for (std::size_t i = 0; i < count; i += hn::Lanes(d)) {
    a.r2 = max(scale * Real(hn::LoadU(d, squared + i)), 1e-160);
    if (slopes == nullptr) {
      hn::StoreU(kDefinition(a).value.v, d, values + i);
    } else {
      const Term term = kDefinition(a);
      hn::StoreU(term.value.v, d, values + i);
      hn::StoreU((scale * term.slope).v, d, slopes + i);
    }
  }
}

struct Row {
  void (*evaluate)(const Basis&, const double*, std::size_t, double*, double*);
  KernelTraits traits;
};

// In the order of enum Kernel.
constexpr auto kKernels = std::to_array<Row>({
    {over_array<thin_plate>, {.profile = Profile::pointed, .fades = false}},
    {over_array<linear>, {.profile = Profile::pointed, .fades = false}},
    {over_array<cubic>, {.profile = Profile::pointed, .fades = false}},
    {over_array<power>, {.profile = Profile::pointed, .fades = false}},
    {over_array<r_log_r>, {.profile = Profile::pointed, .fades = false, .pixels = 1}},
    {over_array<multiquadric>, {.profile = Profile::rounded, .fades = false, .spacings = 2}},
    {over_array<inverse_multiquadric>,
     {.profile = Profile::rounded, .fades = true, .spacings = 0.5}},
    {over_array<shifted_thin_plate>,
     {.profile = Profile::rounded, .fades = false, .spacings = 0.5}},
    {over_array<gaussian>, {.profile = Profile::rounded, .fades = true, .spacings = 1.5}},
    {over_array<exponential>, {.profile = Profile::pointed, .fades = true, .spacings = 2}},
    {over_array<shifted_log>, {.profile = Profile::pointed, .fades = false, .spacings = 2}},
    {over_array<shifted_inverse>, {.profile = Profile::pointed, .fades = true, .spacings = 2}},
    {over_array<wendland_c2>, {.profile = Profile::compact, .fades = true, .spacings = 3}},
    {over_array<wendland_c4>, {.profile = Profile::compact, .fades = true, .spacings = 3}},
});

}  // namespace rubbersheet::HWY_NAMESPACE::kernels

namespace rubbersheet::HWY_NAMESPACE {

void evaluate_kernel(const Basis& basis, const double* squared, std::size_t count, double* values,
                     double* slopes) {
  kernels::kKernels[static_cast<std::size_t>(basis.kernel)].evaluate(basis, squared, count, values,
                                                                     slopes);
}

KernelTraits kernel_traits(Kernel kernel) {
  return kernels::kKernels[static_cast<std::size_t>(kernel)].traits;
}

}  // namespace rubbersheet::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rubbersheet {

HWY_EXPORT(evaluate_kernel);
HWY_EXPORT(kernel_traits);

KernelTraits traits_of(Kernel kernel) { return HWY_DYNAMIC_DISPATCH(kernel_traits)(kernel); }

void Basis::evaluate(const double* squared, std::size_t count, double* values,
                     double* slopes) const {
  HWY_DYNAMIC_DISPATCH(evaluate_kernel)(*this, squared, count, values, slopes);
}

}  // namespace rubbersheet
#endif
