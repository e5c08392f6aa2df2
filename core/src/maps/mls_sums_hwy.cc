#include "maps/mls_sums.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "maps/mls_sums_hwy.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace rubbersheet::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// Added to squared distances to keep a match's weight finite at its own place. It is far below the
// rounding of any coordinate, times the widest ratio of weights, and its square does not underflow.
constexpr double kLeastSquare = 1e-80;

MlsOrigin find_strongest(const CentreColumns& matches, Point p) {
  const hn::CappedTag<double, kLanes> d;
  auto best_weight = hn::Zero(d);
  auto best_square = hn::Set(d, 1);
  auto best_first = hn::Zero(d);
  for (std::size_t i = 0; i < matches.x.size(); i += hn::Lanes(d)) {
    const auto x = hn::LoadU(d, &matches.x[i]) - hn::Set(d, p.x);
    const auto y = hn::LoadU(d, &matches.y[i]) - hn::Set(d, p.y);
    const auto square = hn::MulAdd(x, x, hn::MulAdd(y, y, hn::Set(d, kLeastSquare)));
    const auto weight = hn::LoadU(d, &matches.weight[2][i]);
    const auto better = weight * best_square > best_weight * square;
    best_weight = hn::IfThenElse(better, weight, best_weight);
    best_square = hn::IfThenElse(better, square, best_square);
    best_first = hn::IfThenElse(better, hn::Set(d, static_cast<double>(i)), best_first);
  }
  std::array<double, kLanes> strengths{};
  std::array<double, kLanes> firsts{};
  hn::StoreU(best_weight / best_square, d, strengths.data());
  hn::StoreU(best_first, d, firsts.data());
  const std::size_t lane = std::ranges::max_element(strengths) - strengths.begin();
  const std::size_t i = static_cast<std::size_t>(firsts[lane]) + lane;
  return {{matches.x[i], matches.y[i]}, {matches.weight[0][i], matches.weight[1][i]}};
}

enum class Weights { plain, by_x, by_y };

template <Weights kWeights>
MlsSums::Terms weighted_terms(const CentreColumns& matches, Point p, const MlsOrigin& origin) {
  const hn::CappedTag<double, kLanes> d;
  const auto least = hn::Set(d, kLeastSquare);
  hn::Vec<decltype(d)> sums[kMlsTerms];
#pragma GCC unroll 12
  for (auto& sum : sums) sum = hn::Zero(d);
  for (std::size_t i = 0; i < matches.x.size(); i += hn::Lanes(d)) {
    const auto dx = hn::LoadU(d, &matches.x[i]) - hn::Set(d, p.x);
    const auto dy = hn::LoadU(d, &matches.y[i]) - hn::Set(d, p.y);
    const auto closeness = hn::Set(d, 1) / hn::MulAdd(dx, dx, hn::MulAdd(dy, dy, least));
    auto w = closeness * hn::LoadU(d, &matches.weight[2][i]);
    if (kWeights != Weights::plain) w = (w + w) * closeness * (kWeights == Weights::by_x ? dx : dy);
    const auto x = hn::LoadU(d, &matches.x[i]) - hn::Set(d, origin.from.x);
    const auto y = hn::LoadU(d, &matches.y[i]) - hn::Set(d, origin.from.y);
    const auto u = w * (hn::LoadU(d, &matches.weight[0][i]) - hn::Set(d, origin.to.x));
    const auto v = w * (hn::LoadU(d, &matches.weight[1][i]) - hn::Set(d, origin.to.y));
    const hn::Vec<decltype(d)> terms[kMlsTerms] = {
        w, w * x, w * y, u, v, w * x * x, w * x * y, w * y * y, u * x, u * y, v * x, v * y};
#pragma GCC unroll 12
    for (std::size_t t = 0; t < kMlsTerms; ++t) sums[t] = sums[t] + terms[t];
  }
  MlsSums::Terms totals;
  for (std::size_t t = 0; t < kMlsTerms; ++t) totals[t] = hn::GetLane(hn::SumOfLanes(d, sums[t]));
  return totals;
}

MlsSums all_terms(const CentreColumns& matches, Point p, const MlsOrigin& origin,
                  bool with_gradient) {
  if (!with_gradient) return {weighted_terms<Weights::plain>(matches, p, origin)};
  return {weighted_terms<Weights::plain>(matches, p, origin),
          weighted_terms<Weights::by_x>(matches, p, origin),
          weighted_terms<Weights::by_y>(matches, p, origin)};
}

}  // namespace rubbersheet::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rubbersheet {

HWY_EXPORT(all_terms);
HWY_EXPORT(find_strongest);

MlsOrigin strongest_pair(const CentreColumns& matches, Point p) {
  return HWY_DYNAMIC_DISPATCH(find_strongest)(matches, p);
}

MlsSums mls_sums(const CentreColumns& matches, Point p, const MlsOrigin& origin,
                 bool with_gradient) {
  return HWY_DYNAMIC_DISPATCH(all_terms)(matches, p, origin, with_gradient);
}

}  // namespace rubbersheet
#endif
