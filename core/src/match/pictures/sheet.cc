#include "match/pictures/sheet.h"

#include <Eigen/LU>
#include <numbers>

#include "fit/solvers/projective/homography.h"
#include "linear/cholesky.h"

namespace rubbersheet::pictures {
namespace {

using Eigen::Index;

constexpr Index kMostWavesAlong = 24;
using WaveValues = Eigen::Matrix<double, Eigen::Dynamic, 1, 0, kMostWavesAlong>;

// cos(k π share), by Chebyshev's recurrence.
WaveValues waves_at(double share, Index count) {
  WaveValues values = WaveValues::Ones(count);
  const double first = std::cos(std::numbers::pi * std::clamp(share, 0.0, 1.0));
  for (Index k = 1; k < count; ++k)
    values[k] = k == 1 ? first : 2 * first * values[k - 1] - values[k - 2];
  return values;
}

std::pair<WaveValues, WaveValues> waves_at(const Sheet& sheet, Point p) {
  const Point offset = p - sheet.waves_box.low;
  return {waves_at(offset.x / sheet.waves_box.size().x, sheet.waves_across),
          waves_at(offset.y / sheet.waves_box.size().y, sheet.waves.rows() / sheet.waves_across)};
}

// The waves' prior spectrum is that of a Matérn process (Solin and Särkkä, 2020). Its size is the
// likeliest of a few, and may be 0.
void bend_to(Sheet& sheet, std::span<const Match> matches, const Box& region, int most_waves) {
  // Neighbouring blocks overlap, and so share their errors.
  constexpr double kSharing = 2;
  const Point size = region.size();
  const auto along = [&](double aspect) {
    return std::clamp<Index>(std::lround(std::sqrt(most_waves * aspect)), 2, kMostWavesAlong);
  };
  Sheet bent = sheet;
  bent.waves_box = region.grown_by_share(0.15);
  bent.waves_across = along(size.x / size.y);
  const Index count = bent.waves_across * along(size.y / size.x);
  bent.waves.setZero(count, 2);
  Eigen::VectorXd prior(count);
  for (Index k = 0; k < count; ++k) {
    const auto [down, across] = std::div(k, bent.waves_across);
    const Point frequency{static_cast<double>(across) / size.x, static_cast<double>(down) / size.y};
    prior[k] = std::pow(2 + size.x * size.y * dot(frequency, frequency), -1.5);
  }
  Eigen::MatrixXd basis(count, matches.size());
  Eigen::MatrixXd misses(matches.size(), 2);
  double total = 0;
  for (Index i = 0; i < basis.cols(); ++i) {
    const Match& match = matches[i];
    const auto [across, down] = waves_at(bent, match.from);
    const double root = std::sqrt(match.weight);
    basis.col(i).reshaped(across.size(), down.size()) = root * across * down.transpose();
    const Point miss = root * (match.to - sheet(match.from));
    misses.row(i) << miss.x, miss.y;
    total += match.weight;
  }
  basis.array().colwise() *= prior.array();
  Eigen::MatrixXd normal = Eigen::MatrixXd::Zero(count, count);
  add_square(block_of(normal), 1, block_of(basis), 1);
  const Eigen::MatrixXd pulls = basis * misses;
  const double independent = static_cast<double>(matches.size()) / kSharing;
  const double unbent = misses.squaredNorm();
  double least = independent * std::log(unbent);
  for (int decade = 2; decade <= 10; ++decade) {
    const double ridge = total * std::pow(10.0, -decade);
    Eigen::MatrixXd factor = normal / ridge;
    factor.diagonal().array() += 1;
    if (!cholesky(factor, {.threads = 1})) break;
    Eigen::MatrixXd solution = pulls / ridge;
    cholesky_solve(factor, solution);
    const double cost = independent * std::log(unbent - (pulls.array() * solution.array()).sum()) +
                        2 * factor.diagonal().array().log().sum();
    if (cost < least) {
      least = cost;
      bent.waves = prior.asDiagonal() * solution;
      sheet = bent;
    } else if (!(cost < least + 4)) {
      break;
    }
  }
}

Sheet in_pixels(const NormalisedMatches& frames, const Eigen::Matrix3d& homography) {
  Sheet sheet;
  sheet.flat = frames.to.matrix().inverse() * homography * frames.from.matrix();
  return sheet;
}

}  // namespace

Sheet::Sheet(const Move& affine) {
  const Matrix2& m = affine.linear;
  flat << m.xx, m.xy, affine.shift.x, m.yx, m.yy, affine.shift.y, 0, 0, 1;
}

Point Sheet::operator()(Point target) const {
  const Eigen::Vector3d h = flat * Eigen::Vector3d(target.x, target.y, 1);
  if (!(h.z() > 0)) return kNowhere;
  Point p{h.x() / h.z(), h.y() / h.z()};
  if (waves_across == 0) return p;
  const auto [across, down] = waves_at(*this, target);
  for (Index j = 0; j < down.size(); ++j) {
    const auto row = waves.middleRows(j * waves_across, waves_across);
    p = p + down[j] * Point{row.col(0).dot(across), row.col(1).dot(across)};
  }
  return p;
}

Matrix2 Sheet::slope_at(Point target) const {
  const Point here = (*this)(target);
  const Point across = (*this)(target + Point{1, 0}) - here;
  const Point down = (*this)(target + Point{0, 1}) - here;
  return {across.x, down.x, across.y, down.y};
}

std::optional<Sheet> flat_sheet(std::span<const Match> matches, bool mirrored, bool perspective) {
  constexpr std::size_t kFewestForAffine = 5;
  constexpr std::size_t kFewestForPerspective = 10;
  if (matches.size() < 2) return std::nullopt;
  const Spread spread = spread_of(matches, &Match::from);
  if (!(spread.major > 0 && spread_of(matches, &Match::to).major > 0)) return std::nullopt;
  if (matches.size() < kFewestForAffine || spread.minor < 0.02 * spread.major)
    return Sheet(solve_similarity(matches, mirrored).map());
  Sheet sheet(fit_affine(matches));
  if (perspective && matches.size() >= kFewestForPerspective) {
    const NormalisedMatches frames(matches);
    if (const auto homography = fit_homography(frames.lifted, {.threads = 1}))
      sheet = in_pixels(frames, homography->matrix);
  }
  const double area = determinant(sheet.slope_at(spread.centroid));
  return (mirrored ? area < 0 : area > 0) ? std::optional(sheet) : std::nullopt;
}

std::optional<Sheet> sheet_through(std::span<const Match> matches, bool mirrored) {
  if (matches.size() < 4 || spread_of(matches, &Match::from).minor < 1) return std::nullopt;
  const NormalisedMatches frames(matches);
  Sheet sheet = in_pixels(frames, fit_homography_or_affine(frames, {.threads = 1}).matrix);
  if ((sheet.flat.determinant() < 0) != mirrored) return std::nullopt;
  if (matches.size() > 6) bend_to(sheet, matches, Box::around(side_of(matches, &Match::from)), 36);
  return sheet;
}

std::optional<SheetFit> refit_sheet(const Sheet& start, std::span<const Match> matches,
                                    const Box& region, int most_waves, double cell) {
  // Tukey's biweight ends at this many usual misses, and never within so many cells.
  constexpr double kReach = 3.5;
  constexpr double kLeastReach = 0.7;
  constexpr int kRounds = 4;
  if (matches.empty()) return std::nullopt;
  const bool mirrored = start.flat.determinant() < 0;
  SheetFit fit{start, std::vector<double>(matches.size(), 1), 0};
  for (int round = 0;; ++round) {
    std::vector<double> misses;
    std::vector<std::pair<double, double>> weighted;
    double half = 0;
    for (const Match& match : matches) {
      const double miss = distance(fit.sheet(match.from), match.to);
      misses.push_back(std::isfinite(miss) ? miss : kInfinity);
      half += weighted.emplace_back(misses.back(), std::sqrt(match.weight)).second / 2;
    }
    std::ranges::sort(weighted);
    for (const auto& [miss, weight] : weighted) {
      if (half > 0) fit.miss = miss;
      half -= weight;
    }
    // The first round lets in a part that the sheet has yet to follow.
    const double reach = std::max(kReach * fit.miss, (round == 0 ? 6 : kLeastReach) * cell);
    std::vector<Match> trusted;
    for (std::size_t i = 0; i < matches.size(); ++i) {
      fit.trust[i] = misses[i] < reach ? std::pow(1 - std::pow(misses[i] / reach, 2), 2) : 0;
      if (fit.trust[i] > 1e-3)
        trusted.push_back({matches[i].from, matches[i].to, fit.trust[i] * matches[i].weight});
    }
    if (round == kRounds) return fit;
    if (round == 0 || round == 2 || most_waves == 0) {
      const std::optional<Sheet> flat = flat_sheet(trusted, mirrored, true);
      if (!flat) return std::nullopt;
      fit.sheet = *flat;
    }
    fit.sheet.waves_across = 0;
    if (most_waves > 0) bend_to(fit.sheet, trusted, region, most_waves);
  }
}

}  // namespace rubbersheet::pictures
