// The one declaration of each option. The operation's properties, the command's flags, the reports
// and the editor's controls are all made from these rows. Defaults are the initialisers in Options.
#include <algorithm>
#include <array>
#include <type_traits>

#include "base/limits.h"
#include "options/models.h"
#include "rubbersheet/message.h"
#include "rubbersheet/options.h"

namespace rubbersheet {
namespace {

template <auto kMember>
constexpr OptionSpec::Access field() {
  using Field = std::remove_cvref_t<decltype(Options{}.*kMember)>;
  using Held = std::conditional_t<std::is_enum_v<Field>, int, Field>;
  return {[](const Options& options) -> Value { return static_cast<Held>(options.*kMember); },
          [](Options& options, const Value& value) {
            options.*kMember = static_cast<Field>(std::get<Held>(value));
          }};
}

constexpr auto kModels = [] {
  std::array<Choice, kModelSpecs.size()> choices{};
  std::ranges::transform(kModelSpecs, choices.begin(), &ModelSpec::choice);
  return choices;
}();
constexpr auto kKernels = std::to_array<Choice>({
    {"thin-plate", translatable("Thin plate")},
    {"linear", translatable("Linear")},
    {"cubic", translatable("Cubic")},
    {"power", translatable("Power")},
    {"r-log-r", translatable("r log r")},
    {"multiquadric", translatable("Multiquadric")},
    {"inverse-multiquadric", translatable("Inverse multiquadric")},
    {"shifted-thin-plate", translatable("Shifted thin plate")},
    {"gaussian", translatable("Gaussian")},
    {"exponential", translatable("Exponential")},
    {"shifted-log", translatable("Shifted logarithm")},
    {"shifted-inverse", translatable("Shifted inverse")},
    {"wendland-c2", translatable("Wendland C2")},
    {"wendland-c4", translatable("Wendland C4")},
});
constexpr auto kTunes = std::to_array<Choice>({
    {"none", translatable("Nothing")},
    {"smoothing", translatable("Smoothing")},
    {"shape", translatable("Shape")},
    {"both", translatable("Smoothing and shape")},
});
constexpr auto kDirections = std::to_array<Choice>({
    {"backward", translatable("Target to source")},
    {"forward", translatable("Source to target")},
});
constexpr auto kPins = std::to_array<Choice>({
    {"none", translatable("None")},
    {"corners", translatable("Corners")},
    {"edges", translatable("Edges")},
});
constexpr auto kSamplers = std::to_array<Choice>({
    {"cubic", translatable("Cubic")},
    {"nearest", translatable("Nearest")},
    {"linear", translatable("Linear")},
    {"lanczos", translatable("Lanczos")},
});
constexpr auto kAbysses = std::to_array<Choice>({
    {"none", translatable("Transparent")},
    {"clamp", translatable("Extend the edge")},
    {"loop", translatable("Repeat the image")},
    {"black", translatable("Black")},
    {"white", translatable("White")},
});
constexpr auto kExtents = std::to_array<Choice>({
    {"input", translatable("Same as the input")},
    {"fit", translatable("Fit the result")},
    {"custom", translatable("Custom")},
});
constexpr auto kRenders = std::to_array<Choice>({
    {"image", translatable("Image")},
    {"coordinates", translatable("Source coordinates")},
    {"jacobian", translatable("Jacobian determinant")},
});

constexpr Range kPosition{-limits::kCoordinate, limits::kCoordinate};
constexpr Range kSide{0, limits::kOutputSide};

template <class... Values>
constexpr Need one_of(const char* option, Values... values) {
  return {option, ((1U << static_cast<unsigned>(values)) | ...)};
}

template <class... Values>
constexpr Need none_of(const char* option, Values... values) {
  return {option, ~one_of(option, values...).values};
}

constexpr Need model_that(bool ModelSpec::* trait) {
  static_assert(kModelSpecs.size() <= 32, "Need::values has a bit for each model.");
  Need need{"model"};
  for (std::size_t i = 0; i < kModelSpecs.size(); ++i)
    need.values |= kModelSpecs[i].*trait ? 1U << i : 0;
  return need;
}

constexpr Need kCustomExtent = one_of("extent", Extent::custom);
constexpr Need kImage = one_of("render", Render::image);
constexpr Need kKernelModel = model_that(&ModelSpec::has_kernel);
constexpr Need kSmoothingModel = model_that(&ModelSpec::smooths);
// A test holds these two to the kernels' own table.
constexpr Need kShapedKernel =
    none_of("kernel", Kernel::thin_plate, Kernel::linear, Kernel::cubic, Kernel::power);
constexpr Need kFadingKernel =
    one_of("kernel", Kernel::inverse_multiquadric, Kernel::gaussian, Kernel::exponential,
           Kernel::shifted_inverse, Kernel::wendland_c2, Kernel::wendland_c4);

constexpr auto kTable = std::to_array<OptionSpec>({
    {.name = "points",
     .label = translatable("Points"),
     .help = translatable("The pairs, as “sx,sy tx,ty” each: what is at the source appears at the "
                          "target"),
     .stage = Stage::points,
     .access = field<&Options::points>()},
    {.name = "points-file",
     .label = translatable("Points file"),
     .help = translatable("A file of pairs, or of sources alone if there is a target file"),
     .stage = Stage::points,
     .access = field<&Options::points_file>()},
    {.name = "target-file",
     .label = translatable("Target file"),
     .help = translatable(
         "A file of targets, paired by label or by row with the sources in the points file"),
     .stage = Stage::points,
     .access = field<&Options::target_file>()},
    {.name = "records",
     .label = translatable("Records"),
     .help = translatable("Which two Hugin images or tpsDig records to use, as “source,target”"),
     .stage = Stage::points,
     .access = field<&Options::records>()},
    {.name = "image-height",
     .label = translatable("Image height"),
     .help = translatable(
         "The source image’s height in pixels, for files that count y from the bottom"),
     .stage = Stage::points,
     .access = field<&Options::image_height>(),
     .range = kSide,
     .slider = {0, 8192}},
    {.name = "target-height",
     .label = translatable("Target height"),
     .help =
         translatable("The target image’s height for such files. 0 is the same as the source’s"),
     .stage = Stage::points,
     .access = field<&Options::target_height>(),
     .range = kSide,
     .slider = {0, 8192}},
    {.name = "model",
     .label = translatable("Model"),
     .help = translatable("The kind of warp to fit to the pairs"),
     .stage = Stage::fit,
     .access = field<&Options::model>(),
     .choices = kModels,
     .prominence = Prominence::essential,
     .section = Section::details,
     .rank = 10},
    {.name = "kernel",
     .label = translatable("Kernel"),
     .help = translatable("How each point’s pull spreads to its surroundings"),
     .stage = Stage::fit,
     .access = field<&Options::kernel>(),
     .choices = kKernels,
     .needs = {kKernelModel},
     .prominence = Prominence::essential,
     .section = Section::details,
     .rank = 60},
    {.name = "shape",
     .label = translatable("Shape"),
     .help = translatable("The kernel’s width, in pixels. 0 suits it to the spacing of the points"),
     .stage = Stage::fit,
     .access = field<&Options::shape>(),
     .range = {0, limits::kCoordinate},
     .slider = {0, 2000},
     .needs = {kKernelModel, kShapedKernel},
     .is_length = true,
     .prominence = Prominence::reported,
     .section = Section::details,
     .rank = 70},
    {.name = "exponent",
     .label = translatable("Exponent"),
     .help =
         translatable("The power of the distance, between 0 and 4 but not 2. Lower is more local"),
     .stage = Stage::fit,
     .access = field<&Options::exponent>(),
     .range = {0, 4},
     .slider = {0.1, 3.9},
     .needs = {kKernelModel, one_of("kernel", Kernel::power)},
     .prominence = Prominence::minor,
     .section = Section::details,
     .rank = 80},
    {.name = "affine-part",
     .label = translatable("Move the whole image"),
     .help =
         translatable("Let the points shift, turn and stretch the whole image. When off, the warp "
                      "fades to nothing away from them"),
     .stage = Stage::fit,
     .access = field<&Options::affine_part>(),
     .needs = {one_of("model", Model::spline), kFadingKernel},
     .section = Section::details,
     .rank = 120},
    {.name = "smoothing",
     .label = translatable("Smoothing"),
     .help =
         translatable("0 meets every pair exactly. More forgives misplaced points, and tends to "
                      "a flat warp"),
     .stage = Stage::fit,
     .access = field<&Options::smoothing>(),
     .range = {0, 1e15},
     .slider = {0, 1},
     .needs = {kSmoothingModel},
     .prominence = Prominence::compared,
     .section = Section::details,
     .rank = 110},
    {.name = "tune",
     .label = translatable("Choose automatically"),
     .help = translatable("Pick these so that each pair is best predicted by the others"),
     .stage = Stage::fit,
     .access = field<&Options::tune>(),
     .choices = kTunes,
     .needs = {kSmoothingModel},
     .section = Section::more,
     .rank = 90},
    {.name = "centres",
     .label = translatable("Centres"),
     .help = translatable(
         "Bend around only this many of the points, fitted to all pairs. 0 uses every point"),
     .stage = Stage::fit,
     .access = field<&Options::centres>(),
     .range = {0, limits::kPairs},
     .slider = {0, 500},
     .needs = {kKernelModel},
     .prominence = Prominence::minor,
     .section = Section::more,
     .rank = 100},
    {.name = "reject-outliers",
     .label = translatable("Reject outliers"),
     .help = translatable("Leave out pairs that disagree with the rest"),
     .stage = Stage::fit,
     .access = field<&Options::reject_outliers>(),
     .section = Section::details},
    {.name = "outlier-distance",
     .label = translatable("Outlier distance"),
     .help = translatable("How far off a pair must be to be rejected, in pixels. 0 estimates it"),
     .stage = Stage::fit,
     .access = field<&Options::outlier_distance>(),
     .range = {0, limits::kCoordinate},
     .slider = {0, 50},
     .needs = {one_of("reject-outliers", true)},
     .is_length = true,
     .section = Section::details},
    {.name = "direction",
     .label = translatable("Fit from"),
     .help =
         translatable("Which way the function is fitted. The picture moves the same way in both"),
     .stage = Stage::fit,
     .access = field<&Options::direction>(),
     .choices = kDirections,
     .section = Section::more},
    {.name = "prevent-folds",
     .label = translatable("Prevent folds"),
     .help = translatable("Keep the picture from folding over itself"),
     .stage = Stage::fit,
     .access = field<&Options::prevent_folds>(),
     .needs = {model_that(&ModelSpec::bends)},
     .section = Section::details,
     .rank = 130},
    {.name = "pin",
     .label = translatable("Pin the border"),
     .help = translatable("Hold the input’s corners or edges in place"),
     .stage = Stage::fit,
     .access = field<&Options::pin>(),
     .choices = kPins,
     .needs = {model_that(&ModelSpec::takes_pins)},
     .section = Section::main},
    {.name = "amount",
     .label = translatable("Amount"),
     .help = translatable("How far points travel: 0 not at all, 1 to their targets"),
     .stage = Stage::fit,
     .access = field<&Options::amount>(),
     .range = {-100, 100},
     .slider = {-1, 2},
     .section = Section::main},
    {.name = "sampler",
     .label = translatable("Interpolation"),
     .help = translatable("How colours between pixels are found. Nearest never mixes colours"),
     .stage = Stage::render,
     .access = field<&Options::sampler>(),
     .choices = kSamplers,
     .needs = {kImage},
     .section = Section::pixels,
     .rank = 10},
    {.name = "antialias",
     .label = translatable("Antialias"),
     .help = translatable("Average over each pixel’s footprint where the warp shrinks the image"),
     .stage = Stage::render,
     .access = field<&Options::antialias>(),
     .needs = {kImage, none_of("sampler", Sampler::nearest)},
     .section = Section::pixels,
     .rank = 30},
    {.name = "abyss-policy",
     .label = translatable("Outside the image"),
     .help = translatable("What lies outside the input"),
     .stage = Stage::render,
     .access = field<&Options::abyss_policy>(),
     .choices = kAbysses,
     .needs = {kImage},
     .section = Section::pixels,
     .rank = 20},
    {.name = "extent",
     .label = translatable("Output size"),
     .help = translatable("The rectangle that the output covers"),
     .stage = Stage::render,
     .access = field<&Options::extent>(),
     .choices = kExtents},
    {.name = "x",
     .label = translatable("Left"),
     .help = translatable("The left edge of a custom output, in pixels"),
     .stage = Stage::render,
     .access = field<&Options::x>(),
     .range = kPosition,
     .slider = {-4096, 4096},
     .needs = {kCustomExtent}},
    {.name = "y",
     .label = translatable("Top"),
     .help = translatable("The top edge of a custom output, in pixels"),
     .stage = Stage::render,
     .access = field<&Options::y>(),
     .range = kPosition,
     .slider = {-4096, 4096},
     .needs = {kCustomExtent}},
    {.name = "width",
     .label = translatable("Width"),
     .help = translatable("The width of a custom output, in pixels. 0 is the input’s width"),
     .stage = Stage::render,
     .access = field<&Options::width>(),
     .range = kSide,
     .slider = {0, 8192},
     .needs = {kCustomExtent}},
    {.name = "height",
     .label = translatable("Height"),
     .help = translatable("The height of a custom output, in pixels. 0 is the input’s height"),
     .stage = Stage::render,
     .access = field<&Options::height>(),
     .range = kSide,
     .slider = {0, 8192},
     .needs = {kCustomExtent}},
    {.name = "tolerance",
     .label = translatable("Tolerance"),
     .help = translatable("The largest error in any pixel’s source position, in pixels. 0 is exact "
                          "and slow"),
     .stage = Stage::render,
     .access = field<&Options::tolerance>(),
     .range = {0, 10},
     .slider = {0, 0.5},
     .section = Section::pixels},
    {.name = "render",
     .label = translatable("Show"),
     .help = translatable("Output the warped image, or numbers that describe the warp"),
     .stage = Stage::render,
     .access = field<&Options::render>(),
     .choices = kRenders},
    {.name = "degree",
     .label = translatable("Degree"),
     .help = translatable("The polynomial’s degree. Higher follows the points more closely, and "
                          "swings more beyond them"),
     .stage = Stage::fit,
     .access = field<&Options::degree>(),
     .range = {2, 5},
     .slider = {2, 5},
     .needs = {one_of("model", Model::polynomial)},
     .prominence = Prominence::essential,
     .section = Section::details,
     .rank = 30},
    {.name = "falloff",
     .label = translatable("Falloff"),
     .help = translatable(
         "The power of the distance by which a point’s pull falls. Higher is more local"),
     .stage = Stage::fit,
     .access = field<&Options::falloff>(),
     .range = {0.5, 16},
     .slider = {0.5, 8},
     .needs = {one_of("model", Model::shepard)},
     .prominence = Prominence::reported,
     .section = Section::details,
     .rank = 40},
    {.name = "spacing",
     .label = translatable("Grid spacing"),
     .help = translatable("The distance between the grid’s control points, in pixels. 0 suits it "
                          "to the number of pairs"),
     .stage = Stage::fit,
     .access = field<&Options::spacing>(),
     .range = {0, limits::kCoordinate},
     .slider = {0, 1000},
     .needs = {one_of("model", Model::b_spline)},
     .is_length = true,
     .prominence = Prominence::reported,
     .section = Section::details,
     .rank = 50},
    {.name = "mirror",
     .label = translatable("Mirror image"),
     .help = translatable("Flip the picture as well as shifting, turning and scaling it"),
     .stage = Stage::fit,
     .access = field<&Options::mirror>(),
     .needs = {one_of("model", Model::similarity)},
     .prominence = Prominence::compared,
     .section = Section::details,
     .rank = 20},
    {.name = "linear-light",
     .label = translatable("Mix in linear light"),
     .help = translatable("Mix colours as light mixes. When off, the stored values are mixed, as "
                          "measurements need"),
     .stage = Stage::render,
     .access = field<&Options::linear_light>(),
     .needs = {kImage, none_of("sampler", Sampler::nearest)},
     .section = Section::pixels,
     .rank = 40},
    {.name = "points-size",
     .label = translatable("Size of the points’ picture"),
     .help = translatable("The size that the points were measured on, such as 800x600. They are "
                          "scaled to an input of the same proportions. 1x1 means fractions of any "
                          "input"),
     .stage = Stage::points,
     .access = field<&Options::points_size>()},
    {.name = "region",
     .label = translatable("Region"),
     .help = translatable("Move only what lies inside these polygons, written as x,y x,y x,y with "
                          "a semicolon between them. One inside another is a hole"),
     .stage = Stage::fit,
     .access = field<&Options::region>()},
    {.name = "feather",
     .label = translatable("Feather"),
     .help = translatable("Over how many pixels inside the region the movement fades out. 0 suits "
                          "it to the region and the movement"),
     .stage = Stage::fit,
     .access = field<&Options::feather>(),
     .range = {0, limits::kCoordinate},
     .slider = {0, 1000},
     .needs = {Need{"region"}},
     .is_length = true,
     .section = Section::selection},
    {.name = "columns",
     .label = translatable("Columns"),
     .help = translatable("Which columns of a table are source x and y and target x and y, by name "
                          "or by number, such as 2,3,4,5"),
     .stage = Stage::points,
     .access = field<&Options::columns>()},
});

}  // namespace

std::span<const OptionSpec> option_table() { return kTable; }

}  // namespace rubbersheet
