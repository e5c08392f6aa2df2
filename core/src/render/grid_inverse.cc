#include "render/grid_inverse.h"

namespace rubbersheet {
namespace {

// The weights that give the slope at each place from three neighbours, starting at `first`.
struct SlopeRule {
  explicit SlopeRule(const std::array<double, kNodes>& places) {
    for (std::size_t i = 0; i < kNodes; ++i) {
      first[i] = std::clamp<std::size_t>(i, 1, kNodes - 2) - 1;
      const double a = places[first[i]] - places[i];
      const double b = places[first[i] + 1] - places[i];
      const double c = places[first[i] + 2] - places[i];
      weights[i] = {-(b + c) / ((a - b) * (a - c)), -(a + b) / ((c - a) * (c - b))};
    }
  }

  double at(std::size_t i, const double* line, std::size_t stride) const {
    const double* values = line + first[i] * stride;
    return weights[i][0] * (values[0] - values[stride]) +
           weights[i][1] * (values[2 * stride] - values[stride]);
  }

  std::array<std::size_t, kNodes> first{};
  /// Of the outer two, against the middle one.
  std::array<std::array<double, 2>, kNodes> weights{};
};

}  // namespace

GridInverse::GridInverse(Inverted inverted, double tolerance)
    : inverted_(std::move(inverted)), tolerance_(tolerance), may_fold_(finds_fold()) {}

// A second root that is the right way up lies beyond a reversed layer at least as wide, which is
// large enough for the grid, or else lies between neighbouring points.
bool GridInverse::finds_fold() const {
  constexpr int kAcross = 32;
  constexpr std::size_t kMostRough = 20'000;
  const std::vector<Point> rough = function().rough_points();
  if (rough.size() < 2 || rough.size() > kMostRough) return true;
  const Box bounds = Box::around(rough);
  const Box box = bounds.grown(length(bounds.size()) / 4);
  std::vector<Point> places = rough;
  for (Point& p : places) p.x += length(bounds.size()) / 1e5;
  for (int row = 0; row <= kAcross; ++row) {
    for (int column = 0; column <= kAcross; ++column)
      places.push_back(box.at(1.0 * column / kAcross, 1.0 * row / kAcross));
  }
  const auto upright = static_cast<std::size_t>(std::ranges::count_if(places, [this](Point p) {
    const Local local = function().local(p);
    return is_finite(local.value) && determinant(local.jacobian) > 0;
  }));
  return upright != 0 && upright != places.size();
}

bool GridInverse::settle(const PlaceGrid& places, Patch& roots) const {
  constexpr int kMostSteps = 8;
  // A step is taken to leave this share of the error, until two steps show that it leaves less.
  constexpr double kFirstShare = 0.25;
  const SlopeRule across(places.xs);
  const SlopeRule down(places.ys);
  double last = kInfinity;
  for (int round = 0; round < kMostSteps; ++round) {
    std::array<Local, kNodes * kNodes> run;
    for (std::size_t i = 0; i < run.size(); ++i) run[i].value = {roots.x[i], roots.y[i]};
    function().carry(run, false);
    const Patch before = roots;
    double longest = 0;
    double steepest = 0;
    std::size_t upright = 0;
    for (std::size_t row = 0; row < kNodes; ++row) {
      for (std::size_t column = 0; column < kNodes; ++column) {
        const std::size_t i = row * kNodes + column;
        const Matrix2 slope{
            across.at(column, &before.x[row * kNodes], 1), down.at(row, &before.x[column], kNodes),
            across.at(column, &before.y[row * kNodes], 1), down.at(row, &before.y[column], kNodes)};
        const Point step = slope * (Point{places.xs[column], places.ys[row]} - run[i].value);
        if (!is_finite(step)) return false;
        roots.x[i] += step.x;
        roots.y[i] += step.y;
        longest = std::max(longest, dot(step, step));
        steepest = std::max(steepest, slope.xx * slope.xx + slope.xy * slope.xy +
                                          slope.yx * slope.yx + slope.yy * slope.yy);
        upright += determinant(slope) > 0 ? 1 : 0;
      }
    }
    longest = std::sqrt(longest);
    if (upright % run.size() != 0 || std::sqrt(steepest) * inverted_.error > tolerance_ ||
        longest > 0.6 * last)
      return false;
    const double share = round == 0 ? kFirstShare : std::max(kFirstShare / 4, longest / last);
    if (longest * share <= tolerance_ * (1 - share)) return true;
    last = longest;
  }
  return false;
}

}  // namespace rubbersheet
