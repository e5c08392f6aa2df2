#include <gtest/gtest.h>

#include "region/outline.h"
#include "rubbersheet/placement.h"
#include "support/samples.h"

namespace rubbersheet::test {
namespace {

const std::vector<Ring> kTwoRings{{{0, 0}, {10.5, 0}, {0, -7}}, {{1, 1}, {2, 1}, {2, 2}, {1, 2}}};

TEST(RegionText, IsReadAsPeopleWriteIt) {
  for (const char* text :
       {"0,0 10.5,0 0,-7; 1,1 2,1 2,2 1,2", "0 0 10.5 0 0 -7\r\n1 1 2 1 2 2 1 2\r\n",
        "\xEF\xBB\xBF# two\n0,0\n# on\n10.5,0\n0,-7\n\n1\t1\n2\t1\n2\t2\n1\t2",
        "0,0\r\n10.5,0\r\n0,-7;\r\n1,1;2,1;2,2;1,2;",
        "0, 0, 1.05e1, 0, 0, -7 # one\r1,1 2,1 2,2 1,2"}) {
    EXPECT_EQ(value_of(read_region(text)), kTwoRings) << text;
  }
  EXPECT_TRUE(value_of(read_region(" \n")).empty());
  const std::vector<Ring> fine{{{0.1, 1.0 / 3}, {1e-20, 1e8}, {-2, 0}}};
  EXPECT_EQ(value_of(read_region(region_text(fine))), fine);
}

TEST(RegionText, FaultsAreNamed) {
  for (const auto& [text, cause] :
       {std::pair{"0,0 1,0 1,1; 5,5 6,6", "Polygon 2 of the region needs at least three"},
        {"0,0 1,0 1", "without its y"},
        {"0,0\n#DIV/0!,4\n1,0\n1,1", "“#DIV/0!”"},
        {"0,0 1,0 nan,1", "“nan”"},
        {"0,0 1,0 1e9,1", "“1e9”"},
        {"POLYGON((0 0, 1 0, 1 1))", "“POLYGON((0”"}}) {
    Options options;
    options.region = text;
    EXPECT_PRED2(contains, error_of(fit({}, options)), cause);
  }
}

TEST(RegionText, ALongTangleIsRefused) {
  Random random(1);
  Ring ring(30'000);
  for (Point& corner : ring) corner = random.in({0, 0, 1000, 1000});
  Options options;
  options.region = region_text({&ring, 1});
  EXPECT_PRED2(contains, error_of(fit({}, options)), "too tangled");
}

TEST(RegionText, FollowsThePicture) {
  Options options;
  options.region = "0.1,0.1 0.5,0.1 0.5,1";
  options.feather = 0.05;
  options.points_size = "1x1";
  const Options placed = value_of(place_points({}, options, Rect{0, 0, 200, 50})).options;
  EXPECT_EQ(placed.region, "20,5 100,5 100,50");
  EXPECT_DOUBLE_EQ(placed.feather, 5);
}

template <class Strength>
std::vector<Ring> traced(const Rect& rect, const Strength& strength) {
  std::vector<std::uint8_t> mask;
  std::vector<Point> centres;
  for (int y = rect.y; y < rect.bottom(); ++y) {
    for (int x = rect.x; x < rect.right(); ++x) {
      centres.push_back({x + 0.5, y + 0.5});
      mask.push_back(
          static_cast<std::uint8_t>(std::clamp<double>(strength(centres.back()), 0, 255)));
    }
  }
  std::vector<Ring> rings = value_of(read_region(value_of(region_of_mask(mask, rect))));
  const Outline outline(rings);
  int wrong = 0;
  for (std::size_t i = 0; i < mask.size(); ++i)
    wrong += outline.contains(centres[i]) != (mask[i] >= 128) ? 1 : 0;
  EXPECT_EQ(wrong, 0);
  return rings;
}

TEST(RegionOfMask, ARectangleHasFourCorners) {
  const Box box{{-3, 10}, {20, 16}};
  EXPECT_EQ(traced({-3, 2, 40, 30}, [&](Point p) { return box.contains(p) ? 255 : 0; }),
            (std::vector<Ring>{{{-3, 10}, {20, 10}, {20, 16}, {-3, 16}}}));
}

TEST(RegionOfMask, ASoftDiscGetsFewCornersOnItsCircle) {
  const Point centre{130.3, 120};
  const Ring ring = traced({0, 0, 260, 240}, [&](Point p) {
                      return 128 + 100 * (100 - distance(p, centre));
                    }).at(0);
  EXPECT_LT(ring.size(), 130);
  for (const Point corner : ring) EXPECT_NEAR(distance(corner, centre), 100, 0.11);
}

TEST(RegionOfMask, HoldsJustTheSelectedCentresOfAnyMask) {
  for (unsigned seed = 0; seed < 60; ++seed) {
    Random random(seed);
    const double wave = random.between(1, 9);
    const double grain = seed % 3 == 0 ? 0 : random.between(0, 3);
    const double hardness = seed % 2 == 0 ? 1e6 : 90;
    traced({0, 0, 50, 40}, [&](Point p) {
      const double steps = seed % 5 == 0 ? std::floor(p.y / 4) * 4 : p.y;
      return 128 + hardness *
                       (std::sin(p.x / wave) + std::cos(steps / 3) + random.between(-grain, grain));
    });
  }
  EXPECT_PRED2(contains, error_of(region_of_mask(std::vector<std::uint8_t>(4, 127), {0, 0, 2, 2})),
               "No pixel");
  EXPECT_PRED2(contains, error_of(region_of_mask({}, {0, 0, 2, 2})), "2 × 2");
}

}  // namespace
}  // namespace rubbersheet::test
