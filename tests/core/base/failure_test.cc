#include "base/failure.h"

#include <gtest/gtest.h>

namespace rubbersheet::test {
namespace {

TEST(Failure, APublicFunctionTurnsAnythingThrownIntoACode) {
  const auto code_of = [](const auto& work) { return guarded(work).error().code; };
  EXPECT_EQ(code_of([]() -> int { fail(error_codes::kFolds, "why"); }), error_codes::kFolds);
  EXPECT_EQ(code_of([]() -> int { throw std::bad_alloc(); }), error_codes::kOutOfMemory);
  EXPECT_EQ(code_of([]() -> int { throw std::out_of_range("why"); }), error_codes::kUnexpected);
  // As a host's callback might.
  EXPECT_EQ(code_of([]() -> int { throw 1; }), error_codes::kUnexpected);
}

TEST(Failure, AnAttemptReturnsARefusalButLetsCancellationAndLackOfMemoryThrough) {
  EXPECT_EQ(*attempt([] { return 7; }), 7);
  EXPECT_EQ(attempt([]() -> int { fail(error_codes::kNoSolution, "why"); }).error().message, "why");
  EXPECT_THROW((void)attempt([]() -> int { throw std::bad_alloc(); }), std::bad_alloc);
  for (const Code code :
       {error_codes::kCancelled, error_codes::kOutOfMemory, error_codes::kUnexpected})
    EXPECT_THROW((void)attempt([&]() -> int { fail(code, "why"); }), Failure) << code.name;
}

}  // namespace
}  // namespace rubbersheet::test
