#include <gtest/gtest.h>

#include <Eigen/Geometry>

#include "rubbersheet/page.h"

namespace rubbersheet {
namespace {

constexpr Rect kPhotograph{0, 0, 4000, 3000};

// A sheet of `ratio` by 1 through a pinhole camera, clockwise from its top left corner.
std::array<Point, 4> photographed(double ratio, double focal, double pitch, double yaw,
                                  double roll) {
  const Eigen::Quaterniond turn = Eigen::AngleAxisd(roll, Eigen::Vector3d::UnitZ()) *
                                  Eigen::AngleAxisd(yaw, Eigen::Vector3d::UnitY()) *
                                  Eigen::AngleAxisd(pitch, Eigen::Vector3d::UnitX());
  std::array<Point, 4> corners{{{-1, -1}, {1, -1}, {1, 1}, {-1, 1}}};
  for (Point& p : corners) {
    const Eigen::Vector3d at = turn * Eigen::Vector3d(ratio * p.x / 2, p.y / 2, 0) +
                               Eigen::Vector3d(0.1, -0.05, focal / 1500);
    p = {2000 + focal * at.x() / at.z(), 1500 + focal * at.y() / at.z()};
  }
  return corners;
}

TEST(Page, ThePerspectiveGivesTheTrueProportionsThroughAnyLens) {
  for (const double ratio : {0.707, 1.0, 1.6}) {
    for (const double focal : {2200.0, 3700.0, 9000.0}) {
      const auto corners = photographed(ratio, focal, -0.6, 0.4, 0.2);
      const StraightPage page = *straighten_page(corners, kPhotograph);
      EXPECT_NEAR(page.measured_ratio, ratio, 0.002 * ratio) << focal;
      EXPECT_NEAR(1.0 * page.rect.width / page.rect.height, ratio, 0.003 * ratio);
      EXPECT_EQ(hull(page.rect, kPhotograph), kPhotograph);
    }
  }
}

TEST(Page, ParallelEdgesAndShakyClicksGiveNoWildShape) {
  for (const double slip : {-2.0, 0.0, 2.0}) {
    auto corners = photographed(0.707, 3300, -0.5, 0, 0);
    corners[0].y += slip;
    EXPECT_NEAR(straighten_page(corners, kPhotograph)->measured_ratio, 0.707, 0.05) << slip;
  }
  const auto from_above = photographed(0.707, 8000, 0, 0, 0.5);
  EXPECT_NEAR(straighten_page(from_above, kPhotograph)->measured_ratio, 0.707, 1e-9);
}

TEST(Page, TheCornersMayComeInAnyOrder) {
  const auto corners = photographed(0.707, 3000, -0.5, 0.3, -0.5);
  const StraightPage first = *straighten_page(corners, kPhotograph);
  EXPECT_EQ(first.targets[0], (Point{1.0 * first.rect.x, 1.0 * first.rect.y}));
  EXPECT_EQ(first.targets[1], (Point{1.0 * first.rect.right(), 1.0 * first.rect.y}));
  std::array<std::size_t, 4> order{0, 1, 2, 3};
  while (std::ranges::next_permutation(order).found) {
    const StraightPage page = *straighten_page(
        {corners[order[0]], corners[order[1]], corners[order[2]], corners[order[3]]}, kPhotograph);
    for (std::size_t i = 0; i < 4; ++i) EXPECT_EQ(page.targets[i], first.targets[order[i]]);
  }
}

TEST(Page, PaperLiesTheWayThatThePageDoes) {
  for (const double ratio : {0.8, 1.25}) {
    const Rect rect =
        straighten_page(photographed(ratio, 3000, 0.3, 0.3, 0), kPhotograph, 1.5)->rect;
    EXPECT_NEAR(1.0 * rect.width / rect.height, ratio < 1 ? 1 / 1.5 : 1.5, 0.002);
  }
}

TEST(Page, WhatCannotBeAPageIsRefused) {
  for (const Point fourth :
       {Point{20, 20}, Point{50, 50}, Point{100, 0}, Point{NAN, 0}, Point{1e300, 1e300}})
    EXPECT_FALSE(straighten_page({{{0, 0}, {100, 0}, {0, 100}, fourth}}, kPhotograph));
  EXPECT_FALSE(straighten_page({}, kPhotograph));
  const auto corners = photographed(1, 3000, 0, 0, 0);
  EXPECT_FALSE(straighten_page(corners, {}));
  EXPECT_FALSE(straighten_page(corners, kPhotograph, 0.5));
  EXPECT_EQ(straighten_page({}, kPhotograph).error().code, error_codes::kDegeneratePairs);
  EXPECT_EQ(straighten_page(corners, kPhotograph, 0.5).error().code, error_codes::kBadOption);
}

}  // namespace
}  // namespace rubbersheet
