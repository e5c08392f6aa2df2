#include "match/pictures/blocks.h"

namespace rubbersheet::pictures {
namespace {

using Eigen::Index;
using WindowArray = Eigen::Array<float, kWindow, kWindow>;

// The sum of `values` under a block, for each of its moves.
WindowArray moving_sums(const GreyPlane& values, int side) {
  GreyPlane rows(values.rows(), kWindow);
  rows.col(0) = values.leftCols(side).rowwise().sum();
  for (int y = 1; y < kWindow; ++y)
    rows.col(y) = rows.col(y - 1) + values.col(y + side - 1) - values.col(y - 1);
  WindowArray sums;
  sums.row(0) = rows.topRows(side).colwise().sum();
  for (int x = 1; x < kWindow; ++x)
    sums.row(x) = sums.row(x - 1) + rows.row(x + side - 1) - rows.row(x - 1);
  return sums;
}

// The top of the quadratic through the nine values around the highest, from that one.
Point offset_of_top(const Eigen::Array33f& v) {
  const Point slope{(v(2, 1) - v(0, 1)) / 2, (v(1, 2) - v(1, 0)) / 2};
  const double twist = (v(2, 2) + v(0, 0) - v(2, 0) - v(0, 2)) / 4;
  const Matrix2 bend{2 * v(1, 1) - v(0, 1) - v(2, 1), -twist, -twist,
                     2 * v(1, 1) - v(1, 0) - v(1, 2)};
  const Point offset = inverse(bend) * slope;
  return determinant(bend) > 0 && length(offset) < 1.5 ? offset : Point{};
}

double lead_of(const WindowArray& values, Index x, Index y) {
  float second = -1;
  for (Index j = 0; j < kWindow; ++j) {
    for (Index i = 0; i < kWindow; ++i) {
      if ((i - x) * (i - x) + (j - y) * (j - y) >= 8) second = std::max(second, values(i, j));
    }
  }
  return values(x, y) - second;
}

}  // namespace

std::optional<BlockMatch> match_block(const Structure& own, const Structure& other,
                                      const Grid& grid, Index x, Index y, const BlockShape& shape) {
  constexpr float kLeastPresent = 0.55F;
  // For each cell. A single faint line across the block has more.
  constexpr float kLeastEnergy = 0.01F;
  const int side = shape.side;
  const auto area = static_cast<float>(side * side);
  const auto block = [&](const GreyPlane& plane) { return plane.block(x, y, side, side); };
  const auto reach = [&](const GreyPlane& plane) {
    return plane.block(x - kSearch, y - kSearch, side + 2 * kSearch, side + 2 * kSearch);
  };
  if ((block(own.present) * block(other.present)).sum() < kLeastPresent * area) return std::nullopt;
  const auto edge_energy = [&](const Structure& s) {
    return (block(s.edges[0]).square() + block(s.edges[1]).square()).sum();
  };
  const float own_edges = edge_energy(own);
  const float other_edges = edge_energy(other);
  if (std::min(own_edges, other_edges) < kLeastEnergy * area) return std::nullopt;

  Window sums{};
  const auto add = [&](const GreyPlane& a, const GreyPlane& b, float weight) {
    add_correlation(&a(x, y), &b(x, y), a.rows(), side, weight, sums);
  };
  add(own.edges[0], other.edges[0], 1);
  add(own.edges[1], other.edges[1], 1);
  BlockMatch match;
  match.of_edges = sums[sums.size() / 2] / std::sqrt(own_edges * other_edges);
  const float own_shade = block(own.shade).square().sum();
  match.of_shades = (block(own.shade) * block(other.shade)).sum() /
                    std::sqrt(1e-6F + own_shade * block(other.shade).square().sum());
  const auto polarity = static_cast<float>(shape.polarity);
  if (polarity != 0) add(own.shade, other.shade, polarity);
  const WindowArray energies =
      moving_sums(reach(other.edges[0]).square() + reach(other.edges[1]).square() +
                      std::abs(polarity) * reach(other.shade).square(),
                  side);
  const WindowArray values =
      WindowArray::Map(sums.data()) /
      (energies.max(kLeastEnergy * area) * (own_edges + std::abs(polarity) * own_shade)).sqrt();

  Index i = 0;
  Index j = 0;
  match.peak = values.maxCoeff(&i, &j);
  const double across = std::atan2(block(own.edges[1]).sum(), block(own.edges[0]).sum()) / 2;
  match.grain = {-std::sin(across), std::cos(across)};
  const WindowArray centred = values - values.mean();
  match.standings = centred / std::sqrt(1e-6F + centred.square().mean());
  const Point centre{static_cast<double>(x) + side / 2.0, static_cast<double>(y) + side / 2.0};
  Point move{static_cast<double>(i - kSearch), static_cast<double>(j - kSearch)};
  if (std::min(i, j) > 0 && std::max(i, j) < kWindow - 1) {
    move = move + offset_of_top(values.block<3, 3>(i - 1, j - 1));
    match.lead = lead_of(values, i, j);
  }
  match.place = grid.at(centre);
  match.twin = grid.at(centre + move);
  return match;
}

std::optional<BlockMatch> match_block_at(const Pyramid& own, const Pyramid& other,
                                         const PlaneMap& map, Point place, double step,
                                         const BlockShape& shape) {
  // The structure needs a few cells around it.
  constexpr int kMargin = kSearch + 3;
  const int side = shape.side + 2 * kMargin;
  const Grid grid{place - step * side / 2 * Point{1, 1}, step, side, side};
  return match_block(Structure(own.sample(grid)), Structure(other.sample(grid, map)), grid, kMargin,
                     kMargin, shape);
}

}  // namespace rubbersheet::pictures
