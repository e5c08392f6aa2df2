#include "maps/types/lattice_map.h"

namespace rubbersheet {

std::array<double, 4> cubic_b_splines(double t, int derivative) {
  const double s = 1 - t;
  if (derivative == 2) return {s, 3 * t - 2, 3 * s - 2, t};
  if (derivative == 1) return {-s * s / 2, t * (1.5 * t - 2), s * (2 - 1.5 * s), t * t / 2};
  return {s * s * s / 6, 2.0 / 3 + t * t * (t / 2 - 1), 2.0 / 3 + s * s * (s / 2 - 1),
          t * t * t / 6};
}

LatticeWeights lattice_weights(double u, int cells) {
  // In cells. The slope at the edge is the least certain part of a fit, and must not carry far.
  constexpr double kLevellingOff = 2;
  const double inside = u > 0 ? std::min(u, 1.0 * cells) : 0;
  const int cell = std::min(static_cast<int>(inside), cells - 1);
  LatticeWeights weights{cell, cubic_b_splines(inside - cell, 0),
                         cubic_b_splines(inside - cell, 1)};
  if (u == inside) return weights;
  const double level = std::tanh((u - inside) / kLevellingOff);
  for (std::size_t i = 0; i < 4; ++i) {
    weights.value[i] += kLevellingOff * level * weights.slope[i];
    weights.slope[i] *= 1 - level * level;
  }
  return weights;
}

Point LatticeMap::blend(int column, int first_row, const std::array<double, 4>& weights) const {
  Point sum;
  for (int j = 0; j < 4; ++j)
    sum = sum + weights[j] * moves_[(first_row + j) * lattice_.columns() + column];
  return sum;
}

Jet LatticeMap::jet_at(Point p) const {
  const LatticeWeights across = lattice_.across(p.x);
  const LatticeWeights down = lattice_.down(p.y);
  Point move;
  Point by_x;
  Point by_y;
  for (int i = 0; i < 4; ++i) {
    const Point column = blend(across.first + i, down.first, down.value);
    move = move + across.value[i] * column;
    by_x = by_x + across.slope[i] * column;
    by_y = by_y + across.value[i] * blend(across.first + i, down.first, down.slope);
  }
  const Matrix2& m = affine_.linear;
  const double s = 1 / lattice_.spacing;
  return {affine_ * p + move,
          {m.xx + s * by_x.x, m.xy + s * by_y.x, m.yx + s * by_x.y, m.yy + s * by_y.y}};
}

// A row of pixels blends its four rows of control points once for each cell that it crosses.
void LatticeMap::fill_grid(Point first, double step, int size, GridOutput out) const {
  std::vector<LatticeWeights> across(size);
  for (int column = 0; column < size; ++column)
    across[column] = lattice_.across(first.x + step * column);
  const Point stride = affine_.linear * Point{step, 0};
  for (int row = 0; row < size; ++row) {
    const double y = first.y + step * row;
    const LatticeWeights down = lattice_.down(y);
    const Point start = affine_ * Point{first.x, y};
    for (int column = 0; column < size;) {
      const int cell = across[column].first;
      const std::array c{
          blend(cell, down.first, down.value), blend(cell + 1, down.first, down.value),
          blend(cell + 2, down.first, down.value), blend(cell + 3, down.first, down.value)};
      for (; column < size && across[column].first == cell; ++column) {
        const std::array<double, 4>& w = across[column].value;
        const Point value =
            (start + column * stride) + ((w[0] * c[0] + w[1] * c[1]) + (w[2] * c[2] + w[3] * c[3]));
        out.x[row * out.stride + column] = value.x;
        out.y[row * out.stride + column] = value.y;
      }
    }
  }
}

FieldPtr LatticeMap::own_field(const MapPtr& self, double step, double /*tolerance*/) const {
  return std::make_shared<GridField<LatticeMap>>(std::static_pointer_cast<const LatticeMap>(self),
                                                 step);
}

std::vector<Point> LatticeMap::singular_points() const {
  std::vector<Point> knots;
  for (int row = 1; row < lattice_.rows() - 1; ++row) {
    for (int column = 1; column < lattice_.columns() - 1; ++column)
      knots.push_back(lattice_.place_of(column, row));
  }
  return knots;
}

}  // namespace rubbersheet
