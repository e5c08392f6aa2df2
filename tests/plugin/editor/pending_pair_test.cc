#include <gtest/gtest.h>

#include "editor/editor_state.h"

namespace rubbersheet {
namespace {

constexpr Rect kOther{40, 30, 400, 300};

struct Placing : testing::Test {
  EditorState state{{}};
  std::optional<PendingPair> pending;
  const std::vector<Pair>& pairs() const { return state.document().pairs; }
};

TEST_F(Placing, EnterTakesTheTwinInOneUndoStep) {
  click_end(pending, state, End::target, {10, 20});
  EXPECT_FALSE(accept_twin(pending, state));
  pending->propose(Twin{{50, 60}, true}, kOther);
  EXPECT_EQ(pending->proposal, Proposal::seen);
  EXPECT_FALSE(state.can_undo());
  EXPECT_TRUE(accept_twin(pending, state));
  EXPECT_FALSE(pending);
  EXPECT_EQ(pairs(), (std::vector<Pair>{{{50, 60}, {10, 20}}}));
  state.undo();
  EXPECT_TRUE(pairs().empty());
}

TEST_F(Placing, AClickBeginsAnewInTheSamePictureAndOverrulesInTheOther) {
  click_end(pending, state, End::source, {10, 20});
  pending->propose(Twin{{50, 60}, true}, kOther);
  click_end(pending, state, End::source, {11, 21});
  EXPECT_FALSE(pending->place_of(End::target));
  pending->propose(Twin{{51, 61}, false}, kOther);
  EXPECT_EQ(pending->proposal, Proposal::guessed);
  click_end(pending, state, End::target, {70, 80});
  EXPECT_EQ(pairs(), (std::vector<Pair>{{{11, 21}, {70, 80}}}));
}

TEST_F(Placing, ANewPairWeighsAsMuchAsMostDo) {
  std::vector<Pair> found(9, {.source = {1, 2}, .target = {3, 4}, .weight = 8000});
  found[0].weight = 1;
  found[1].weight = kExact;
  state.replace_pairs(found);
  state.add_pair({5, 6}, {7, 8});
  EXPECT_EQ(pairs().back().weight, 10'000);
}

TEST_F(Placing, NothingIsProposedOutsideTheOtherPicture) {
  click_end(pending, state, End::source, {10, 20});
  pending->propose(Twin{{39, 60}}, kOther);
  pending->nudge({5, 0});
  EXPECT_EQ(pending->proposal, Proposal::none);
  EXPECT_FALSE(accept_twin(pending, state));
}

TEST_F(Placing, ALateAnswerDoesNotUndoANudge) {
  click_end(pending, state, End::source, {10, 20});
  pending->propose(Twin{{50, 60}, true}, kOther);
  pending->nudge({1, 0});
  pending->propose(Twin{{90, 90}, true}, kOther);
  EXPECT_EQ(pending->place_of(End::target), (Point{51, 60}));
}

}  // namespace
}  // namespace rubbersheet
