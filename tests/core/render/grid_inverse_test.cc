#include "render/field/grid_inverse.h"

#include <gtest/gtest.h>

#include "base/parallel.h"

namespace rubbersheet::test {
namespace {

// (x, y) -> (x, y (x - turn)), which is reversed left of `turn`. Its singular points lie from 0 to
// 999.
class Twist final : public Map {
 public:
  explicit Twist(double turn) : turn_(turn) {}
  Jet jet_at(Point p) const override {
    ++calls;
    return {{p.x, p.y * (p.x - turn_)}, {1, 0, p.y, p.x - turn_}};
  }
  std::vector<Point> singular_points() const override {
    std::vector<Point> points;
    for (int x = 0; x < 1000; ++x) points.push_back({1.0 * x, 0});
    return points;
  }
  mutable std::atomic<int> calls = 0;

 private:
  double turn_;
};

TEST(GridInverse, EveryThreadHearsOfAFoldAndTheWorkIsDoneOnce) {
  for (const double turn : {-5000.0, -200.0, 500.0, 1200.0, 5000.0}) {
    const auto alone = std::make_shared<Twist>(turn);
    const auto shared = std::make_shared<Twist>(turn);
    const bool folds = std::abs(turn) < 5000;
    EXPECT_EQ(GridInverse({alone}, 0.01).may_fold(), folds) << turn;
    const GridInverse inverse({shared}, 0.01);
    parallel_for(16, 4, [&](std::size_t, int) { EXPECT_EQ(inverse.may_fold(), folds) << turn; });
    EXPECT_EQ(shared->calls, alone->calls);
  }
}

TEST(GridInverse, FindsEveryRootFromARoughGuess) {
  constexpr double kTolerance = 1e-4;
  const PointGrid grid{nodes_between(100, 164), nodes_between(300, 364)};
  Patch roots;
  for (std::size_t i = 0; i < roots.x.size(); ++i) {
    roots.x[i] = grid.xs[i % kNodes] + 0.5;
    roots.y[i] = grid.ys[i / kNodes] / 1130;
  }
  ASSERT_TRUE(GridInverse({std::make_shared<Twist>(-1000)}, kTolerance).solve(grid, roots));
  for (std::size_t i = 0; i < roots.x.size(); ++i) {
    const double x = grid.xs[i % kNodes];
    EXPECT_LE(distance({roots.x[i], roots.y[i]}, {x, grid.ys[i / kNodes] / (x + 1000)}),
              kTolerance);
  }
}

}  // namespace
}  // namespace rubbersheet::test
