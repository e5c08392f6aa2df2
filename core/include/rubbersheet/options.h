// Every option, and the one table from which the hosts declare them. docs/options.md explains them.
// XCF files store enums as numbers: append values and options, never reorder them.
// A new option is a field at the end of Options, and a row at the end of options/table.cc.
#pragma once

#include <array>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "rubbersheet/export.h"
#include "rubbersheet/result.h"

namespace rubbersheet {

enum class Model {
  spline,
  similarity,
  affine,
  perspective,
  surface,
  surface_perspective,
  spline_perspective,
  mls_rigid,
  mls_similarity,
  mls_affine,
  polynomial,
  triangles,
  shepard,
  b_spline,
  automatic,  ///< Named "auto". Warp::options() says what it chose.
};
enum class Kernel {
  thin_plate,
  linear,
  cubic,
  power,
  r_log_r,
  multiquadric,
  inverse_multiquadric,
  shifted_thin_plate,
  gaussian,
  exponential,
  shifted_log,
  shifted_inverse,
  wendland_c2,
  wendland_c4,
};
enum class Tune { none, smoothing, shape, both };
enum class Direction { backward, forward };
enum class Pin { none, corners, edges };
enum class Sampler { cubic, nearest, linear, lanczos };
/// Numbered as GeglAbyssPolicy is.
enum class Abyss { none, clamp, loop, black, white };
enum class Extent { input, fit, custom };
enum class Render { image, coordinates, jacobian };

/// validate() checks the ranges, which include their ends. A field that does not apply is ignored;
/// in the fit, one that is not at its default then gives a notice. The kernel models are spline,
/// surface, surface_perspective and spline_perspective.
struct Options {
  // Stage::points, which load_points() reads.

  /// The pairs, as points text. Give this or `points_file`; with neither there are no pairs.
  std::string points;
  /// The path of a file of pairs in any known format, or of sources alone.
  std::string points_file;
  /// The path of a file of targets, paired by label or by row with the sources in `points_file`.
  std::string target_file;
  /// Which two Hugin images or tpsDig records to use, as "source,target". It may be empty if the
  /// file leaves no choice.
  std::string records;
  /// The source image's height in pixels, 0 to 524288, for files that count y from the bottom.
  /// 0 is unknown, and such a file is then refused.
  int image_height = 0;
  /// The target image's, likewise. 0 is the same as `image_height`.
  int target_height = 0;

  // Stage::fit, which fit() reads.

  /// The family of warps. In each, exact pairs are constraints, and a notice names one that cannot
  /// be met.
  Model model = Model::spline;
  /// How a centre's pull varies with distance. For the kernel models.
  Kernel kernel = Kernel::thin_plate;
  /// The kernel's width in pixels, 0 to 1e8; a Wendland kernel's radius. 0 applies the kernel's
  /// rule (docs/mathematics.md). Not for thin_plate, linear, cubic or power, which have no width.
  double shape = 0;
  /// The power of the distance, for Kernel::power. Between 0 and 4; fit() refuses 0, 2 and 4.
  double exponent = 1.5;
  /// False leaves out the affine term, so that the warp fades to the identity away from the points.
  /// For Model::spline with a kernel that fades.
  bool affine_part = true;
  /// Trades larger residuals for less bending, 0 to 1e15. It has no unit, and is divided by each
  /// pair's weight, so it moves no exact pair. 0 meets every pair that has a centre. For the kernel
  /// models and Model::b_spline.
  double smoothing = 0;
  /// Which of `smoothing` and `shape` to replace by the values with the least leave-one-out error.
  /// For the kernel models and Model::b_spline.
  Tune tune = Tune::none;
  /// How many of the pairs that are not exact get a centre, 0 to 200000; fit() refuses 1 and 2. All
  /// are still fitted by least squares. Each exact pair and border pin has a centre of its own
  /// besides. 0 gives every pair one. For the kernel models.
  int centres = 0;
  /// Leaves out pairs that disagree with the rest. Warp::outliers() lists them.
  bool reject_outliers = false;
  /// How far off a pair must be to be rejected, in pixels, 0 to 1e8. 0 estimates it from the pairs.
  /// For `reject_outliers`.
  double outlier_distance = 0;
  /// `backward` fits a function from targets to sources, and measures errors in the input.
  /// `forward` fits the reverse, and measures them in the output. The picture moves the same way.
  Direction direction = Direction::backward;
  /// Repairs a warp that folds, so that its Jacobian determinant keeps one sign. A warp without
  /// folds stays as it is. Not for similarity, affine or perspective, which do not bend.
  bool prevent_folds = false;
  /// Holds the border of FitContext::input, which it needs, with exact pairs. One that would fight
  /// a given pair is left out. For the models that can meet any number of pairs.
  Pin pin = Pin::none;
  /// Each target becomes source + amount * (target - source), -100 to 100. 0 moves nothing.
  double amount = 1;

  // Stage::render, which Renderer::create() and output_extent() read.

  /// How colours between pixel centres are found. For Render::image.
  Sampler sampler = Sampler::cubic;
  /// Averages over a pixel's footprint where the warp shrinks the input. For Render::image, and not
  /// for Sampler::nearest.
  bool antialias = true;
  /// What lies outside the input; `none` is transparent. For Render::image.
  Abyss abyss_policy = Abyss::none;
  /// The output's rectangle: the input's, one around the warped input, or the next four fields.
  Extent extent = Extent::input;
  /// The output's left edge in pixels, -1e8 to 1e8. For Extent::custom.
  int x = 0;
  /// Its top edge, likewise.
  int y = 0;
  /// The output's width in pixels, 0 to 524288. 0 is the input's. For Extent::custom.
  int width = 0;
  /// Its height, likewise.
  int height = 0;
  /// The largest error of a pixel's source position, in input pixels, 0 to 10. 0 evaluates the warp
  /// at every pixel, which is slow.
  double tolerance = 0.01;
  /// What a pixel holds: its colour, its source position, or the Jacobian determinant there
  /// (docs/rendering.md).
  Render render = Render::image;

  // Stage::fit again.

  /// The highest total degree, 2 to 5. For Model::polynomial.
  int degree = 2;
  /// The power of the distance by which a pair's pull falls, 0.5 to 16. For Model::shepard.
  double falloff = 2;
  /// The distance between control points in pixels, 0 to 1e8. 0 suits it to the number of pairs.
  /// For Model::b_spline.
  double spacing = 0;
  /// Makes the warp a mirror image. For Model::similarity; the others mirror if the pairs do.
  bool mirror = false;

  // Stage::render again.

  /// False mixes the values as they are stored, and not the light that they stand for. It tells the
  /// host which pixels to hand to the Renderer. For Render::image, and not for Sampler::nearest.
  bool linear_light = true;

  // Stage::points again, which place_points() reads.

  /// The size of the picture that the points were measured on, as "800x600". For an input of the
  /// same proportions they are scaled, with `region`, every length in pixels and a custom
  /// extent. "1x1" makes all of these fractions of any input. Empty leaves them as they are.
  std::string points_size = {};

  // Stage::fit again.

  /// Polygons, as read_region() takes them. Only what is inside moves. Empty moves everything.
  std::string region = {};
  /// Over how many pixels inside `region` the movement fades out, 0 to 1e8. 0 suits it to the
  /// region and the movement.
  double feather = 0;

  // Stage::points, which load_points() reads.

  /// Which columns of a table are source x and y and target x and y, by name or by number from 1,
  /// as "2,3,4,5". docs/points.md has the rest. Empty if the table itself says so.
  std::string columns = {};

  friend bool operator==(const Options&, const Options&) = default;
};

/// An option's value. A choice is held as its number.
using Value = std::variant<bool, int, double, std::string>;

struct Choice {
  const char* name;
  const char* label;  ///< In English; pass it to translate().
};

/// The first step of the data flow that an option affects.
enum class Stage { points, fit, render };

struct Range {
  double low = 0;
  double high = 0;
};

/// Met when another option, a choice or a boolean, has one of some values, or is text and not
/// empty.
struct Need {
  const char* option = nullptr;
  /// Bit i stands for value i.
  unsigned values = 0;
};

/// Which reports name an option that defines the model. Each level includes those before it.
enum class Prominence {
  none,
  minor,      ///< model_text() names it, unless it is at its default.
  reported,   ///< `rubbersheet check` shows it too.
  compared,   ///< Model::automatic varies it, so the list of candidates shows it too.
  essential,  ///< model_text() names it even at its default.
};

/// Where GIMP's editor shows an option's control.
enum class Section {
  none,       ///< Nowhere, or by a tool of its own.
  selection,  ///< On the Warp page, with the controls for the selection.
  main,       ///< On the Warp page, above the details.
  details,    ///< On the Warp page, under "Details".
  more,       ///< At the end of the details, folded away under "More".
  pixels,     ///< On the Output page, under "Pixels".
};

struct RUBBERSHEET_API OptionSpec {
  const char* name;
  const char* label;  ///< In English; pass it to translate().
  const char* help;   ///< Likewise.
  Stage stage;
  struct Access {
    Value (*get)(const Options&);
    void (*set)(Options&, const Value&);
  } access;
  std::span<const Choice> choices = {};
  Range range = {};   ///< What a number may be.
  Range slider = {};  ///< The part of that range which is usually wanted.
  /// The option has an effect when all of these are met.
  std::array<Need, 2> needs = {};
  /// It is a real number of pixels, so it is scaled with the picture.
  bool is_length = false;
  Prominence prominence = Prominence::none;
  Section section = Section::none;
  /// Dialogs and reports show lower ranks first, and equal ranks in the table's order.
  int rank = 1000;

  bool applies(const Options& options) const { return unmet_need(options).empty(); }
  /// Such as "kernel = power", or empty if all needs are met.
  std::string unmet_need(const Options& options) const;

  Value get(const Options& options) const { return access.get(options); }
  /// `value` must hold the same type as default_value().
  void set(Options& options, const Value& value) const { access.set(options, value); }
  Value default_value() const { return get(Options{}); }
};

RUBBERSHEET_API std::span<const OptionSpec> option_table();

/// The table's rows by OptionSpec::rank. The table itself is in the order in which they were added.
RUBBERSHEET_API std::vector<const OptionSpec*> options_by_rank();

/// Null if there is no such option.
RUBBERSHEET_API const OptionSpec* find_option(std::string_view name);

/// Checks each option against its range.
RUBBERSHEET_API Status validate(const Options& options);

/// The model's name and the settings that define it, such as "spline kernel=cubic smoothing=0.1".
RUBBERSHEET_API std::string model_text(const Options& options);

/// True if the two differ in no option of that stage or an earlier one.
RUBBERSHEET_API bool same_through(Stage stage, const Options& a, const Options& b);

}  // namespace rubbersheet
