// Each picture is drawn from a formula, through the move that is then to be found.
#include <gtest/gtest.h>

#include <functional>

#include "rubbersheet/thumbnail.h"
#include "support/sky.h"

namespace rubbersheet::test {
namespace {

using Formula = std::function<double(Point)>;
constexpr Rect kWas{0, 0, 200, 150};

double clouds(Point p) {
  return 0.5 + 0.2 * std::sin(p.x / 9 + 2 * std::sin(p.y / 23)) +
         0.2 * std::sin(p.y / 7 + p.x * p.x / 4000) + 0.1 * std::sin((p.x * p.y + 50 * p.x) / 700);
}

double lone_dot(Point p) { return std::clamp(6.5 - distance(p, {60, 50}), 0.2, 0.9); }

Picture drawn_through(const Formula& formula, const Move& move, int width, int height,
                      const Rect& was = kWas) {
  Picture picture({0, 0, width, height});
  const Matrix2 back = inverse(move.linear);
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      const Point p = back * (Point{x + 0.5, y + 0.5} - move.shift);
      if (p.x < 0 || p.y < 0 || p.x > was.width || p.y > was.height) continue;
      const auto value = static_cast<float>(formula(p));
      picture.at(x, y) = {value, value, value, 1};
    }
  }
  return picture;
}

std::string thumbnail_of(const Formula& formula, const Rect& was = kWas) {
  return value_of(make_thumbnail(drawn_through(formula, {}, was.width, was.height, was).view(),
                                 was.width, was.height));
}

Result<PictureChange> change_to(const Picture& picture, const std::string& thumbnail) {
  return find_change(thumbnail, picture.view(), picture.rect.width, picture.rect.height);
}

std::string words_for(const PictureChange& c) {
  return std::string(c.flipped ? "F" : "") + (c.turned ? "T" : "") + (c.scaled ? "S" : "") +
         (c.stretched ? "X" : "") + (c.cropped ? "C" : "") + (c.enlarged ? "E" : "");
}

struct Happening {
  const char* words;
  Move move;
  int width;
  int height;
  double tolerance = 1e-9;
};

void expect_found(const Formula& before, const Formula& after, const Happening& what) {
  SCOPED_TRACE(what.words);
  const Result<PictureChange> change =
      change_to(drawn_through(after, what.move, what.width, what.height), thumbnail_of(before));
  ASSERT_EQ(error_of(change), "no error");
  EXPECT_EQ(words_for(*change), what.words);
  for (const Point p : {Point{40, 30}, Point{160, 30}, Point{100, 120}})
    EXPECT_LE(distance(change->move * p, what.move * p), what.tolerance);
}

const std::vector<Happening> kSingleSteps{
    {"", {}, 200, 150},
    {"F", {{-1, 0, 0, 1}, {200, 0}}, 200, 150},
    {"F", {{1, 0, 0, -1}, {0, 150}}, 200, 150},
    {"T", {{0, -1, 1, 0}, {150, 0}}, 150, 200},
    {"T", {{-1, 0, 0, -1}, {200, 150}}, 200, 150},
    {"S", {{2, 0, 0, 2}}, 400, 300},
    {"S", {{0.4, 0, 0, 0.4}}, 80, 60},
    {"X", {{1.5, 0, 0, 1}}, 300, 150},
    {"C", {{}, {-23, -11}}, 131, 120},
    {"C", {{}, {-20, -15}}, 160, 120},
    {"C", {{}, {-1, 0}}, 199, 150},
    {"E", {{}, {57, 31}}, 400, 300},
    {"CE", {{}, {-30, 20}}, 200, 150},
};

TEST(PictureChange, EachSingleStepIsFoundExactly) {
  for (const Happening& what : kSingleSteps) {
    expect_found(clouds, clouds, what);
    expect_found(lone_dot, lone_dot, what);
  }
}

TEST(PictureChange, StepsCombineAndAnyAngleIsFound) {
  const Matrix2 turn{std::cos(0.2), -std::sin(0.2), std::sin(0.2), std::cos(0.2)};
  for (const Happening& what :
       {Happening{"FC", {{-1, 0, 0, 1}, {170, -9}}, 140, 100},
        Happening{"TX", {{0, 2, -1, 0}, {0, 200}}, 300, 200},
        Happening{"SC", {{1.7, 0, 0, 1.7}, {-51, -34}}, 221, 170, 0.2},
        Happening{"SE", {{0.8, 0, 0, 0.8}, {40, 24}}, 256, 208, 0.2},
        Happening{"T", {turn, Point{113, 93.5} - turn * Point{100, 75}}, 226, 187, 0.2}})
    expect_found(clouds, clouds, what);
}

TEST(PictureChange, PaintAndAChangeOfToneDoNotMislead) {
  const Formula retouched = [](Point p) {
    return std::abs(p.x - p.y - 40) < 6 ? 1 : 0.6 * clouds(p) * clouds(p) + 0.1;
  };
  for (const std::size_t i : {0, 1, 5, 8}) expect_found(clouds, retouched, kSingleSteps[i]);
}

TEST(PictureChange, ACropOfALargePictureIsExactToo) {
  const Rect was{0, 0, 2600, 1900};
  const Formula large = [](Point p) {
    return 0.5 + 0.4 * std::sin(p.x * p.x / 90000 + p.y * (p.x + 900) / 200000);
  };
  const Move crop{{}, {-333, -127}};
  const Picture cropped = drawn_through(large, crop, 1901, 1500, was);
  EXPECT_EQ(value_of(change_to(cropped, thumbnail_of(large, was))).move, crop);
}

TEST(PictureChange, WhatCannotBeToldIsNotGuessed) {
  const Move crop{{}, {-20, -10}};
  const Formula stripes = [](Point p) { return 0.5 + 0.4 * std::sin(p.x * p.x / 900); };
  const Formula chequers = [](Point p) {
    return (static_cast<int>(p.x / 20) + static_cast<int>(p.y / 20)) % 2;
  };
  for (const Formula& formula : {stripes, chequers}) {
    EXPECT_PRED2(
        contains,
        refusal_of(change_to(drawn_through(formula, crop, 120, 90), thumbnail_of(formula))),
        "several changes");
  }
  const Formula blank = [](Point) { return 0.5; };
  EXPECT_PRED2(contains,
               refusal_of(change_to(drawn_through(blank, crop, 120, 90), thumbnail_of(blank))),
               "no detail");
  EXPECT_PRED2(contains, refusal_of(change_to(noise_picture(kWas), thumbnail_of(clouds))),
               "unlike");
}

TEST(PictureChange, TinyPicturesAndDamagedThumbnailsAreSafe) {
  for (const Rect& was : {Rect{0, 0, 1, 1}, Rect{0, 0, 9000, 1}, Rect{0, 0, 2, 3}}) {
    const Picture picture = noise_picture(was);
    const std::string thumbnail = value_of(make_thumbnail(picture.view(), was.width, was.height));
    EXPECT_FALSE(value_of(change_to(picture, thumbnail)).any());
    EXPECT_FALSE(change_to(Picture({0, 0, 40, 30}, {1, 1, 1, 1}), thumbnail));
  }
  const std::string whole = thumbnail_of(clouds);
  for (const std::string& damaged : {std::string(), whole.substr(0, 400), "\x02" + whole.substr(1),
                                     whole.substr(0, whole.size() - 4) + "\xff\xff\xff\xff"})
    EXPECT_PRED2(contains,
                 refusal_of(change_to(noise_picture(kWas), damaged), error_codes::kCannotRead),
                 "cannot be read");
  const Picture dot({0, 0, 1, 1});
  EXPECT_EQ(make_thumbnail(dot.view(), 0, 1).error().code, error_codes::kBadOption);
  EXPECT_EQ(make_thumbnail(dot.view(), 1 << 30, 1).error().code, error_codes::kTooLarge);
}

}  // namespace
}  // namespace rubbersheet::test
