#include "maps/types/mls_sums.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "maps/types/mls_sums_hwy.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace rubbersheet::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// Added to squared distances to keep a match's weight finite at its own place. It is far below the
// rounding of any coordinate, times the widest ratio of weights, and its square does not underflow.
constexpr double kLeastSquare = 1e-80;

Match find_strongest(const CentreColumns& matches, Point p) {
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
MlsSums::Terms weighted_terms(const CentreColumns& matches, Point p, const Match& origin) {
  const hn::CappedTag<double, kLanes> d;
  const auto least = hn::Set(d, kLeastSquare);
  hn::Vec<decltype(d)> sums[kMlsTerms];
#pragma GCC unroll 12
  for (auto& sum : sums) sum = hn::Zero(d);
  for (std::size_t i = 0; i < matches.x.size(); i += hn::Lanes(d)) {
    const auto dx = hn::LoadU(d, &matches.x[i]) - hn::Set(d, p.x);
    const auto dy = hn::LoadU(d, &matches.y[i]) - hn::Set(d, p.y);
    const auto inverse_square = hn::Set(d, 1) / hn::MulAdd(dx, dx, hn::MulAdd(dy, dy, least));
    auto w = inverse_square * hn::LoadU(d, &matches.weight[2][i]);
    if (kWeights != Weights::plain)
      w = (w + w) * inverse_square * (kWeights == Weights::by_x ? dx : dy);
    const auto x = hn::LoadU(d, &matches.x[i]) - hn::Set(d, origin.from.x);
    const auto y = hn::LoadU(d, &matches.y[i]) - hn::Set(d, origin.from.y);
    const auto u = w * (hn::LoadU(d, &matches.weight[0][i]) - hn::Set(d, origin.to.x));
    const auto v = w * (hn::LoadU(d, &matches.weight[1][i]) - hn::Set(d, origin.to.y));
    const hn::Vec<decltype(d)> terms[kMlsTerms] = {
        w, w * x, w * y, u, v, w * x * x, u * x, v * x, w * x * y, w * y * y, u * y, v * y};
#pragma GCC unroll 12
    for (std::size_t t = 0; t < kMlsTerms; ++t) sums[t] = sums[t] + terms[t];
  }
  MlsSums::Terms totals;
  for (std::size_t t = 0; t < kMlsTerms; ++t) totals[t] = hn::GetLane(hn::SumOfLanes(d, sums[t]));
  return totals;
}

template <std::size_t kTerms>
void add_first_terms(const CentreColumns& matches, const PointBatch& batch, const Match& origin,
                     std::span<BatchValues> sums) {
  const hn::CappedTag<double, kLanes> d;
  constexpr std::size_t kAtOnce = 64;
  std::array<MlsSums::Terms, kAtOnce> terms;
  for (std::size_t first = 0; first < matches.count; first += kAtOnce) {
    const std::size_t count = std::min(kAtOnce, matches.count - first);
    for (std::size_t k = 0; k < count; ++k) {
      const double w = matches.weight[2][first + k];
      const double x = matches.x[first + k] - origin.from.x;
      const double y = matches.y[first + k] - origin.from.y;
      const double u = w * (matches.weight[0][first + k] - origin.to.x);
      const double v = w * (matches.weight[1][first + k] - origin.to.y);
      terms[k] = {w,     w * x, w * y,     u,         v,     w * x * x,
                  u * x, v * x, w * x * y, w * y * y, u * y, v * y};
      if (kTerms == kMlsTerms) continue;
      terms[k][kXX] += terms[k][kYY];
      terms[k][kUX] += terms[k][kVY];
      terms[k][kVX] -= terms[k][kUY];
    }
    for (std::size_t i = 0; i < padded(batch.count); i += hn::Lanes(d)) {
      hn::Vec<decltype(d)> totals[kTerms];
#pragma GCC unroll 12
      for (std::size_t t = 0; t < kTerms; ++t) totals[t] = hn::LoadU(d, &sums[t][i]);
      for (std::size_t k = 0; k < count; ++k) {
        const auto dx = hn::LoadU(d, &batch.x[i]) - hn::Set(d, matches.x[first + k]);
        const auto dy = hn::LoadU(d, &batch.y[i]) - hn::Set(d, matches.y[first + k]);
        const auto inverse_square =
            hn::Set(d, 1) / hn::MulAdd(dx, dx, hn::MulAdd(dy, dy, hn::Set(d, kLeastSquare)));
#pragma GCC unroll 12
        for (std::size_t t = 0; t < kTerms; ++t)
          totals[t] = hn::MulAdd(hn::Set(d, terms[k][t]), inverse_square, totals[t]);
      }
#pragma GCC unroll 12
      for (std::size_t t = 0; t < kTerms; ++t) hn::StoreU(totals[t], d, &sums[t][i]);
    }
  }
}

void add_terms(const CentreColumns& matches, const PointBatch& batch, const Match& origin,
               std::span<BatchValues> sums) {
  if (sums.size() == kMlsTerms) return add_first_terms<kMlsTerms>(matches, batch, origin, sums);
  add_first_terms<terms_for(Model::mls_rigid)>(matches, batch, origin, sums);
}

// The sums about an origin that is further on by `from` and `to`.
HWY_INLINE void recentre(std::span<BatchValues> sums, std::size_t count, Point from, Point to) {
  const hn::CappedTag<double, kLanes> d;
  const bool all = sums.size() == kMlsTerms;
  for (std::size_t i = 0; i < padded(count); i += hn::Lanes(d)) {
    const auto take = [&](MlsTerm term, double times, MlsTerm other) HWY_ATTR {
      hn::StoreU(hn::NegMulAdd(hn::Set(d, times), hn::LoadU(d, &sums[other][i]),
                               hn::LoadU(d, &sums[term][i])),
                 d, &sums[term][i]);
    };
    const MlsTerm yy = all ? kYY : kXX;
    const MlsTerm uy = all ? kUY : kVX;
    const MlsTerm vy = all ? kVY : kUX;
    const double uy_sign = all ? 1 : -1;
    take(kXX, from.x, kX);
    if (all) take(kXY, from.x, kY);
    take(yy, from.y, kY);
    take(kUX, to.x, kX);
    take(uy, uy_sign * to.x, kY);
    take(kVX, to.y, kX);
    take(vy, to.y, kY);
    take(kX, from.x, kOne);
    take(kY, from.y, kOne);
    take(kU, to.x, kOne);
    take(kV, to.y, kOne);
    take(kXX, from.x, kX);
    if (all) take(kXY, from.y, kX);
    take(yy, from.y, kY);
    take(kUX, from.x, kU);
    take(uy, uy_sign * from.y, kU);
    take(kVX, from.x, kV);
    take(vy, from.y, kV);
  }
}

HWY_FLATTEN void solve_batch(Model model, const CentreColumns& near, const PointBatch& batch,
                             const Match& far_origin, std::span<BatchValues> sums) {
  const hn::CappedTag<double, kLanes> d;
  using Lanes = hn::Vec<decltype(d)>;
  const Match origin = near.count == 0 ? far_origin : find_strongest(near, batch[batch.count / 2]);
  recentre(sums, batch.count, origin.from - far_origin.from, origin.to - far_origin.to);
  add_terms(near, batch, origin, sums);
  for (std::size_t i = 0; i < padded(batch.count); i += hn::Lanes(d)) {
    const auto sum = [&](MlsTerm term) HWY_ATTR {
      return term < sums.size() ? hn::LoadU(d, &sums[term][i]) : hn::Zero(d);
    };
    const Lanes share = hn::Set(d, 1) / sum(kOne);
    const auto moment = [&](MlsTerm product, MlsTerm a, MlsTerm b) HWY_ATTR {
      return hn::NegMulAdd(sum(a) * share, sum(b), sum(product));
    };
    const Lanes xx = moment(kXX, kX, kX);
    const Lanes xy = moment(kXY, kX, kY);
    const Lanes yy = moment(kYY, kY, kY);
    const Lanes x =
        hn::NegMulAdd(sum(kX), share, hn::LoadU(d, &batch.x[i]) - hn::Set(d, origin.from.x));
    const Lanes y =
        hn::NegMulAdd(sum(kY), share, hn::LoadU(d, &batch.y[i]) - hn::Set(d, origin.from.y));
    const Lanes ux = moment(kUX, kU, kX);
    const Lanes uy = moment(kUY, kU, kY);
    const Lanes vx = moment(kVX, kV, kX);
    const Lanes vy = moment(kVY, kV, kY);
    Lanes u;
    Lanes v;
    Lanes spread = xx + yy;
    if (model == Model::mls_affine) {
      const Lanes area = xx * yy - xy * xy;
      const Lanes s = (yy * x - xy * y) / area;
      const Lanes t = (xx * y - xy * x) / area;
      u = ux * s + uy * t;
      v = vx * s + vy * t;
      spread = hn::Min(spread, area / spread);
    } else {
      const Lanes a = ux + vy;
      const Lanes b = vx - uy;
      const Lanes k =
          hn::Set(d, 1) / (model == Model::mls_rigid ? hn::Sqrt(a * a + b * b) : spread);
      u = k * (a * x - b * y);
      v = k * (b * x + a * y);
    }
    // Cancellation may take six of a double's sixteen digits, and no more.
    const auto well_conditioned = spread > hn::Set(d, 1e-6) * (sum(kXX) + sum(kYY));
    u = hn::MulAdd(sum(kU), share, u) + hn::Set(d, origin.to.x);
    v = hn::MulAdd(sum(kV), share, v) + hn::Set(d, origin.to.y);
    hn::StoreU(hn::IfThenElse(well_conditioned, u, hn::Set(d, kUnknown)), d, &sums[0][i]);
    hn::StoreU(v, d, &sums[1][i]);
  }
}

MlsSums all_terms(const CentreColumns& matches, Point p, const Match& origin, bool with_gradient) {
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
HWY_EXPORT(add_terms);
HWY_EXPORT(solve_batch);

void add_mls_sums(const CentreColumns& matches, const PointBatch& batch, const Match& origin,
                  std::span<BatchValues> sums) {
  HWY_DYNAMIC_DISPATCH(add_terms)(matches, batch, origin, sums);
}

void solve_mls(Model model, const CentreColumns& near, const PointBatch& batch,
               const Match& far_origin, std::span<BatchValues> far) {
  HWY_DYNAMIC_DISPATCH(solve_batch)(model, near, batch, far_origin, far);
}

Match strongest_pair(const CentreColumns& matches, Point p) {
  return HWY_DYNAMIC_DISPATCH(find_strongest)(matches, p);
}

MlsSums mls_sums(const CentreColumns& matches, Point p, const Match& origin, bool with_gradient) {
  return HWY_DYNAMIC_DISPATCH(all_terms)(matches, p, origin, with_gradient);
}

}  // namespace rubbersheet
#endif
