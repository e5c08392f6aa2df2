#include "match/stars/starry.h"

#include "base/quantile.h"

namespace rubbersheet {
namespace {

using Eigen::Index;

constexpr Index kSampledTile = 64;

// Of some tiles from all over a plane: how many show a bright point above all, and how many an edge
// or a texture.
struct TileTally {
  int all = 0;
  int pointed = 0;
  int edged = 0;
  /// Of the pointed ones: those that are plain but for their points.
  int lone = 0;
};

TileTally tally_tiles(const GreyPlane& plane) {
  constexpr Index kMargin = 6;
  constexpr Index kInner = kSampledTile - 2 * kMargin;
  constexpr Index kMostAlong = 8;
  const Index columns = std::min(kMostAlong, plane.rows() / kSampledTile);
  const Index rows = std::min(kMostAlong, plane.cols() / kSampledTile);
  TileTally tally;
  std::vector<double> even;
  for (Index k = 0; k < rows * columns; ++k) {
    const GreyPlane tile = plane.block<kSampledTile, kSampledTile>(
        (2 * (k % columns) + 1) * plane.rows() / (2 * columns) - kSampledTile / 2,
        (2 * (k / columns) + 1) * plane.cols() / (2 * rows) - kSampledTile / 2);
    if (tile.hasNaN()) continue;
    ++tally.all;
    const GreyPlane band = band_passed(tile, 1).block<kInner, kInner>(kMargin, kMargin);
    const float depth = -band.minCoeff();
    const float usual = band.abs().mean();
    // The band-pass leaves a shallow moat around a point, and an edge as deep as it is high.
    if (band.maxCoeff() > 1.8F * depth) {
      ++tally.pointed;
      if (band.maxCoeff() > 3 * depth && band.maxCoeff() > 15 * usual) ++tally.lone;
    } else if (depth > 7 * usual) {
      ++tally.edged;
    } else if (usual > 0) {
      even.push_back(usual);
    }
  }
  const double noise = even.empty() ? 0 : quantile(even, 0.25);
  tally.edged += static_cast<int>(
      std::ranges::count_if(even, [&](double usual) { return usual > 3 * noise; }));
  return tally;
}

}  // namespace

Starriness starriness_of(const GreyPlane& plane) {
  TileTally tally = tally_tiles(plane);
  // Soft or sparse stars, and a soft photograph's edges, show only in a smaller copy.
  GreyPlane smaller;
  for (const GreyPlane* last = &plane; 4 * std::max(tally.pointed, tally.edged) < tally.all &&
                                       std::min(last->rows(), last->cols()) >= 8 * kSampledTile;
       last = &smaller) {
    smaller = halved(*last);
    const TileTally more = tally_tiles(smaller);
    tally = {more.all, tally.pointed + more.pointed, tally.edged + more.edged,
             tally.lone + more.lone};
  }
  return {.mostly = 4 * tally.pointed > 5 * tally.edged, .clearly = tally.lone >= 2};
}

}  // namespace rubbersheet
