#include "match/pictures/alignment.h"

#include <Eigen/LU>
#include <numbers>
#include <utility>

#include "base/numbers.h"
#include "base/parallel.h"
#include "geometry/neighbours.h"
#include "match/pictures/blocks.h"

namespace rubbersheet::pictures {
namespace {

using Eigen::Index;

using Blocks = std::vector<std::optional<BlockMatch>>;

// Computes the Structure of the whole region once, and matches overlapping blocks `gap` cells
// apart.
Blocks match_dense_blocks(const PicturePair& pictures, const CosineHomography& map,
                          const Box& region, double step, double gap, const BlockSettings& settings,
                          int threads) {
  // Blocks may overhang the region by a quarter of their side, which brings pairs closer to its
  // edge.
  const SampleGrid grid =
      SampleGrid::over(region.grown((kSearchRadius + settings.side / 4.0) * step), step);
  std::array<std::optional<Structure>, 2> both;
  parallel_for(2, threads, [&](std::size_t side, int) {
    both[side].emplace(side == 0 ? pictures.target.sample(grid)
                                 : pictures.source.sample(grid, std::cref(map)));
  });
  const auto starts = [&](Index length) {
    std::vector<Index> all;
    const auto room = static_cast<double>(length - settings.side - 2 * Index{kSearchRadius});
    const double count = std::round(room / gap);
    for (int i = 0; room >= 0 && i <= count; ++i)
      all.push_back(kSearchRadius + std::lround(count > 0 ? room * i / count : room / 2));
    return all;
  };
  const std::vector<Index> xs = starts(grid.width);
  const std::vector<Index> ys = starts(grid.height);
  Blocks blocks(xs.size() * ys.size());
  parallel_for(ys.size(), threads, [&](std::size_t row, int) {
    for (std::size_t i = 0; i < xs.size(); ++i)
      blocks[row * xs.size() + i] = match_block(*both[0], *both[1], grid, xs[i], ys[row], settings);
  });
  return blocks;
}

// The best corner in `cell`: the position whose structure tensor has the largest smaller eigenvalue
// (Shi and Tomasi, 1994).
Point best_corner_in(const Pyramid& picture, const Box& cell, double block_side) {
  constexpr Index kCells = 8;
  const SampleGrid grid = SampleGrid::over(cell, block_side / kCells);
  if (std::min(grid.width, grid.height) <= kCells + 1) return cell.centre();
  const GreyPlane grey = picture.sample(grid);
  const Index w = grid.width - 1;
  const Index h = grid.height - 1;
  const GreyPlane dx = grey.block(1, 0, w, h) - grey.block(0, 0, w, h);
  const GreyPlane dy = grey.block(0, 1, w, h) - grey.block(0, 0, w, h);
  Point best = cell.centre();
  float most = 0;
  for (Index y = 0; y + kCells <= h; y += kCells / 2) {
    for (Index x = 0; x + kCells <= w; x += kCells / 2) {
      const auto across = dx.block<kCells, kCells>(x, y);
      const auto down = dy.block<kCells, kCells>(x, y);
      const float xx = across.square().sum();
      const float yy = down.square().sum();
      const float weaker = xx + yy - std::hypot(xx - yy, 2 * (across * down).sum());
      if (!(weaker > most)) continue;
      most = weaker;
      best =
          grid.at({static_cast<double>(x) + kCells / 2.0, static_cast<double>(y) + kCells / 2.0});
    }
  }
  return best;
}

// Matches one block in each cell of a coarse grid, at its best corner, and resamples only the
// blocks' surroundings. This is for large pictures.
Blocks match_sparse_blocks(const PicturePair& pictures, const CosineHomography& map,
                           const Box& region, double step, double gap,
                           const BlockSettings& settings, int threads) {
  // At most this many block sides of each cell are searched for a corner.
  constexpr double kMostSearched = 6;
  const SampleGrid grid = SampleGrid::over(region, gap * step);
  Blocks blocks(grid.width * grid.height);
  parallel_for(blocks.size(), threads, [&](std::size_t i, int) {
    const auto [row, column] = std::div(static_cast<Index>(i), grid.width);
    const Point centre =
        region.at((static_cast<double>(column) + 0.5) / static_cast<double>(grid.width),
                  (static_cast<double>(row) + 0.5) / static_cast<double>(grid.height));
    if (!pictures.target.shows(centre) || !pictures.source.shows(map(centre))) return;
    const double searched = std::min(gap, kMostSearched * settings.side) * step;
    const Point position = best_corner_in(pictures.target, Box{centre, centre}.grown(searched / 2),
                                          settings.side * step);
    blocks[i] =
        match_block_at(pictures.target, pictures.source, std::cref(map), position, step, settings);
  });
  return blocks;
}

struct BlockField {
  /// The blocks that have texture in both pictures.
  std::vector<BlockMatch> blocks;
  /// The distance between neighbouring blocks, in block sides.
  double spacing;
};

// Matches about 400 blocks over the overlap, with cells of `step` target pixels.
BlockField match_blocks(const PicturePair& pictures, const CosineHomography& map,
                        const Overlap& overlap, double step, double polarity, int threads) {
  // About this many blocks lie along the overlap's side, if it has room for them.
  constexpr double kBlocksAlong = 20;
  const double cells = overlap.side / step;
  const BlockSettings settings{cells < 150 ? 16 : cells < 400 ? 24 : 32, polarity};
  const double gap = std::max(settings.side / 2.0, cells / kBlocksAlong);
  // When the blocks lie this far apart, most of a Structure of the whole overlap would go unused.
  const bool sparse = mean_side(overlap.box) / step > 1.5 * settings.side * kBlocksAlong;
  BlockField field{{}, gap / settings.side};
  for (std::optional<BlockMatch>& block : (sparse ? match_sparse_blocks : match_dense_blocks)(
           pictures, map, overlap.box, step, gap, settings, threads)) {
    if (block) field.blocks.push_back(std::move(*block));
  }
  return field;
}

// The z-score of a block's correlation at zero shift.
double z_score_of(const BlockMatch& block) { return block.z_scores(kSearchRadius, kSearchRadius); }

// The mean z-score at three to five cells from zero shift, both forwards and backwards along
// `direction`. It is high if the correlation has a ridge there, and not a peak.
double ridge_along(const GreyPlane& z_scores, Point direction) {
  double sum = 0;
  for (const double cells : {-4.9, -4.0, -3.0, 3.0, 4.0, 4.9})
    sum += bilinear(z_scores, static_cast<float>(kSearchRadius + cells * direction.x),
                    static_cast<float>(kSearchRadius + cells * direction.y));
  return sum / 6;
}

// The blocks' mean z-score, less the part that is due to ridges. Parallel lines correlate in any
// two pages of text, and so do the rims of any two round pictures, but they do not show a match.
double z_score_above_ridges(std::span<const BlockMatch> blocks) {
  // Subtracting each block's own ridge lowers the z-score of a true match by about this factor.
  constexpr double kRidgeLoss = 1.4;
  constexpr int kRidgeDirections = 24;
  GreyPlane sum = GreyPlane::Zero(kSearchSide, kSearchSide);
  double above_own_ridge = 0;
  for (const BlockMatch& block : blocks) {
    sum += block.z_scores;
    above_own_ridge += z_score_of(block) - ridge_along(block.z_scores, block.orientation);
  }
  // Rows and columns that run through the whole picture leave a cross of two ridges in the sum.
  double cross_ridge = 0;
  for (int k = 0; k < kRidgeDirections; ++k) {
    const double angle = std::numbers::pi * k / kRidgeDirections;
    const Point direction{std::cos(angle), std::sin(angle)};
    cross_ridge =
        std::max(cross_ridge, ridge_along(sum, direction) +
                                  std::max(0.0, ridge_along(sum, {-direction.y, direction.x})));
  }
  return std::min(sum(kSearchRadius, kSearchRadius) - cross_ridge, kRidgeLoss * above_own_ridge) /
         static_cast<double>(blocks.size());
}

// For each block, whether the blocks around it correlate too. Where they do not, a block that fits
// the map does so by chance.
std::vector<bool> locally_supported(std::span<const BlockMatch> blocks) {
  constexpr std::size_t kAround = 9;
  // A neighbourhood needs this fraction of the z-score of the best neighbourhoods.
  constexpr double kLeastShare = 0.25;
  std::vector<Point> positions;
  for (const BlockMatch& block : blocks) positions.push_back(block.position);
  const Neighbours index(positions);
  std::vector<double> around;
  for (const Point position : positions) {
    double& sum = around.emplace_back();
    for (const std::uint32_t i : index.nearest(position, kAround)) sum += z_score_of(blocks[i]);
  }
  const double least = kLeastShare * quantile(around, 0.93);
  std::vector<bool> agrees;
  for (const double sum : around) agrees.push_back(sum > least);
  return agrees;
}

void score_blocks(const BlockField& field, Alignment& result) {
  // A picture with fewer than kAmpleCells has no finer level to be tested on, so it is scored on
  // the details to which its map was fitted. That overfitting can add up to kOverfitting to the
  // significance of unrelated pictures, whose correlation stays low.
  constexpr double kAmpleCells = 250;
  constexpr double kOverfitting = 4;
  const auto count = static_cast<double>(field.blocks.size());
  double intensity_correlation = 0;
  for (const BlockMatch& block : field.blocks) {
    result.textured.push_back(block.position);
    result.z_score += z_score_of(block) / count;
    result.correlation += block.edge_correlation / count;
    intensity_correlation += block.intensity_correlation / count;
  }
  result.hypothesis.polarity =
      std::clamp(intensity_correlation / std::max(result.correlation, 0.1), -1.0, 1.0);
  // The standard error falls with the root of the number of blocks. Overlapping ones count as
  // fewer.
  result.significance =
      z_score_above_ridges(field.blocks) * std::sqrt(count) * std::min(1.0, field.spacing);
  const double overfitting = kOverfitting * (1 - result.correlation) *
                             std::clamp(2 * (1 - result.cells / kAmpleCells), 0.0, 1.0);
  result.significance -= overfitting;
}

// Repeats the step at one resolution, until the map moves by less than `tolerance` cells.
Alignment converged(const PicturePair& pictures, Alignment alignment, double tolerance,
                    const Execution& execution) {
  constexpr int kMostRepeats = 4;
  for (int repeat = 0; repeat < kMostRepeats && alignment.update > tolerance; ++repeat) {
    execution.checkpoint(1 / std::max(1.0, alignment.step));
    std::optional<Alignment> again =
        improve(pictures, alignment.hypothesis, alignment.cells, execution.threads);
    if (!again || again->matches.size() < kFewestBlocks) break;
    alignment = std::move(*again);
  }
  return alignment;
}

// Adds the coarse level's matches that have no fine match near them, with less weight.
void fill_gaps(Alignment& fine, const Alignment& coarse, const Overlap& overlap) {
  const double gap =
      1.2 * overlap.side / std::sqrt(std::max(fine.textured.size(), coarse.textured.size()));
  const std::vector<Point> positions = side_of(fine.matches, &Match::from);
  const Neighbours index(positions);
  for (const Match& match : coarse.matches) {
    if (distance(match.from, positions[index.closest(match.from)]) > gap &&
        distance(fine.hypothesis.map(match.from), match.to) < coarse.step * overlap.scale) {
      fine.matches.push_back(
          {match.from, match.to, match.weight * std::pow(fine.step / coarse.step, 2)});
    }
  }
}

}  // namespace

Overlap::Overlap(const PicturePair& pictures, const CosineHomography& map) {
  // The largest plausible ratio of the Jacobian's singular values. A wall seen at 80° is
  // foreshortened this much.
  constexpr double kMostStretch = 6;
  constexpr double kSamplesAlong = 32;
  Box searched = pictures.target.bounds();
  std::vector<double> areas;
  SampleGrid grid{};
  std::size_t distorted = 0;
  // If the overlap is small, a second pass samples only its bounding box.
  for (int pass = 0; pass < 2 && positions.size() < 200; ++pass) {
    grid = SampleGrid::over(searched, mean_side(searched) / kSamplesAlong);
    positions = {};
    areas = {};
    box = {};
    distorted = 0;
    for (Index i = 0; i < grid.width * grid.height; ++i) {
      const auto [row, column] = std::div(i, grid.width);
      const Point p = grid.at({static_cast<double>(column) + 0.5, static_cast<double>(row) + 0.5});
      if (!pictures.target.shows(p) || !pictures.source.shows(map(p))) continue;
      const Matrix2 jacobian = map.jacobian_at(p);
      const double area = std::copysign(1, map.homography.determinant()) * determinant(jacobian);
      if (!(std::pow(frobenius_norm(jacobian), 2) < (kMostStretch + 1 / kMostStretch) * area))
        ++distorted;
      positions.push_back(p);
      areas.push_back(area);
      box.add(p);
    }
    if (positions.empty()) return;
    box = box.grown(grid.step);
    const Box& bounds = pictures.target.bounds();
    searched = box = {bounds.nearest(box.low), bounds.nearest(box.high)};
  }
  if (10 * distorted > positions.size()) {
    positions.clear();
    return;
  }
  side = grid.step * std::sqrt(positions.size());
  scale = std::sqrt(quantile(areas, 0.5));
  finest = std::max(pictures.target.finest(), pictures.source.finest() / scale);
}

std::optional<Alignment> improve(const PicturePair& pictures, const Hypothesis& hypothesis,
                                 double cells, int threads) {
  // With a smaller margin, the block's second peak is as likely to be the right one.
  constexpr double kLeastPeakMargin = 0.01;
  constexpr double kLeastRobustWeight = 0.2;
  // With fewer cells across the overlap, the blocks are too large to show a bend.
  constexpr double kFewestCellsToBend = 100;
  constexpr std::size_t kMostTerms = 144;
  const Overlap overlap(pictures, hypothesis.map);
  if (overlap.positions.empty()) return std::nullopt;
  Alignment result{hypothesis, std::max(overlap.finest, overlap.side / cells)};
  result.cells = overlap.side / result.step;
  const BlockField field =
      match_blocks(pictures, hypothesis.map, overlap, result.step, hypothesis.polarity, threads);
  if (field.blocks.size() < kFewestBlocks) return std::nullopt;
  score_blocks(field, result);

  const std::vector<bool> block_is_supported = locally_supported(field.blocks);
  std::vector<Match> matches;
  std::vector<bool> is_supported;
  for (std::size_t i = 0; i < field.blocks.size(); ++i) {
    const BlockMatch& block = field.blocks[i];
    const Point source = hypothesis.map(block.correspondence);
    if (!(block.peak_margin > kLeastPeakMargin && is_finite(source))) continue;
    matches.push_back({block.position, source, block.weight()});
    is_supported.push_back(block_is_supported[i]);
  }
  const double cell = result.step * overlap.scale;
  const std::size_t terms =
      result.cells < kFewestCellsToBend ? 0 : std::min(kMostTerms, field.blocks.size() / 3);
  const std::optional<RobustFit> fit =
      refit_robustly(hypothesis.map, matches, overlap.box, static_cast<int>(terms), cell);
  if (!fit || matches.size() < kFewestBlocks) return std::nullopt;
  result.hypothesis.map = fit->map;
  result.residual = fit->residual;
  std::vector<double> updates;
  for (std::size_t i = 0; i < matches.size(); ++i) {
    const Match& match = matches[i];
    updates.push_back(distance(fit->map(match.from), hypothesis.map(match.from)) / cell);
    if (fit->robust_weights[i] > kLeastRobustWeight && is_supported[i])
      result.matches.push_back({match.from, match.to, match.weight * fit->robust_weights[i]});
  }
  result.update = quantile(updates, 0.95);
  return result;
}

Alignment refined(const PicturePair& pictures, Alignment coarse, const Execution& execution) {
  // Below this mean z-score, the pictures do not share their finer details.
  constexpr double kLeastZScore = 0.55;
  std::vector<Alignment> coarser_levels;
  Alignment best = converged(pictures, std::move(coarse), 1, execution);
  const Overlap overlap(pictures, best.hypothesis.map);
  while (best.step > 1.1 * overlap.finest && !overlap.positions.empty()) {
    execution.checkpoint(overlap.finest / best.step);
    // The remaining range of scales is divided into equal steps of about an octave.
    const double left = best.step / overlap.finest;
    const double factor = std::pow(left, 1 / std::ceil(std::log2(left) / 1.2));
    std::optional<Alignment> finer =
        improve(pictures, best.hypothesis, factor * best.cells, execution.threads);
    if (!finer || finer->matches.size() < kFewestBlocks || finer->z_score < kLeastZScore ||
        finer->step > 0.95 * best.step)
      break;
    Alignment next = converged(pictures, std::move(*finer), 1, execution);
    if (next.residual > 1.3 * best.residual) break;
    coarser_levels.insert(coarser_levels.begin(), std::exchange(best, std::move(next)));
  }
  best = converged(pictures, std::move(best), 0.3, execution);
  for (const Alignment& coarser : coarser_levels) fill_gaps(best, coarser, overlap);
  return best;
}

}  // namespace rubbersheet::pictures
