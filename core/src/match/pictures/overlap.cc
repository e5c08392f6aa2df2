#include "match/pictures/overlap.h"

#include <Eigen/LU>
#include "maps/map.h"

#include "base/quantile.h"

namespace rubbersheet::pictures {

Overlap::Overlap(const PicturePair& pictures, const Sheet& sheet) {
  // A wall seen at 80° is this much narrower than it is from the front.
  constexpr double kMostStretch = 6;
  constexpr double kSamplesAlong = 32;
  Box searched = pictures.target.frame();
  std::vector<double> areas;
  Grid grid{};
  std::size_t wild = 0;
  // A second look finds the outline of a small overlap.
  for (int look = 0; look < 2 && places.size() < 200; ++look) {
    grid = Grid::over(searched, side_of(searched) / kSamplesAlong);
    places = {};
    areas = {};
    box = {};
    wild = 0;
    for (Eigen::Index i = 0; i < grid.width * grid.height; ++i) {
      const auto [row, column] = std::div(i, grid.width);
      const Point p = grid.at({static_cast<double>(column) + 0.5, static_cast<double>(row) + 0.5});
      if (!pictures.target.shows(p) || !pictures.source.shows(sheet(p))) continue;
      const Matrix2 slope = sheet.slope_at(p);
      const double area = std::copysign(1, sheet.flat.determinant()) * determinant(slope);
      if (!(std::pow(frobenius_norm(slope), 2) < (kMostStretch + 1 / kMostStretch) * area)) ++wild;
      places.push_back(p);
      areas.push_back(area);
      box.add(p);
    }
    if (places.empty()) return;
    box = box.grown(grid.step);
    const Box& frame = pictures.target.frame();
    searched = box = {frame.nearest(box.low), frame.nearest(box.high)};
  }
  if (10 * wild > places.size()) {
    places.clear();
    return;
  }
  side = grid.step * std::sqrt(places.size());
  scale = std::sqrt(quantile(areas, 0.5));
  finest = std::max(pictures.target.finest(), pictures.source.finest() / scale);
}

}  // namespace rubbersheet::pictures
