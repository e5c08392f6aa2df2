#include <gtest/gtest.h>

#include "rubbersheet/inspect.h"
#include "rubbersheet/mapping.h"
#include "support/samples.h"

namespace rubbersheet::test {
namespace {

TEST(Mapping, ManyPointsGoWhereEachGoesAlone) {
  const Rect rect{0, 0, 400, 300};
  Random random(2);
  std::vector<Point> points(500);
  for (Point& p : points) p = random.in(rect);
  points[7].x = NAN;
  for (const double move : {0.1, 0.9}) {
    const Warp warp = fitted(grid_pairs(20, rect, move, 4));
    const std::vector<MappedPoint> sources = value_of(map_to_source(warp, points));
    const std::vector<MappedPoint> targets = value_of(map_to_target(warp, points));
    for (std::size_t i = 0; i < points.size(); ++i) {
      ASSERT_EQ(sources[i].place, warp.to_source(points[i]));
      ASSERT_EQ(targets[i].place, warp.to_target(points[i]));
      ASSERT_EQ(targets[i].several, has_several_targets(warp, points[i]));
    }
    EXPECT_EQ(std::ranges::any_of(targets, &MappedPoint::several), move > 0.5);
    EXPECT_EQ(error_of(map_to_target(warp, points,
                                     {.threads = 1, .progress = [](double) { return false; }})),
              "Cancelled.");
  }
}

TEST(Mapping, AgreesWithSinglePointsForEveryKindOfMap) {
  const Rect rect{0, 0, 400, 300};
  Random random(3);
  std::vector<Point> points(300);
  for (Point& p : points) p = random.in({-200, -200, 800, 700});
  points[0] = {NAN, 1};
  points[1] = {1, INFINITY};
  points[2] = {1e7, -1e7};
  std::vector<std::string> settings = every("model");
  settings.insert(settings.end(), {"prevent-folds=1 amount=3", "kernel=linear amount=2"});
  for (const std::string& setting : settings) {
    for (const char* direction : {" direction=backward", " direction=forward"}) {
      SCOPED_TRACE(setting + direction);
      const Warp warp = fitted(grid_pairs(20, rect, 0.3, 4), options_of(setting + direction));
      EXPECT_TRUE(value_of(map_to_source(warp, {})).empty());
      EXPECT_TRUE(value_of(map_to_target(warp, {})).empty());
      const std::vector<MappedPoint> sources = value_of(map_to_source(warp, points));
      const std::vector<MappedPoint> targets = value_of(map_to_target(warp, points));
      for (std::size_t i = 0; i < points.size(); ++i) {
        EXPECT_EQ(sources[i].place, warp.to_source(points[i])) << i;
        EXPECT_EQ(targets[i].place, warp.to_target(points[i])) << i;
        EXPECT_EQ(targets[i].several, has_several_targets(warp, points[i])) << i;
      }
    }
  }
}

}  // namespace
}  // namespace rubbersheet::test
