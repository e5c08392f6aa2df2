#include "fit/outliers/hypotheses.h"

#include "fit/solvers/projective/homography.h"
#include "fit/solvers/projective/two_views.h"

namespace rubbersheet {
namespace {

using Hypotheses = std::vector<Eigen::Matrix3d>;

template <Move (*kFit)(std::span<const Match>)>
Hypotheses flat_hypotheses(std::span<const Lifted> matches) {
  return {flat_homography(matches, kFit)};
}

Hypotheses homographies(std::span<const Lifted> matches) {
  if (matches.size() == 4) {
    const auto h = linear_homography(matches);
    return h ? Hypotheses{*h} : Hypotheses{};
  }
  const auto fitted = fit_homography(matches, {.threads = 1});
  return fitted ? Hypotheses{fitted->matrix} : Hypotheses{};
}

Hypotheses affine_fundamentals(std::span<const Lifted> matches) {
  return {affine_fundamental(matches)};
}

}  // namespace

double Geometry::squared_error(const Eigen::Matrix3d& hypothesis, const Lifted& match) const {
  const Eigen::Vector3d h = hypothesis * match.from;
  if (dimensions == 2)
    return h.z() > 0 ? (h.head<2>() / h.z() - match.to.head<2>()).squaredNorm() : kInfinity;
  // The larger of the distances from the epipolar lines in the two images.
  const Eigen::Vector3d back = hypothesis.transpose() * match.to;
  const double square = std::min(h.head<2>().squaredNorm(), back.head<2>().squaredNorm());
  return square > 0 ? std::pow(h.dot(match.to), 2) / square : kInfinity;
}

Geometry geometry_of(Consensus consensus) {
  switch (consensus) {
    case Consensus::similarity:
      return {2, 2, flat_hypotheses<fit_similarity>};
    case Consensus::mirrored_similarity:
      return {2, 2, flat_hypotheses<fit_mirrored_similarity>};
    case Consensus::homography:
      return {4, 2, homographies};
    case Consensus::affine_epipolar:
      return {4, 1, affine_fundamentals};
    case Consensus::epipolar:
      return {7, 1, linear_fundamentals};
    default:
      return {3, 2, flat_hypotheses<fit_affine>};
  }
}

}  // namespace rubbersheet
