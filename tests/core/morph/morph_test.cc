#include <gtest/gtest.h>

#include "geometry/box.h"
#include "rubbersheet/morph.h"
#include "support/samples.h"

namespace rubbersheet::test {
namespace {

Picture picture_with_spot(const Rect& rect, Point centre, int channel, double width = 4) {
  Picture picture(rect, {0, 0, 0, 1});
  for (int y = rect.y; y < rect.bottom(); ++y) {
    for (int x = rect.x; x < rect.right(); ++x) {
      const double r = distance({x + 0.5, y + 0.5}, centre) / width;
      picture.at(x, y)[channel] = static_cast<float>(std::exp(-r * r));
    }
  }
  return picture;
}

Picture frame_at(const Morph& morph, double moment, const Picture& first, const Picture& second,
                 MorphZoom zoom = {}) {
  Picture frame(reduced_rect(morph.rect(), zoom.output_step));
  MemoryImage sink = frame.view();
  value_of(
      value_of(morph.frame(moment, zoom)).render(frame.rect, first.view(), second.view(), sink));
  return frame;
}

// The centre of a channel's light.
Point spot_in(const Picture& picture, int channel) {
  Point sum;
  double total = 0;
  for (int y = picture.rect.y; y < picture.rect.bottom(); ++y) {
    for (int x = picture.rect.x; x < picture.rect.right(); ++x) {
      const double light = picture.at(x, y)[channel];
      sum = sum + light * Point{x + 0.5, y + 0.5};
      total += light;
    }
  }
  return (1 / total) * sum;
}

TEST(Morph, TheEndsOfEqualPicturesAreThoseExactly) {
  const Rect rect{0, 0, 90, 70};
  const Picture first = noise_picture(rect, 0);
  const Picture second = picture_with_spot({-7, 12, 90, 70}, {40, 40}, 1);
  for (const char* settings :
       {"pin=edges", "model=affine", "model=auto smoothing=1 reject-outliers=1"}) {
    const Morph morph = value_of(
        Morph::create(grid_pairs(12, rect, 0.1, 1), options_of(settings), rect, second.rect));
    EXPECT_EQ(frame_at(morph, 0, first, second).pixels, first.pixels);
    EXPECT_EQ(frame_at(morph, 1, first, second).pixels, second.pixels);
  }
}

TEST(Morph, AFeatureTravelsStraightWhileItFades) {
  // The second is halved, and loses 20 pixels of the frame on either side.
  const Picture first = picture_with_spot({0, 0, 160, 120}, {60.5, 50.5}, 0);
  const Picture second = picture_with_spot({0, 0, 400, 240}, {241, 141}, 1, 8);
  const Morph morph = value_of(Morph::create(pairs_of("60.5,50.5 241,141"), Morph::usual_options(),
                                             first.rect, second.rect));
  EXPECT_EQ((morph.second_placement() * Point{241, 141}), (Point{100.5, 70.5}));
  EXPECT_PRED2(contains, morph.notices().at(0), "cropped");
  for (const double moment : {0.25, 0.5, 0.9}) {
    const Picture frame = frame_at(morph, moment, first, second);
    const Point place = Point{60.5, 50.5} + moment * Point{40, 20};
    const Pixel& there = frame.at(static_cast<int>(place.x), static_cast<int>(place.y));
    EXPECT_NEAR(there[0], 1 - moment, 0.004);
    EXPECT_NEAR(there[1], moment, 0.004);
    EXPECT_TRUE(std::ranges::all_of(frame.pixels, [](const Pixel& p) { return p[3] == 1; }));
  }
  const Morph shifting =
      value_of(Morph::create(pairs_of("60.5,50.5 241,141"), {}, first.rect, second.rect));
  const Picture preview =
      frame_at(shifting, 0.5, picture_with_spot({0, 0, 80, 60}, {30.25, 25.25}, 0, 2),
               picture_with_spot({0, 0, 100, 60}, {60.25, 35.25}, 1, 2), {2, 2, 4});
  EXPECT_LT(distance(spot_in(preview, 1), {40.25, 30.25}), 0.01);
  EXPECT_EQ(value_of(Morph::create({}, options_of("extent=fit"), first.rect, second.rect)).rect(),
            (Rect{-20, 0, 200, 120}));
}

TEST(Morph, FractionsAreOfEachPicture) {
  const Picture first = picture_with_spot({0, 0, 100, 100}, {40, 50}, 0);
  const Picture second = picture_with_spot({0, 0, 200, 200}, {120, 100}, 1, 8);
  Options options;
  options.points_size = "1x1";
  const Morph morph =
      value_of(Morph::create(pairs_of("0.4,0.5 0.6,0.5"), options, first.rect, second.rect));
  EXPECT_LT(distance(spot_in(frame_at(morph, 0.5, first, second), 1), {50, 50}), 0.01);
}

TEST(Morph, ErrorsAndNoticesHaveCodes) {
  const Rect square{0, 0, 90, 90};
  EXPECT_EQ(Morph::create({}, {}, square, {}).error().code, error_codes::kBadOption);

  // The affine model has no use for a kernel, and says so.
  const Morph morph =
      value_of(Morph::create(grid_pairs(12, square, 0.1, 1),
                             options_of("model=affine kernel=gaussian"), square, {0, 0, 180, 90}));
  ASSERT_EQ(morph.notices().size(), 2);
  ASSERT_EQ(morph.notice_codes().size(), 2);
  EXPECT_EQ(morph.notice_codes()[1], notice_codes::kClipped);
  EXPECT_EQ(morph.frame(2).error().code, error_codes::kBadOption);

  // These pairs cross, so the frame's fit has to prevent a fold, and says so.
  const Morph crossing =
      value_of(Morph::create(pairs_of("20,45 70,45  60,45 50,45"),
                             options_of("pin=edges prevent-folds=1"), square, square));
  const MorphFrame frame = value_of(crossing.frame(0.9));
  EXPECT_FALSE(frame.notices().empty());
  EXPECT_EQ(frame.notice_codes().size(), frame.notices().size());
}

TEST(Morph, FaultsAreNamed) {
  const Rect rect{0, 0, 9, 9};
  EXPECT_PRED2(contains, error_of(Morph::create({}, {}, rect, {})), "not empty");
  EXPECT_PRED2(contains, error_of(Morph::create({}, options_of("render=jacobian"), rect, rect)),
               "render");
  EXPECT_PRED2(contains,
               error_of(Morph::create(pairs_of("1,1 2,2"), options_of("model=affine"), rect, rect)),
               "at least 3");
  EXPECT_PRED2(contains, error_of(value_of(Morph::create({}, {}, rect, rect)).frame(NAN)),
               "between 0 and 1");
}

}  // namespace
}  // namespace rubbersheet::test
