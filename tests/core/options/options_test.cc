#include <gtest/gtest.h>

#include "rubbersheet/placement.h"
#include "support/samples.h"

namespace rubbersheet::test {
namespace {

Value another_value(const OptionSpec& spec) {
  const Value value = spec.default_value();
  if (const bool* on = std::get_if<bool>(&value)) return !*on;
  if (const int* whole = std::get_if<int>(&value)) return *whole + 1;
  if (const double* real = std::get_if<double>(&value)) return *real + 1;
  return std::string("text");
}

TEST(Options, EachRowReachesItsOwnField) {
  for (const OptionSpec& changed : option_table()) {
    Options options;
    changed.set(options, another_value(changed));
    for (const OptionSpec& spec : option_table()) {
      EXPECT_EQ(spec.get(options) != spec.default_value(), &spec == &changed) << spec.name;
    }
    EXPECT_EQ(same_through(Stage::fit, options, {}), changed.stage == Stage::render);
  }
}

TEST(Options, ALengthIsARealNumberAndIsScaledWithThePicture) {
  int lengths = 0;
  for (const OptionSpec& spec : option_table()) {
    if (!std::holds_alternative<double>(spec.default_value())) {
      EXPECT_FALSE(spec.is_length) << spec.name;
      continue;
    }
    Options options;
    spec.set(options, 2.0);
    const Options scaled = moved_with({{3, 0, 0, 3}}, {}, options).options;
    EXPECT_EQ(std::get<double>(spec.get(scaled)), spec.is_length ? 6 : 2) << spec.name;
    lengths += spec.is_length ? 1 : 0;
  }
  EXPECT_GE(lengths, 4);
}

TEST(Options, AModelsTextNamesWhatDefinesIt) {
  for (const char* settings :
       {"spline kernel=thin-plate", "spline kernel=gaussian shape=30 centres=9 smoothing=0.5",
        "surface kernel=power exponent=1 centres=9", "b-spline spacing=40 smoothing=2",
        "polynomial degree=2", "shepard falloff=3", "affine"})
    EXPECT_EQ(model_text(options_of("model=" + std::string(settings))), settings);
  EXPECT_EQ(model_text(options_of("model=similarity mirror=1 degree=3 amount=2")),
            "similarity mirror=true");
}

TEST(Options, ErrorsNameTheOptionItsValueAndTheRule) {
  Options options;
  EXPECT_TRUE(validate(options));
  options.tolerance = -1;
  EXPECT_EQ(error_of(validate(options)), "tolerance is -1, but must lie between 0 and 10.");
  EXPECT_EQ(validate(options).error().code, error_codes::kBadOption);
  options.amount = std::nan("");
  EXPECT_PRED2(contains, error_of(validate(options)), "amount is nan");
}

}  // namespace
}  // namespace rubbersheet::test
