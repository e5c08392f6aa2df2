// The weighted sums that moving least squares needs at one point, in vector code.
#pragma once

#include "geometry/match.h"
#include "maps/summation/sums.h"

namespace rubbersheet {

/// (x, y) is a match's `from` and (u, v) is its `to`, each less the origin's.
enum MlsTerm : std::size_t { kOne, kX, kY, kU, kV, kXX, kUX, kVX, kXY, kYY, kUY, kVY, kMlsTerms };

/// The rigid and similarity models need only xx + yy, ux + vy and vx - uy. Batches then hold those
/// in kXX, kUX and kVX, and leave out the later terms.
constexpr std::size_t terms_for(Model model) {
  return model == Model::mls_affine ? kMlsTerms : kXY;
}

struct MlsSums {
  using Terms = std::array<double, kMlsTerms>;
  Terms value{};
  /// The derivatives by the point, on which the weights depend.
  Terms d_dx{};
  Terms d_dy{};
};

/// The three channels of `matches` hold u, v and the match's own weight.
MlsSums mls_sums(const CentreColumns& matches, Point p, const Match& origin, bool with_gradient);

/// Adds the values alone at each point of a batch. `sums` has the size that terms_for() gives.
void add_mls_sums(const CentreColumns& matches, const PointBatch& batch, const Match& origin,
                  std::span<BatchValues> sums);

/// The map at each point of a batch, from the sums of `near` and the `far` ones, which are about
/// `far_origin`. It leaves x and y in the first two of those, or NaN where the sums lose too many
/// digits, as they do right beside a match.
void solve_mls(Model model, const CentreColumns& near, const PointBatch& batch,
               const Match& far_origin, std::span<BatchValues> far);

/// The match that weighs most at `p`. With it as the origin its terms are 0, so it cannot round
/// away the others', however heavy or near it is.
Match strongest_pair(const CentreColumns& matches, Point p);

}  // namespace rubbersheet
