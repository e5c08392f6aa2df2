#include "geometry/autocorrelation.h"

#include "geometry/neighbours.h"

namespace rubbersheet {

double morans_z(std::span<const Point> places, std::span<const Point> values,
                std::size_t neighbours) {
  const Neighbours index(places);
  double sum = 0;
  double squares = 0;
  for (std::size_t i = 0; i < places.size(); ++i) {
    for (const std::uint32_t j : index.nearest(places[i], neighbours + 1)) {
      const double product = j != i ? dot(values[i], values[j]) : 0;
      sum += product;
      squares += product * product;
    }
  }
  // Most products come twice, which doubles the variance.
  return squares > 0 ? sum / std::sqrt(2 * squares) : 0;
}

}  // namespace rubbersheet
