#include "render/fold_census.h"

#include <gtest/gtest.h>

#include "base/parallel.h"

namespace rubbersheet::test {
namespace {

// (x, y) -> (x, y (x - turn)), which is reversed left of `turn`. Its rough points lie from 0 to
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

TEST(FoldCensus, EveryThreadHearsTheSameAndTheWorkIsDoneOnce) {
  for (const double turn : {-5000.0, -200.0, 500.0, 1200.0, 5000.0}) {
    const Twist alone(turn);
    const Twist shared(turn);
    const bool folds = std::abs(turn) < 5000;
    EXPECT_EQ(FoldCensus(alone).finds_fold(), folds) << turn;
    const FoldCensus census(shared);
    parallel_for(16, 4, [&](std::size_t, int) { EXPECT_EQ(census.finds_fold(), folds) << turn; });
    EXPECT_EQ(shared.calls, alone.calls);
  }
}

}  // namespace
}  // namespace rubbersheet::test
