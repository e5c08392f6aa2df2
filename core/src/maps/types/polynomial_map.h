// A polynomial map in x and y.
#pragma once

#include <array>

#include "geometry/affine.h"
#include "maps/map.h"

namespace rubbersheet {

inline constexpr int kHighestDegree = 5;
constexpr std::size_t terms_of_degree(int degree) { return (degree + 1) * (degree + 2) / 2; }

/// 1, x, y, x², xy, y², ... as far as `degree`.
using Monomials = std::array<double, terms_of_degree(kHighestDegree)>;
Monomials monomials_at(Point p, int degree);

/// A polynomial in the coordinates that `normalised` gives.
class PolynomialMap final : public Map {
 public:
  /// One of `coefficients` for each monomial.
  PolynomialMap(const Move& normalised, int degree, std::vector<Point> coefficients)
      : normalised_(normalised), degree_(degree), coefficients_(std::move(coefficients)) {}

  Jet jet_at(Point p) const override;

 private:
  Move normalised_;
  int degree_;
  std::vector<Point> coefficients_;
};

}  // namespace rubbersheet
