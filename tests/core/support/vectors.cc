// RUBBERSHEET_VECTORS=AVX2 runs the tests as on a processor that has nothing better.
#include <gtest/gtest.h>
#include <hwy/targets.h>

#include <cstdint>
#include <cstdlib>
#include <iostream>
#include <string_view>

namespace rubbersheet {
namespace {

class ChosenVectors : public ::testing::Environment {
  void SetUp() override {
    const char* wanted = std::getenv("RUBBERSHEET_VECTORS");
    if (wanted == nullptr) return;
    for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
      // The better a target, the lower its bit.
      if (std::string_view(wanted) == hwy::TargetName(target)) hwy::DisableTargets(target - 1);
    }
    const char* best = hwy::TargetName(hwy::SupportedAndGeneratedTargets().front());
    ASSERT_STREQ(best, wanted) << "This processor or this build lacks those vectors.";
    std::cout << "Vectors: " << best << '\n';
  }
};

const ::testing::Environment* const kChosenVectors =
    ::testing::AddGlobalTestEnvironment(new ChosenVectors);

}  // namespace
}  // namespace rubbersheet
