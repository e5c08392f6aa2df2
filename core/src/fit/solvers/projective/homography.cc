#include "fit/solvers/projective/homography.h"

#include "fit/constraints/samples.h"
#include "fit/solvers/projective/two_views.h"

namespace rubbersheet {
namespace {

class HomographyProblem final : public TransferProblem {
 public:
  explicit HomographyProblem(std::span<const HomogeneousMatch> matches) : TransferProblem(matches) {
    penalty.setZero(kHomographyEntries, kHomographyEntries);
  }

  bool evaluate(const Eigen::VectorXd& x, Eigen::Index first, Eigen::VectorXd& residuals,
                Eigen::MatrixXd* derivatives) const override {
    const Eigen::Matrix3d h = homography_from(x);
    for (Eigen::Index i = 0; i < residuals.size(); i += 2) {
      const HomogeneousMatch& match = lifted[first + i / 2];
      const Transfer transfer(h * match.from, match, false);
      if (!transfer.visible) return false;
      residuals.segment<2>(i) = transfer.residual;
      if (derivatives != nullptr)
        homography_derivatives(transfer, match, derivatives->middleCols(i, 2));
    }
    return true;
  }
};

}  // namespace

Eigen::Matrix3d homography_from(const Eigen::VectorXd& x) {
  Eigen::Matrix3d h;
  h << x[0], x[1], x[2], x[3], x[4], x[5], x[6], x[7], 1;
  return h;
}

Eigen::VectorXd entries_of(const Eigen::Matrix3d& homography) {
  return homography.transpose().reshaped().head(kHomographyEntries);
}

void homography_derivatives(const Transfer& transfer, const HomogeneousMatch& match,
                            Eigen::Ref<Eigen::MatrixXd> two_columns) {
  for (Eigen::Index entry = 0; entry < kHomographyEntries; ++entry) {
    two_columns.row(entry) = match.from[entry % 3] * transfer.derivative.row(entry / 3);
  }
}

std::optional<FittedHomography> fit_homography(std::span<const HomogeneousMatch> matches,
                                               const Execution& execution) {
  const std::optional<Eigen::Matrix3d> start = linear_homography(matches);
  if (!start) return std::nullopt;
  Eigen::VectorXd x = entries_of(*start);
  HomographyProblem problem(matches);
  const std::optional<double> cost = minimise_transfer(problem, x, 30, execution);
  if (!cost) return std::nullopt;
  return FittedHomography{homography_from(x), *cost};
}

Eigen::Matrix3d flat_homography(std::span<const HomogeneousMatch> matches,
                                Move (*fit)(std::span<const Match>)) {
  std::vector<Match> plain;
  for (const HomogeneousMatch& m : matches) {
    plain.push_back(
        {{m.from.x(), m.from.y()}, {m.to.x(), m.to.y()}, m.exact ? kExact : m.weight * m.weight});
  }
  const Move a = fit(plain);
  Eigen::Matrix3d h;
  h << a.linear.xx, a.linear.xy, a.shift.x, a.linear.yx, a.linear.yy, a.shift.y, 0, 0, 1;
  return h;
}

FittedHomography fit_affine_homography(const NormalisedMatches& normalised) {
  const Eigen::Matrix3d h = flat_homography(normalised.lifted, fit_affine);
  return {h, cost_of(HomographyProblem(normalised.lifted), entries_of(h)).value_or(kInfinity)};
}

FittedHomography fit_homography_or_affine(const NormalisedMatches& normalised,
                                          const Execution& execution) {
  const std::optional<FittedHomography> fitted = fit_homography(normalised.lifted, execution);
  return fitted ? *fitted : fit_affine_homography(normalised);
}

Fit homography_fit(const NormalisedMatches& normalised, const Eigen::Matrix3d& homography) {
  return {.map = normalised.map_of(homography), .estimate_errors = [=](const Execution& execution) {
            return estimate_transfer_errors(HomographyProblem(normalised.lifted),
                                            entries_of(homography), normalised.to.unit, execution);
          }};
}

std::vector<Point> pole_probes(std::span<const Match> matches, int cells) {
  const Box points = Box::around(side_of(matches, &Match::from));
  std::vector<Point> probes = grid_over(points, cells);
  std::ranges::copy(grid_over(points.grown(length(points.size())), cells),
                    std::back_inserter(probes));
  return probes;
}

bool has_pole(const RatioMap& map, const RatioMap& flat, std::span<const Match> matches,
              double margin, const Execution& execution) {
  // Below this share of the flat denominator, the picture is magnified more than threefold for no
  // reason.
  constexpr double kLeastShare = 0.3;
  const Point middle = Box::around(side_of(matches, &Match::from)).centre();
  const double scale = std::abs(map.denominator(middle) / flat.denominator(middle));
  const auto nears_zero = [&](Point p) {
    const double expected = flat.denominator(p);
    return expected > margin && !(map.denominator(p) > kLeastShare * scale * expected);
  };
  std::vector<Point> probes = map.singular_points();
  const auto centres = static_cast<double>(probes.size());
  std::ranges::copy(pole_probes(matches, 32), std::back_inserter(probes));
  execution.spend(kernel_seconds(3 * (centres + 20) * static_cast<double>(probes.size())));
  return std::ranges::any_of(probes, nears_zero);
}

}  // namespace rubbersheet
