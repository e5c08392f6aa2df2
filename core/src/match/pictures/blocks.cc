#include "match/pictures/blocks.h"

namespace rubbersheet::pictures {
namespace {

using Eigen::Index;

using WindowArray = Eigen::Array<float, kSearchSide, kSearchSide>;

// The sum of `values` under a block, for each of its shifts.
WindowArray moving_sums(const GreyPlane& values, int side) {
  GreyPlane rows(values.rows(), kSearchSide);
  rows.col(0) = values.leftCols(side).rowwise().sum();
  for (int y = 1; y < kSearchSide; ++y)
    rows.col(y) = rows.col(y - 1) + values.col(y + side - 1) - values.col(y - 1);
  WindowArray sums;
  sums.row(0) = rows.topRows(side).colwise().sum();
  for (int x = 1; x < kSearchSide; ++x)
    sums.row(x) = sums.row(x - 1) + rows.row(x + side - 1) - rows.row(x - 1);
  return sums;
}

// The offset of a peak from the middle of 3 by 3 values, by fitting a quadratic to them.
Point subpixel_offset(const Eigen::Array33f& v) {
  const Point gradient{(v(2, 1) - v(0, 1)) / 2, (v(1, 2) - v(1, 0)) / 2};
  const double mixed = (v(2, 2) + v(0, 0) - v(2, 0) - v(0, 2)) / 4;
  const Matrix2 curvature{2 * v(1, 1) - v(0, 1) - v(2, 1), -mixed, -mixed,
                          2 * v(1, 1) - v(1, 0) - v(1, 2)};
  const Point offset = inverse(curvature) * gradient;
  return determinant(curvature) > 0 && length(offset) < 1.5 ? offset : Point{};
}

double peak_margin_of(const WindowArray& values, Index x, Index y) {
  float second = -1;
  for (Index j = 0; j < kSearchSide; ++j) {
    for (Index i = 0; i < kSearchSide; ++i) {
      if ((i - x) * (i - x) + (j - y) * (j - y) >= 8) second = std::max(second, values(i, j));
    }
  }
  return values(x, y) - second;
}

struct Track {
  /// The offset to add to a position in `own` before it goes through the map.
  Point shift;
  double score = 0;
};

// Matches one block at each octave from cells of `step` down to `finest`, and then once more. Each
// distinct peak corrects the shift for the next.
Track track_coarse_to_fine(const Pyramid& own, const Pyramid& other, const PlaneMap& map,
                           Point position, double step, double finest, double polarity) {
  // Only a few percent of the blocks of unrelated pictures reach this weight.
  constexpr double kLeastWeight = 0.02;
  Track track;
  bool seen = false;
  for (int level = static_cast<int>(std::lround(std::log2(step / finest))); level >= -1; --level) {
    const auto shifted = [&](Point p) { return map(p + track.shift); };
    const double cell = std::ldexp(finest, std::max(0, level));
    const std::optional<BlockMatch> block =
        match_block_at(own, other, shifted, position, cell, {32, polarity});
    const bool stands_out = block && block->weight() > kLeastWeight;
    // Once a peak has been found, a finer level may correct it only slightly.
    if (!stands_out || (seen && distance(block->correspondence, block->position) > 3 * cell))
      continue;
    seen = true;
    track = {track.shift + block->correspondence - block->position, track.score + block->weight()};
  }
  return track;
}

}  // namespace

std::optional<BlockMatch> match_block(const Structure& own, const Structure& other,
                                      const SampleGrid& grid, Index x, Index y,
                                      const BlockSettings& settings) {
  constexpr float kLeastPresent = 0.55F;
  // The least edge energy per cell. A single faint line across the block has more.
  constexpr float kLeastEnergy = 0.01F;
  const int side = settings.side;
  const auto area = static_cast<float>(side * side);
  const auto block = [&](const GreyPlane& plane) { return plane.block(x, y, side, side); };
  const auto reach = [&](const GreyPlane& plane) {
    return plane.block(x - kSearchRadius, y - kSearchRadius, side + 2 * kSearchRadius,
                       side + 2 * kSearchRadius);
  };
  if ((block(own.present) * block(other.present)).sum() < kLeastPresent * area) return std::nullopt;
  const auto edge_energy = [&](const Structure& s) {
    return (block(s.edges[0]).square() + block(s.edges[1]).square()).sum();
  };
  const float own_edges = edge_energy(own);
  const float other_edges = edge_energy(other);
  if (std::min(own_edges, other_edges) < kLeastEnergy * area) return std::nullopt;

  SearchWindow sums{};
  const auto add = [&](const GreyPlane& a, const GreyPlane& b, float weight) {
    add_correlation(&a(x, y), &b(x, y), a.rows(), side, weight, sums);
  };
  add(own.edges[0], other.edges[0], 1);
  add(own.edges[1], other.edges[1], 1);
  BlockMatch match;
  match.edge_correlation = sums[sums.size() / 2] / std::sqrt(own_edges * other_edges);
  const float own_intensity = block(own.intensity).square().sum();
  match.intensity_correlation =
      (block(own.intensity) * block(other.intensity)).sum() /
      std::sqrt(1e-6F + own_intensity * block(other.intensity).square().sum());
  const auto polarity = static_cast<float>(settings.polarity);
  if (polarity != 0) add(own.intensity, other.intensity, polarity);
  const WindowArray energies =
      moving_sums(reach(other.edges[0]).square() + reach(other.edges[1]).square() +
                      std::abs(polarity) * reach(other.intensity).square(),
                  side);
  const WindowArray values =
      WindowArray::Map(sums.data()) /
      (energies.max(kLeastEnergy * area) * (own_edges + std::abs(polarity) * own_intensity)).sqrt();

  Index i = 0;
  Index j = 0;
  match.peak = values.maxCoeff(&i, &j);
  const double across = std::atan2(block(own.edges[1]).sum(), block(own.edges[0]).sum()) / 2;
  match.orientation = {-std::sin(across), std::cos(across)};
  const WindowArray centred = values - values.mean();
  match.z_scores = centred / std::sqrt(1e-6F + centred.square().mean());
  const Point centre{static_cast<double>(x) + side / 2.0, static_cast<double>(y) + side / 2.0};
  Point shift{static_cast<double>(i - kSearchRadius), static_cast<double>(j - kSearchRadius)};
  if (std::min(i, j) > 0 && std::max(i, j) < kSearchSide - 1) {
    shift = shift + subpixel_offset(values.block<3, 3>(i - 1, j - 1));
    match.peak_margin = peak_margin_of(values, i, j);
  }
  match.position = grid.at(centre);
  match.correspondence = grid.at(centre + shift);
  return match;
}

std::optional<BlockMatch> match_block_at(const Pyramid& own, const Pyramid& other,
                                         const PlaneMap& map, Point position, double step,
                                         const BlockSettings& settings) {
  // The filters of Structure need a few cells beyond the search window.
  constexpr int kMargin = kSearchRadius + 3;
  const int side = settings.side + 2 * kMargin;
  const SampleGrid grid{position - step * side / 2 * Point{1, 1}, step, side, side};
  return match_block(Structure(own.sample(grid)), Structure(other.sample(grid, map)), grid, kMargin,
                     kMargin, settings);
}

std::optional<Point> find_correspondence(const Pyramid& own, const Pyramid& other,
                                         const PlaneMap& map, Point position) {
  // The coarsest search reaches this fraction of the picture's side.
  constexpr double kReach = 0.05;
  constexpr double kLeastScore = 0.1;
  const Point centre = map(position);
  const double scale = std::sqrt(
      std::abs(cross(map(position + Point{1, 0}) - centre, map(position + Point{0, 1}) - centre)));
  if (own.is_blank() || other.is_blank() || !(scale > 1e-3 && scale < 1e3)) return std::nullopt;
  const double finest = std::max(own.finest(), other.finest() / scale);
  const double coarsest = std::max(finest, kReach * mean_side(own.bounds()) / kSearchRadius);
  Track best;
  for (const double polarity : {1, -1}) {
    for (const double step : {coarsest, std::max(finest, coarsest / 4)}) {
      const Track track = track_coarse_to_fine(own, other, map, position, step, finest, polarity);
      if (track.score > best.score) best = track;
    }
  }
  const Point correspondence = map(position + best.shift);
  return best.score > kLeastScore && other.shows(correspondence) ? std::optional(correspondence)
                                                                 : std::nullopt;
}

}  // namespace rubbersheet::pictures
