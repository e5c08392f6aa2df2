#include <gtest/gtest.h>

#include "editor/analysis.h"
#include "editor/page_mode.h"
#include "editor/pin_group.h"
#include "editor/presets.h"
#include "rubbersheet/render.h"

namespace rubbersheet {
namespace {

constexpr Rect kPhoto{0, 0, 120, 90};

const Preset& page_preset() {
  return *std::ranges::find(presets(), Purpose::straighten, &Preset::purpose);
}

std::vector<Preset> reshaping_presets() {
  std::vector<Preset> reshaping(presets().begin(), presets().end());
  std::erase_if(reshaping, [](const Preset& preset) { return preset.purpose != Purpose::reshape; });
  EXPECT_GE(reshaping.size(), 3);
  return reshaping;
}

float least_alpha(const Document& document) {
  std::vector<float> in(std::size_t{4} * kPhoto.width * kPhoto.height, 1);
  std::vector<float> out(in.size());
  MemoryImage sink(out.data(), kPhoto);
  const Warp warp = *fit(document.pairs, document.options, {.input = kPhoto});
  EXPECT_TRUE(Renderer::create(warp, document.options, kPhoto)
                  ->render(kPhoto, MemoryImage(in.data(), kPhoto), sink));
  return std::ranges::min(out);
}

Document dragged_once(const Preset& preset, const LayerTraits& layer, Point from, Point by) {
  EditorState state(preset.applied_to({}, layer));
  state.add_pin(from, nullptr);
  state.drag(End::target, {.shift = by});
  return state.document();
}

TEST(FirstDrag, LeavesAPhotographOpaqueUnderEveryReshapingPreset) {
  for (const Preset& preset : reshaping_presets()) {
    for (const Point from : {Point{60, 45}, Point{3, 40}, Point{0, 0}, Point{120, 45}}) {
      for (const Point by : {Point{20, 9}, Point{-55, 0}, Point{150, 120}}) {
        EXPECT_NEAR(least_alpha(dragged_once(preset, {kPhoto}, from, by)), 1, 1e-4)
            << preset.label << ' ' << from.x << ' ' << by.x;
      }
    }
  }
}

TEST(FirstDrag, TakesACutOutPastItsLayer) {
  for (const Preset& preset : reshaping_presets()) {
    const Document document = dragged_once(preset, {kPhoto, true}, {115, 45}, {15, 0});
    const Warp warp = *fit(document.pairs, document.options, {.input = kPhoto});
    EXPECT_GE(output_extent(warp, document.options, kPhoto)->rect.right(), 130) << preset.label;
    EXPECT_EQ(document.options.abyss_policy, Abyss::none);
  }
}

TEST(FirstDrag, AligningOrEnlargingSmearsNoEdge) {
  const Document photograph = presets()[0].applied_to({}, {kPhoto});
  EXPECT_EQ(presets()[3].applied_to(photograph, {kPhoto}).options.abyss_policy, Abyss::none);
  EXPECT_EQ(aligned_document({}, kPhoto, kPhoto, photograph.options).options.abyss_policy,
            Abyss::none);
  Options options = photograph.options;
  set_enlarging(options, true);
  EXPECT_EQ(options.abyss_policy, Abyss::none);
  set_enlarging(options, false);
  EXPECT_EQ(options, photograph.options);
}

struct ManyPins : testing::Test {
  const Document start{parse_points("10,10 10,10  30,10 30,10  90,80 90,80  20,40 20,40")->pairs,
                       {}};
  EditorState state{start};
  void SetUp() override { state.select_many(pairs_within(start, End::target, {50, 50}, {0, 0})); }
  Point target(std::size_t i) const { return state.document().pairs[i].target; }
};

TEST_F(ManyPins, TurnAboutTheirMeanInOneStep) {
  ASSERT_EQ(state.selection(), (std::vector<std::size_t>{0, 1, 3}));
  const GroupBox box = *box_around(state, End::target, {});
  ASSERT_EQ(box.grip_at(box.knob()), Grip::turn);
  for (const Point to : {Point{25, 90}, Point{-7, 60}, Point{-50, 20}})
    state.drag(End::target, move_by_grip(Grip::turn, box.pivot, {20, 70}, to));
  EXPECT_LT(distance(target(0), {30, 10}) + distance(target(3), {0, 20}), 1e-9);
  EXPECT_EQ(target(2), (Point{90, 80}));
  state.undo();
  EXPECT_TRUE(state.document() == start && !state.can_undo());
}

TEST_F(ManyPins, SurviveBeingScaledThroughNothing) {
  for (const Point to : {Point{20, 20}, Point{0, 0}, Point{60, 60}})
    state.drag(End::target, move_by_grip(Grip::scale, {20, 20}, {40, 40}, to));
  EXPECT_LT(distance(target(0), {0, 0}) + distance(target(3), {20, 60}), 1e-9);
}

TEST_F(ManyPins, MoveAsTheyAppearWhateverTheAmount) {
  state.edit([](Document& document) { document.options.amount = 0.5; });
  state.nudge(End::target, {.shift = {4, 0}});
  EXPECT_EQ(shown_at(state.document().pairs[1], End::target, 0.5), (Point{34, 10}));
}

TEST_F(ManyPins, AreSwitchedAndRemovedTogether) {
  state.toggle_selected(1);
  state.switch_selected();
  EXPECT_EQ(std::ranges::count_if(state.document().pairs, &Pair::in_use), 2);
  state.remove_selected();
  EXPECT_EQ(state.document().pairs, (std::vector{start.pairs[1], start.pairs[2]}));
  state.undo();
  state.switch_selected();
  EXPECT_EQ(state.document(), start);
}

struct Straightening : testing::Test {
  EditorState state{page_preset().applied_to({}, {kPhoto})};
  void SetUp() override {
    for (const Point corner : {Point{90, 70}, Point{30, 20}, Point{90, 20}})
      state.add_corner(corner);
    EXPECT_FALSE(check_page(state.document()));
    state.add_corner({30, 70});
  }
  Rect output() const {
    const Document& d = state.document();
    return output_extent(*fit(d.pairs, d.options), d.options, kPhoto)->rect;
  }
};

TEST_F(Straightening, TheCropAndThePaperFollowTheCorners) {
  EXPECT_EQ(output(), (Rect{30, 20, 60, 50}));
  state.edit([](Document& document) { document.page->paper = 5; });
  EXPECT_EQ(output(), (Rect{30, 15, 60, 60}));
  const Document reopened = from_stored(to_stored(state.document(), kPhoto))->document;
  EXPECT_EQ(page_settings_of(reopened, kPhoto), state.document().page);
  state.edit([](Document& document) { document.page->crops = false; });
  EXPECT_EQ(output(), kPhoto);
  EXPECT_FALSE(is_alignment(state.document()));
}

TEST_F(Straightening, AFifthClickMovesTheNearestCornerAndABadOneIsRefused) {
  state.add_corner({72, 38});
  EXPECT_EQ(state.document().pairs[2].source, (Point{72, 38}));
  EXPECT_TRUE(check_page(state.document()));
  state.drag(End::source, {.shift = {-25, 15}});
  EXPECT_FALSE(check_page(state.document()));
}

TEST_F(Straightening, ATypedTargetIsKeptAndAnotherPresetEndsTheCrop) {
  EXPECT_EQ(presets()[3].applied_to(state.document(), {kPhoto}).options.extent, Extent::input);
  state.edit([](Document& document) { document.pairs[0].target.x = 99; });
  EXPECT_EQ(state.document().pairs[0].target.x, 99);
  EXPECT_FALSE(is_straightening(state.document()));
}

TEST(PlainWords, OnlyAlignmentHasErrors) {
  for (const Preset& preset : presets()) {
    for (const bool cut_out : {false, true})
      EXPECT_EQ(is_alignment(preset.applied_to({}, {kPhoto, cut_out})),
                preset.purpose == Purpose::align);
  }
}

TEST(PlainWords, NumbersTakeTheDecimalMarkOfTheLocale) {
  EXPECT_EQ(with_local_numbers("2 pairs. Error 0.25 px, or 1.5e-07, at 3.", ","),
            "2 pairs. Error 0,25 px, or 1,5e-07, at 3.");
  EXPECT_EQ(with_local_numbers("at 1.5,-2.5 in 0.1.0", ","), "at 1.5,-2.5 in 0.1.0");
}

}  // namespace
}  // namespace rubbersheet
