#include <gtest/gtest.h>

#include <numbers>

#include "geometry/box.h"
#include "geometry/delaunay.h"
#include "rubbersheet/inspect.h"
#include "support/samples.h"

namespace rubbersheet::test {
namespace {

std::vector<Point> lattice_points(int across, int down, Point step, Point slant = {}) {
  std::vector<Point> points;
  for (int j = 0; j < down; ++j) {
    for (int i = 0; i < across; ++i) points.push_back(Point{i * step.x, j * step.y} + i * slant);
  }
  return points;
}

double area_of(std::span<const Point> points, const Triangle& t) {
  return cross(points[t[1]] - points[t[0]], points[t[2]] - points[t[0]]) / 2;
}

TEST(Delaunay, NoCircleHoldsAnotherPoint) {
  Random random(1);
  std::vector<Point> points{{0, 0}, {500, 0}, {500, 300}, {0, 300}};
  for (int i = 0; i < 300; ++i) points.push_back(random.in({0, 0, 500, 300}));
  const std::vector<Triangle> triangles = delaunay(points);
  EXPECT_EQ(triangles.size(), 2 * points.size() - 2 - 4);  // Euler.
  for (const Triangle& t : triangles) {
    const Point b = points[t[1]] - points[t[0]];
    const Point c = points[t[2]] - points[t[0]];
    const Point offset = inverse({b.x, b.y, c.x, c.y}) * (0.5 * Point{dot(b, b), dot(c, c)});
    ASSERT_GT(area_of(points, t), 0);
    for (const Point p : points)
      ASSERT_GT(distance(p, points[t[0]] + offset), length(offset) - 1e-3);
  }
}

TEST(Delaunay, AGridGetsTheSameDiagonalsInAnyOrder) {
  std::vector<Point> points = lattice_points(13, 9, {10.1, 7.3});
  for (int order = 0; order < 2; ++order, std::ranges::reverse(points)) {
    const std::vector<Triangle> triangles = delaunay(points);
    ASSERT_EQ(triangles.size(), 2 * 12 * 8);
    for (const Triangle& t : triangles) {
      const std::array corners{points[t[0]], points[t[1]], points[t[2]]};
      const Box cell = Box::around(corners);
      ASSERT_NEAR(area_of(points, t), 10.1 * 7.3 / 2, 1e-9);
      ASSERT_TRUE(std::ranges::count(corners, cell.low) == 1 &&
                  std::ranges::count(corners, cell.high) == 1);
    }
  }
}

TEST(Delaunay, CollinearRunsLeaveNoSliversAndACircleIsFilled) {
  const std::vector<Point> slanted = lattice_points(40, 3, {0.7, 1.3}, {0, 0.1});
  const std::vector<Triangle> triangles = delaunay(slanted);
  EXPECT_EQ(triangles.size(), 2 * 39 * 2);
  for (const Triangle& t : triangles) ASSERT_NEAR(area_of(slanted, t), 0.7 * 1.3 / 2, 1e-9);
  EXPECT_TRUE(delaunay(lattice_points(9, 1, {1, 1})).empty());

  std::vector<Point> ring;
  for (int i = 0; i < 100; ++i)
    ring.push_back({std::cos(i * std::numbers::pi / 50), std::sin(i * std::numbers::pi / 50)});
  EXPECT_EQ(delaunay(ring).size(), 98);
}

TEST(Triangles, ContinueBeyondTheHullWithoutATear) {
  Random random(2);
  std::vector<Pair> grid;
  for (const Point p : lattice_points(9, 5, {20.1, 20}, {0, 3.3}))
    grid.push_back({p + random.jitter(3), p});
  for (const auto& pairs : {grid, grid_pairs(5, {0, 0, 200, 150}, 0.1, 3)}) {
    const Warp warp = fitted(pairs, options_of("model=triangles"));
    EXPECT_LT(worst_miss(warp, pairs), 1e-9);
    EXPECT_LT(worst_round_trip(warp, {-300, -300, 800, 700}), 1e-6);
    for (const double radius : {90.0, 200.0, 5000.0}) {
      const auto around = [&](int i) {
        return Point{80, 50} + radius * Point{std::cos(i / 1e3), std::sin(i / 1e3)};
      };
      for (int i = 0; i < 6284; ++i)
        ASSERT_LT(distance(source_of(warp, around(i)), source_of(warp, around(i + 1))),
                  radius / 500);
    }
  }
}

TEST(Triangles, ReportAFlippedTriangleHoweverSmall) {
  const Rect input{0, 0, 4000, 3000};
  std::vector<Pair> pairs;
  for (const Point p : lattice_points(101, 76, {40, 40})) pairs.push_back({p, p});
  pairs.push_back({{1999.9, 1519.9}, {2000.5, 1520.5}});
  const FoldReport report =
      value_of(inspect_folds(fitted(pairs, options_of("model=triangles")), input));
  // It passes the corner of its cell, from 0.5 on one side to 0.1 on the other.
  EXPECT_NEAR(report.min_jacobian, -0.2, 1e-6);
}

// Rounding a turned grid to hundredths bends its sides, which the hull fills with slivers.
TEST(Triangles, SliversFarFromTheOriginMeetTheirPairs) {
  Random random(2);
  std::vector<Pair> pairs;
  for (const Point p : lattice_points(9, 9, {100, 100})) {
    const Point turned = Matrix2{0.9563047, -0.2923717, 0.2923717, 0.9563047} * p;
    pairs.push_back(
        {p + random.in({0, 0, 8, 8}),
         {5e6 + std::round(100 * turned.x) / 100, 5e6 + std::round(100 * turned.y) / 100}});
  }
  const Warp warp = fitted(pairs, options_of("model=triangles"));
  for (const Pair& pair : pairs)
    EXPECT_LT(distance(warp.to_source(pair.target).value(), pair.source), 1e-6);
}

}  // namespace
}  // namespace rubbersheet::test
