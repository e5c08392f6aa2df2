#include <gtest/gtest.h>

#include "editor/analysis.h"
#include "editor/editor_state.h"
#include "editor/path_pairing.h"
#include "editor/presets.h"
#include "editor/stretch.h"
#include "editor/viewport.h"

namespace rubbersheet {
namespace {

constexpr Rect kLayer{0, 0, 400, 300};

Warp warp_of(const Document& document, const Rect& layer = kLayer) {
  return *fit(document.pairs, document.options, {.input = layer});
}

Document bent(const Preset& preset = presets()[0]) {
  return {
      parse_points("50,50 60,45  350,60 340,70  330,250 345,240  60,240 50,250  200,150 220,160")
          ->pairs,
      preset.applied_to({}, {kLayer}).options};
}

double largest_change(const Warp& a, const Warp& b, Point shift = {}) {
  double largest = 0;
  for (int y = 0; y < 300; y += 13) {
    for (int x = 0; x < 400; x += 13) {
      const Point p{x + 0.5, y + 0.5};
      largest = std::max(largest, distance(*a.to_source(p), *b.to_source(p + shift) - shift));
    }
  }
  return largest;
}

TEST(Editor, TheFirstDragBendsAndDoesNotSlide) {
  EditorState state(presets()[0].applied_to({}, {kLayer}));
  state.add_pin({200, 150}, nullptr);
  state.drag(End::target, {.shift = {40, 0}});
  const Warp warp = warp_of(state.document());
  EXPECT_LT(distance(*warp.to_source({240, 150}), {200, 150}), 1e-9);
  EXPECT_LT(distance(*warp.to_source({0, 0}), {0, 0}), 1e-9);
}

TEST(Editor, FoundPairsReplaceTheWholeFitInOneStep) {
  Document before = bent();
  before.options.amount = 0.5;
  before.options.sampler = Sampler::lanczos;
  EditorState state(before);
  const std::vector<Pair> found = parse_points("0,9 5,9  90,0 95,0  50,70 55,70")->pairs;
  state.edit(
      [&](Document& d) { d = aligned_document(found, kLayer, {10, 20, 300, 200}, d.options); });
  Options expected;
  expected.model = Model::automatic;
  expected.sampler = Sampler::lanczos;
  EXPECT_EQ(state.document().options, expected);
  EXPECT_LT(distance(*warp_of(state.document()).to_target({0, 0}), {15, 20}), 1e-9);
  state.undo();
  EXPECT_EQ(state.document(), before);
}

TEST(Editor, AnAlignedLayerCoversAReferenceThatReachesPastIt) {
  const Document document = aligned_document({}, kLayer, {-10, 20, 300, 400}, {});
  EXPECT_EQ(output_extent(*fit({}), document.options, kLayer)->rect, (Rect{-10, 0, 410, 420}));
  EXPECT_EQ(aligned_document({}, kLayer, kLayer, document.options).options.extent, Extent::input);
}

TEST(ScreenStretch, ShowsTheSkyAsDarkGreyOnAnyScale) {
  for (const float scale : {1e-7F, 1.0F, 300.0F}) {
    std::vector<float> samples(2000, 0);
    for (int i = 0; i < 1000; ++i) samples.push_back(scale * (95 + i % 11));
    samples.insert(samples.end(), {scale * 9000, NAN, INFINITY});
    const ScreenStretch stretch(samples);
    EXPECT_NEAR(stretch(scale * 100), 0.15, 0.01);
    EXPECT_GT(stretch(scale * 200), 0.5);
    EXPECT_NEAR(stretch(scale * 9000), 1, 1e-4);
    EXPECT_EQ(stretch(0), 0);
    EXPECT_EQ(stretch(NAN), 0);
  }
}

TEST(ScreenStretch, OneStepAboveARoundedSkyIsNotWhite) {
  std::vector<float> samples(100, 4);
  samples.insert(samples.end(), {5, 80});
  EXPECT_LT(ScreenStretch(samples)(5), 0.3);
}

TEST(ScreenStretch, LeavesAFlatPictureAlone) {
  EXPECT_FLOAT_EQ(ScreenStretch(std::vector<float>())(0.3F), 0.3F);
  EXPECT_FLOAT_EQ(ScreenStretch(std::vector<float>(9, 0.3F))(0.3F), 0.3F);
}

TEST(Editor, ImportedPairsAreNotFoughtByTheStartingPins) {
  EditorState state(presets()[0].applied_to({}, {kLayer}));
  state.replace_pairs(parse_points("0,9 5,9  90,0 95,0  50,70 55,70")->pairs);
  EXPECT_LT(distance(*warp_of(state.document()).to_source({5, 0}), {0, 0}), 1e-9);
  EXPECT_EQ(state.document().options.abyss_policy, Abyss::clamp);
}

TEST(Editor, AddingAPinNeverMovesThePicture) {
  for (const Preset& preset : presets()) {
    for (const double amount : {1.0, 0.5}) {
      Document document = bent(preset);
      document.options.amount = amount;
      document.options = with_chosen_model(document.options, warp_of(document));
      const Warp before = warp_of(document);
      EditorState state(document);
      state.add_pin({120, 100}, &before);
      EXPECT_LT(largest_change(before, warp_of(state.document())), 1e-3) << preset.label;
      EXPECT_LT(distance(*shown_at(state.document().pairs.back(), End::target, amount), {120, 100}),
                1e-9);
      state.drag(End::target, {.shift = {10, 0}});
      EXPECT_EQ(state.document().pairs.back().weight, 1);
    }
  }
}

TEST(Editor, AGestureIsOneUndoStep) {
  EditorState state(bent());
  state.add_pin({10, 10}, nullptr);
  for (int i = 1; i <= 5; ++i) state.drag(End::target, {.shift = {-9.0 * i, 0}});
  state.end_gesture();
  const Document dragged = state.document();
  state.nudge(End::target, {.shift = {1, 0}});
  state.nudge(End::target, {.shift = {0, -10}});
  EXPECT_EQ(state.document().pairs.back().target, (Point{-34, 0}));
  state.remove_selected();
  EXPECT_EQ(state.document(), bent());

  state.undo();
  EXPECT_EQ(state.selected(), 5);
  state.undo();
  EXPECT_EQ(state.document(), dragged);
  state.undo();
  EXPECT_TRUE(state.document() == bent() && !state.can_undo() && !state.selected());
  state.redo();
  EXPECT_EQ(state.document(), dragged);
  state.add_pair({1, 1}, {2, 2});
  EXPECT_FALSE(state.can_redo());
}

TEST(Editor, EveryPresetIsRecognisedAndUsesAllThatItSets) {
  for (const Preset& preset : presets()) {
    const Options options = preset.applied_to(bent(presets()[1]), {kLayer}).options;
    EXPECT_EQ(preset_of(options), &preset);
    EXPECT_EQ(without_unused(options), options);
  }
}

TEST(Editor, TheChosenModelGivesTheSameWarpWithoutChoosing) {
  for (const double bend : {0.0, 9.0}) {
    Document document;
    for (int i = 0; i < 63; ++i) {
      const Point p{20.0 + 45 * (i % 9), 15.0 + 45 * std::floor(i / 9.0)};
      const Point noise{0.3 * std::sin(i * i), 0.3 * std::cos(i * i * i)};
      document.pairs.push_back({Point{400 - p.x + bend * std::sin(p.y / 30), p.y} + noise, p});
    }
    document.pairs[30].source.x += 70;
    document.options.model = Model::automatic;
    document.options.reject_outliers = true;
    const Warp chosen = warp_of(document);
    document.options = with_tuned_values(document.options, chosen);
    EXPECT_EQ(document.options.model, bend > 0 ? Model::spline : Model::similarity);
    EXPECT_EQ(largest_change(chosen, warp_of(document)), 0);
  }
}

TEST(Editor, TunedValuesGiveTheSameWarpWithoutTuning) {
  Document document = bent();
  document.options.kernel = Kernel::gaussian;
  document.options.tune = Tune::both;
  const Warp tuned = warp_of(document);
  document.options = with_tuned_values(document.options, tuned);
  EXPECT_EQ(document.options.tune, Tune::none);
  EXPECT_EQ(largest_change(tuned, warp_of(document)), 0);
}

TEST(Editor, ADragIsFirstShownWithTheLastChoice) {
  Document before = bent();
  Document now = before;
  now.pairs[0].target.x += 1;
  EXPECT_FALSE(provisional_options(before, now, warp_of(before)));
  before.options.model = now.options.model = Model::automatic;
  const Warp chosen = warp_of(before);
  EXPECT_EQ(provisional_options(before, now, chosen).value_or(now.options).model,
            chosen.options().model);
  now.pairs.pop_back();
  EXPECT_FALSE(provisional_options(before, now, chosen));
}

TEST(Stored, DoesNotDependOnTheInputAndReopensTheSame) {
  Document document = bent();
  document.options.pin = Pin::edges;
  document.options.amount = 0.7;
  const Options stored = to_stored(document, kLayer);
  EXPECT_EQ(largest_change(warp_of(document),
                           warp_of({load_points(stored)->pairs, stored}, {-9, -9, 50, 50})),
            0);
  EXPECT_EQ(from_stored(stored)->document, document);
  EXPECT_EQ(from_stored(stored)->layer, kLayer);
}

TEST(Stored, EnlargingOrScalingTheLayerKeepsThePicture) {
  const Rect grown{-30, -20, 500, 400};
  const Document moved = for_enlarged_layer(bent(), kLayer, grown);
  EXPECT_LT(largest_change(warp_of(bent()), warp_of(moved, {0, 0, 500, 400}), {30, 20}), 1e-8);
  const Rect doubled{0, 0, 800, 600};
  const Warp scaled =
      warp_of(for_moved_layer(bent(presets()[1]), {kLayer, doubled, stretch_onto(kLayer, doubled)}),
              doubled);
  EXPECT_LT(distance(*scaled.to_source({460, 280}),
                     2 * *warp_of(bent(presets()[1])).to_source({230, 140})),
            1e-8);
}

TEST(Pairing, CurvesMatchByLengthWhateverTheirAnchors) {
  const DrawnPath source{"a", {{{}, {{0, 0}, {10, 0}, {160, 0}}}}};
  DrawnPath target{"b", {{{}, {{0, 50}, {40, 50}, {40, 90}}}}};
  const std::vector<Pair> pairs = *pair_paths(Pairing::curves, &source, &target);
  ASSERT_EQ(pairs.size(), 11);
  EXPECT_EQ(pairs[5], (Pair{{80, 0}, {40, 50}}));
  EXPECT_EQ(pairs[10], (Pair{{160, 0}, {40, 90}}));
  target.strokes[0].closed = true;
  EXPECT_FALSE(pair_paths(Pairing::curves, &source, &target));
}

std::string status_of(const char* points, Model model) {
  Document document{parse_points(points)->pairs, {}};
  document.options.model = model;
  const Warp warp = warp_of(document);
  return status_text(document, {warp, {}, *inspect_pairs(warp), *inspect_folds(warp, kLayer)},
                     is_alignment(document));
}

TEST(Status, GivesThePairsTheirErrorsAndAnyFold) {
  // No affine map follows a saddle, so each corner is missed by 2, and by 8 if it is left out.
  EXPECT_EQ(status_of("2,0 0,0  98,0 100,0  102,100 100,100  -2,100 0,100", Model::affine),
            "4 pairs  ·  error 2.00 px  ·  leave-one-out 8.00 px");
  EXPECT_EQ(status_of("0,0 5,5", Model::spline), "1 pin");
  EXPECT_NE(status_of("0,0 0,0  400,0 400,0  0,300 0,300  400,300 400,300  150,150 250,150  "
                      "250,150 150,150",
                      Model::spline)
                .find("  ·  the picture folds over itself"),
            std::string::npos);
  EXPECT_EQ(status_text({}, {}, true), "0 pairs");
  EXPECT_EQ(status_text(bent(), {warp_of(bent()), Error{"Why not."}, {}, {}}, false), "Why not.");
}

TEST(Viewport, ZoomingKeepsThePointUnderThePointer) {
  Viewport viewport;
  viewport.fit({0, 0, 4000, 3000}, {856, 500});
  EXPECT_LT(distance(viewport.to_screen({2000, 1500}), {428, 250}), 1);
  const Point held = viewport.to_layer({100, 80});
  viewport.zoom_about({100, 80}, 2);
  EXPECT_LT(distance(viewport.to_screen(held), {100, 80}), 1);
}

}  // namespace
}  // namespace rubbersheet
