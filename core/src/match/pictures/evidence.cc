#include "match/pictures/evidence.h"

#include <numbers>

#include "base/quantile.h"
#include "geometry/neighbours.h"

namespace rubbersheet::pictures {
namespace {

// The mean of the standings at three cells or more from the middle, both ways along `way`.
double ridge_along(const GreyPlane& standings, Point way) {
  double sum = 0;
  for (const double cells : {-4.9, -4.0, -3.0, 3.0, 4.0, 4.9})
    sum += bilinear(standings, static_cast<float>(kSearch + cells * way.x),
                    static_cast<float>(kSearch + cells * way.y));
  return sum / 6;
}

}  // namespace

double standing_beyond_lines(std::span<const BlockMatch> blocks) {
  // A true match loses about this factor when each block's own grain is set aside.
  constexpr double kForGrain = 1.4;
  constexpr int kWays = 24;
  GreyPlane sum = GreyPlane::Zero(kWindow, kWindow);
  double beyond_grain = 0;
  for (const BlockMatch& block : blocks) {
    sum += block.standings;
    beyond_grain += standing_of(block) - ridge_along(block.standings, block.grain);
  }
  // Rows and columns that run through the whole picture make a cross in the sum.
  double cross = 0;
  for (int k = 0; k < kWays; ++k) {
    const double angle = std::numbers::pi * k / kWays;
    const Point way{std::cos(angle), std::sin(angle)};
    cross =
        std::max(cross, ridge_along(sum, way) + std::max(0.0, ridge_along(sum, {-way.y, way.x})));
  }
  return std::min(sum(kSearch, kSearch) - cross, kForGrain * beyond_grain) /
         static_cast<double>(blocks.size());
}

std::vector<bool> in_agreeing_parts(std::span<const BlockMatch> blocks) {
  constexpr std::size_t kAround = 9;
  // Of the standing in the best parts.
  constexpr double kLeastShare = 0.25;
  std::vector<Point> places;
  for (const BlockMatch& block : blocks) places.push_back(block.place);
  const Neighbours index(places);
  std::vector<double> around;
  for (const Point place : places) {
    double& sum = around.emplace_back();
    for (const std::uint32_t i : index.nearest(place, kAround)) sum += standing_of(blocks[i]);
  }
  const double least = kLeastShare * quantile(around, 0.93);
  std::vector<bool> agrees;
  for (const double sum : around) agrees.push_back(sum > least);
  return agrees;
}

}  // namespace rubbersheet::pictures
