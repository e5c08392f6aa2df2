#include "match/stars/starry.h"

#include "support/quantile.h"

namespace rubbersheet {

bool is_starry(const GreyPlane& plane) {
  using Eigen::Index;
  constexpr Index kTile = 64;
  constexpr Index kMargin = 6;
  constexpr Index kMostAlong = 16;
  const Index columns = std::min(kMostAlong, plane.rows() / kTile);
  const Index rows = std::min(kMostAlong, plane.cols() / kTile);
  int pointed = 0;
  int edged = 0;
  std::vector<double> others;
  for (Index j = 0; j < rows; ++j) {
    for (Index i = 0; i < columns; ++i) {
      const GreyPlane tile = plane.block<kTile, kTile>(i * plane.rows() / columns, j * plane.cols() / rows);
      if (tile.hasNaN()) continue;
      const GreyPlane band = band_passed(tile, 1).block<kTile - 2 * kMargin, kTile - 2 * kMargin>(kMargin, kMargin);
      const float depth = -band.minCoeff();
      const float usual = band.abs().mean();
      // The band-pass leaves a shallow moat around a point, and an edge as deep as it is high.
      if (band.maxCoeff() > 1.8F * depth) {
        ++pointed;
      } else if (depth > 7 * usual) {
        ++edged;
      } else if (usual > 0) {
        others.push_back(usual);
      }
    }
  }
  const double noise = others.empty() ? 0 : quantile(others, 0.25);
  edged += static_cast<int>(std::ranges::count_if(others, [&](double usual) { return usual > 3 * noise; }));
  if (getenv("RS_STAR")) fprintf(stderr, "[p %d e %d all %ld] ", pointed, edged, rows * columns);
  return pointed > edged;
}

}  // namespace rubbersheet
