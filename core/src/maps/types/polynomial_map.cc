#include "maps/types/polynomial_map.h"

namespace rubbersheet {

Monomials monomials_at(Point p, int degree) {
  Monomials terms{1};
  for (int d = 1, first = 1; d <= degree; first += ++d) {
    for (int j = 0; j < d; ++j) terms[first + j] = p.x * terms[first - d + j];
    terms[first + d] = p.y * terms[first - 1];
  }
  return terms;
}

Jet PolynomialMap::jet_at(Point p) const {
  const Monomials terms = monomials_at(normalised_ * p, degree_);
  Point value = coefficients_[0];
  Point by_x;
  Point by_y;
  for (int d = 1, first = 1; d <= degree_; first += ++d) {
    for (int j = 0; j <= d; ++j) {
      const Point c = coefficients_[first + j];
      value = value + terms[first + j] * c;
      if (j < d) by_x = by_x + (d - j) * terms[first - d + j] * c;
      if (j > 0) by_y = by_y + j * terms[first - d + j - 1] * c;
    }
  }
  return {value, Matrix2{by_x.x, by_y.x, by_x.y, by_y.y} * normalised_.linear};
}

}  // namespace rubbersheet
