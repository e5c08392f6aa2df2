#include "fit/selection/selection.h"

#include <tuple>

#include "fit/constraints/checks.h"
#include "fit/constraints/samples.h"
#include "fit/constraints/scale.h"
#include "fit/models/models.h"
#include "fit/selection/leave_one_out.h"
#include "geometry/statistics.h"
#include "maps/types/polynomial_map.h"

namespace rubbersheet {
namespace {

// Up to the first of these counts, every kernel is tried on all the matches. Up to the second, only
// the kernel that does best on patches of them is. Beyond that a spline through every match takes
// too long.
constexpr std::size_t kMostForEveryKernel = 1200;
constexpr std::size_t kMostForAKernel = 6000;
// With fewer matches, a B-spline can do nothing that a spline does not.
constexpr std::size_t kFewestForAGrid = 600;

// A model ties with a better one if its sum of squared errors is larger by no more than so many
// times the noise's variance, and one more for each further parameter that the better one has. A
// needless freedom gains that much about once in a hundred fits.
constexpr double kNearTie = 8;
// A polynomial is poor beyond the points, so it gets a smaller margin against a spline. The cubic
// is spared that, since it is the usual model of a lens.
constexpr double kPolynomialNearTie = 2;

struct ScoredModel {
  Options options;
  double mean_square = kInfinity;
  MapPtr map = nullptr;

  bool bends() const { return spec_of(options.model).bends; }
  /// True if its number of parameters grows with the matches.
  bool is_spline() const { return spec_of(options.model).smooths; }
};

Options as_model(Options options, Model model) {
  options.model = model;
  if (spec_of(model).smooths) options.tune = Tune::smoothing;
  return options;
}

// Tunes and scores the model. Its score stays infinite if it cannot be fitted, or does not meet an
// exact match.
void cross_validate(ScoredModel& model, std::span<const Match> matches,
                    const Execution& execution) {
  // The counted seconds for refits, which replace the formulas' estimates where the matches are
  // few.
  constexpr double kRefitSeconds = 0.05;
  std::ignore = attempt([&] {
    model.options = tune_model(matches, model.options, execution).value_or(model.options);
    const Fit fit = fit_model(matches, model.options, execution);
    if (!describe_unmet_exact(matches, *fit.map).empty()) return Done{};
    // Exact matches do not count in the score, so they need not be left out.
    std::vector<Match> scored(matches.begin(), matches.end());
    for (Match& match : scored) match.number = match.exact() ? 0 : match.number;
    const std::vector<double> errors =
        leave_one_out(scored, fit, fit_model, model.options, kRefitSeconds, execution);
    model.map = fit.map;
    const bool any_free = exact_count(matches) < matches.size();
    model.mean_square = any_free ? mean_square_error(matches, errors) : 0;
    return Done{};
  });
}

std::vector<ScoredModel> spline_models(std::span<const Match> matches, const Options& options,
                                       const Execution& execution) {
  std::vector<ScoredModel> splines;
  if (matches.size() > kMostForAKernel) return splines;
  for (const Kernel kernel : {Kernel::thin_plate, Kernel::cubic, Kernel::linear}) {
    splines.push_back({as_model(options, Model::spline)});
    splines.back().options.kernel = kernel;
  }
  if (matches.size() <= kMostForEveryKernel) return splines;
  const std::vector<Match> patches = sample_patches(matches, 480);
  for (ScoredModel& spline : splines) cross_validate(spline, patches, execution);
  return {{std::ranges::min(splines, {}, &ScoredModel::mean_square).options}};
}

// Cross-validation says little about how a polynomial behaves where there are no pairs: beyond
// them, or inside a ring of them. So it needs pairs to spare, and a small variance all over their
// hull.
bool determines_polynomial(std::span<const Match> matches, const Options& polynomial) {
  constexpr double kMostVariance = 4;
  const std::size_t times = polynomial.degree <= 3 ? 2 : 4;
  return matches.size() >= times * polynomial_terms(polynomial) && !on_one_line(matches) &&
         polynomial_variance_between(matches, polynomial.degree) <= kMostVariance;
}

// The models with a fixed number of parameters, the simplest first. None of them can meet border
// pins.
std::vector<ScoredModel> parametric_models(std::span<const Match> matches, const Options& options) {
  if (options.pin != Pin::none) return {};
  std::vector<ScoredModel> all{{as_model(options, Model::similarity)},
                               {as_model(options, Model::affine)},
                               {as_model(options, Model::perspective)}};
  all[0].options.mirror = orientation_of(matches, all[1].options) < 0;
  for (int degree = 2; degree <= kHighestDegree; ++degree) {
    Options polynomial = as_model(options, Model::polynomial);
    polynomial.degree = degree;
    if (!determines_polynomial(matches, polynomial)) break;
    all.push_back({polynomial});
  }
  return all;
}

// A spline can gain only if the best model's residuals are spatially autocorrelated. Among many
// matches Moran's test shows that, and saves tuning the splines, which is most of the work.
bool leaves_only_noise(const ScoredModel& best, std::span<const Match> matches) {
  constexpr std::size_t kEnoughToTell = 200;
  // Pure noise exceeds this z-score one time in fifteen, which only costs time.
  constexpr double kDeviations = 1.5;
  if (!best.map || matches.size() < kEnoughToTell || matches.size() > kMostForAKernel ||
      exact_count(matches) > 0) {
    return false;
  }
  std::vector<Point> residuals;
  for (const Match& match : matches)
    residuals.push_back(std::sqrt(match.weight) * (best.map->at(match.from) - match.to));
  const std::vector<Point> places = side_of(matches, &Match::from);
  // Three neighbours show a narrow bump, and twenty a faint wide one.
  return morans_z(places, residuals, 3) < kDeviations &&
         morans_z(places, residuals, 20) < kDeviations;
}

// The models that could be scored, the simplest first.
std::vector<ScoredModel> scored_models(std::span<const Match> matches, const Options& options,
                                       const Execution& execution) {
  std::vector<ScoredModel> all = parametric_models(matches, options);
  for (ScoredModel& model : all) cross_validate(model, matches, execution);
  if (all.empty() ||
      !leaves_only_noise(std::ranges::min(all, {}, &ScoredModel::mean_square), matches)) {
    std::vector<ScoredModel> splines = spline_models(matches, options, execution);
    if (matches.size() >= kFewestForAGrid) splines.push_back({as_model(options, Model::b_spline)});
    for (ScoredModel& spline : splines)
      cross_validate(all.emplace_back(spline), matches, execution);
  }
  std::erase_if(all, [](const ScoredModel& model) { return model.mean_square == kInfinity; });
  return all;
}

// The index of the simplest model that ties with all that follow it in `all`, which comes simplest
// first.
std::size_t simplest_of_the_best(std::span<const ScoredModel> all, std::span<const Match> matches) {
  // In pixels: a difference that no one could see.
  constexpr double kInvisible = 1e-4;
  const double slack = std::pow(kInvisible * pixel_size(matches, &Match::to), 2);
  const auto coordinates =
      2 * static_cast<double>(std::max<std::size_t>(1, matches.size() - exact_count(matches)));
  const auto ties = [&](const ScoredModel& simple, const ScoredModel& other, double margin) {
    return simple.mean_square <= other.mean_square * (1 + margin / coordinates) + slack;
  };
  const auto splines = std::ranges::find_if(all, &ScoredModel::is_spline);
  const auto best_spline =
      std::ranges::min_element(splines, all.end(), {}, &ScoredModel::mean_square);
  for (auto simple = all.begin(); simple != splines; ++simple) {
    const auto ties_parametric = [&](const ScoredModel& other) {
      const auto more =
          static_cast<double>(fewest_pairs(other.options) - fewest_pairs(simple->options));
      // A needless term beyond the cubic costs the most outside the points, so it counts double.
      return ties(*simple, other, kNearTie + (other.options.degree > 3 ? 4 : 2) * more);
    };
    if (std::all_of(simple + 1, splines, ties_parametric) &&
        (best_spline == all.end() ||
         ties(*simple, *best_spline,
              simple->bends() && simple->options.degree != 3 ? kPolynomialNearTie : kNearTie))) {
      return simple - all.begin();
    }
  }
  return best_spline - all.begin();
}

// For pairs that are too few to compare models by: the simplest model that meets them all.
Options model_for_few_pairs(std::span<const Match> matches, Options options) {
  const bool flat = options.pin == Pin::none && matches.size() >= 2;
  options.model = flat && matches.size() == 2                            ? Model::similarity
                  : flat && matches.size() == 3 && !on_one_line(matches) ? Model::affine
                                                                         : Model::spline;
  return without_unused(options);
}

}  // namespace

Selection select_model(std::span<const Match> matches, const Options& options,
                       const Execution& execution) {
  // Border pins are no evidence of noise, and would have a few pairs smoothed away.
  if (user_pair_count(matches) <= 3) return {model_for_few_pairs(matches, options)};
  refuse_collapse(matches);
  std::vector<ScoredModel> all = scored_models(matches, options, execution);
  // A spline then meets what it can, or says what is wrong.
  if (all.empty()) return {model_for_few_pairs(matches, options)};

  std::swap(all[0], all[simplest_of_the_best(all, matches)]);
  std::ranges::stable_sort(all.begin() + 1, all.end(), {}, &ScoredModel::mean_square);
  Selection selection{without_unused(all[0].options)};
  for (ScoredModel& model : all) {
    model.options.tune = Tune::none;
    selection.candidates.push_back({without_unused(model.options), std::sqrt(model.mean_square)});
  }
  return selection;
}

}  // namespace rubbersheet
