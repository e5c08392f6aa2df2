#include "fit/selection/selection.h"

#include <tuple>

#include "fit/constraints/degenerate.h"
#include "fit/constraints/misses.h"
#include "fit/constraints/samples.h"
#include "fit/constraints/scale.h"
#include "fit/constraints/weights.h"
#include "fit/models/models.h"
#include "fit/models/polynomial.h"
#include "fit/selection/leave_one_out.h"
#include "geometry/autocorrelation.h"
#include "maps/types/polynomial_map.h"

namespace rubbersheet {
namespace {

// Up to the first, every kernel is tried on all the matches. Up to the second, only the one that
// does best on patches of them. Beyond it a spline through every match takes too long.
constexpr std::size_t kMostForEveryKernel = 1200;
constexpr std::size_t kMostForAKernel = 6000;
// With fewer, a grid can do nothing that a spline does not.
constexpr std::size_t kFewestForAGrid = 600;

// A model ties with a better one if its sum of squared errors is larger by no more than so many
// times the noise's variance, and one more for each further parameter that the better one has. A
// needless freedom gains that much about once in a hundred fits.
constexpr double kNearTie = 8;
// A polynomial swings beyond the points, so against a spline it gets little benefit of the doubt,
// unless it is the cubic that a lens gives.
constexpr double kPolynomialNearTie = 2;

struct Contender {
  Options options;
  double mean_square = kInfinity;
  MapPtr map = nullptr;

  bool bends() const { return (row_of(options.model).takes & kTakesPreventFolds) != 0; }
  /// Its freedom grows with the matches.
  bool is_spline() const { return (row_of(options.model).takes & kTakesSmoothing) != 0; }
};

Options as_model(Options options, Model model) {
  options.model = model;
  if ((row_of(model).takes & kTakesSmoothing) != 0) options.tune = Tune::smoothing;
  return options;
}

// Tunes and judges it. It is left without a score if it cannot be fitted, or misses an exact match.
void judge(Contender& contender, std::span<const Match> matches, const Execution& execution) {
  // For the refits that make the formulas exact where the matches are few.
  constexpr double kRefitSeconds = 0.05;
  std::ignore = attempt([&] {
    contender.options =
        tune_model(matches, contender.options, execution).value_or(contender.options);
    const Fit fit = fit_model(matches, contender.options, execution);
    if (!describe_unmet_exact(matches, *fit.map).empty()) return Done{};
    // Exact matches do not count in the score, so they need not be left out.
    std::vector<Match> judged(matches.begin(), matches.end());
    for (Match& match : judged) match.number = match.exact() ? 0 : match.number;
    const std::vector<double> errors =
        leave_one_out(judged, fit, fit_model, contender.options, kRefitSeconds, execution);
    contender.map = fit.map;
    const bool any_free = exact_count(matches) < matches.size();
    contender.mean_square = any_free ? mean_square_error(matches, errors) : 0;
    return Done{};
  });
}

std::vector<Contender> spline_contenders(std::span<const Match> matches, const Options& options,
                                         const Execution& execution) {
  std::vector<Contender> splines;
  if (matches.size() > kMostForAKernel) return splines;
  for (const Kernel kernel : {Kernel::thin_plate, Kernel::cubic, Kernel::linear}) {
    splines.push_back({as_model(options, Model::spline)});
    splines.back().options.kernel = kernel;
  }
  if (matches.size() <= kMostForEveryKernel) return splines;
  const std::vector<Match> patches = sample_patches(matches, 480);
  for (Contender& spline : splines) judge(spline, patches, execution);
  return {{std::ranges::min(splines, {}, &Contender::mean_square).options}};
}

// Leaving pairs out says little of how a polynomial swings where there are none: beyond them, or
// inside a ring of them. So it needs pairs to spare, and ones that hold it all over their hull.
bool can_hold_polynomial(std::span<const Match> matches, const Options& polynomial) {
  constexpr double kMostVariance = 4;
  const std::size_t times = polynomial.degree <= 3 ? 2 : 4;
  return matches.size() >= times * polynomial_terms(polynomial) && !on_one_line(matches) &&
         polynomial_variance_between(matches, polynomial.degree) <= kMostVariance;
}

// From the simplest. None takes pins.
std::vector<Contender> fixed_contenders(std::span<const Match> matches, const Options& options) {
  if (options.pin != Pin::none) return {};
  std::vector<Contender> all{{as_model(options, Model::similarity)},
                             {as_model(options, Model::affine)},
                             {as_model(options, Model::perspective)}};
  all[0].options.mirror = orientation_of(matches, all[1].options) < 0;
  for (int degree = 2; degree <= kHighestDegree; ++degree) {
    Options polynomial = as_model(options, Model::polynomial);
    polynomial.degree = degree;
    if (!can_hold_polynomial(matches, polynomial)) break;
    all.push_back({polynomial});
  }
  return all;
}

// A spline can gain only where neighbours are missed alike. Among many matches that is plain to
// see, and tuning the splines is most of the work.
bool leaves_only_noise(const Contender& best, std::span<const Match> matches) {
  constexpr std::size_t kEnoughToTell = 200;
  // Noise passes this one time in fifteen, which only costs time.
  constexpr double kDeviations = 1.5;
  if (!best.map || matches.size() < kEnoughToTell || matches.size() > kMostForAKernel ||
      exact_count(matches) > 0) {
    return false;
  }
  std::vector<Point> misses;
  for (const Match& match : matches)
    misses.push_back(std::sqrt(match.weight) * (best.map->at(match.from) - match.to));
  const std::vector<Point> places = side_of(matches, &Match::from);
  // For a narrow bump, and for a faint wide one.
  return morans_z(places, misses, 3) < kDeviations && morans_z(places, misses, 20) < kDeviations;
}

// From the simplest, and each with its score.
std::vector<Contender> judged_contenders(std::span<const Match> matches, const Options& options,
                                         const Execution& execution) {
  std::vector<Contender> all = fixed_contenders(matches, options);
  for (Contender& contender : all) judge(contender, matches, execution);
  if (all.empty() ||
      !leaves_only_noise(std::ranges::min(all, {}, &Contender::mean_square), matches)) {
    std::vector<Contender> splines = spline_contenders(matches, options, execution);
    if (matches.size() >= kFewestForAGrid) splines.push_back({as_model(options, Model::b_spline)});
    for (Contender& spline : splines) judge(all.emplace_back(spline), matches, execution);
  }
  std::erase_if(all, [](const Contender& contender) { return contender.mean_square == kInfinity; });
  return all;
}

// `all` come from the simplest.
std::size_t simplest_of_the_best(std::span<const Contender> all, std::span<const Match> matches) {
  // In pixels: a difference that no one could see.
  constexpr double kInvisible = 1e-4;
  const double slack = std::pow(kInvisible * pixel_size(matches, &Match::to), 2);
  const auto coordinates =
      2 * static_cast<double>(std::max<std::size_t>(1, matches.size() - exact_count(matches)));
  const auto ties = [&](const Contender& simple, const Contender& other, double margin) {
    return simple.mean_square <= other.mean_square * (1 + margin / coordinates) + slack;
  };
  const auto splines = std::ranges::find_if(all, &Contender::is_spline);
  const auto best_spline =
      std::ranges::min_element(splines, all.end(), {}, &Contender::mean_square);
  for (auto simple = all.begin(); simple != splines; ++simple) {
    const auto ties_fixed = [&](const Contender& other) {
      const auto more =
          static_cast<double>(fewest_pairs(other.options) - fewest_pairs(simple->options));
      // A needless term beyond the cubic costs the most outside the points, so it counts double.
      return ties(*simple, other, kNearTie + (other.options.degree > 3 ? 4 : 2) * more);
    };
    if (std::all_of(simple + 1, splines, ties_fixed) &&
        (best_spline == all.end() ||
         ties(*simple, *best_spline,
              simple->bends() && simple->options.degree != 3 ? kPolynomialNearTie : kNearTie))) {
      return simple - all.begin();
    }
  }
  return best_spline - all.begin();
}

// Too few to compare models by: the simplest that meets them all.
Options natural_model(std::span<const Match> matches, Options options) {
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
  if (std::ranges::count_if(matches, [](const Match& m) { return m.number > 0; }) <= 3)
    return {natural_model(matches, options)};
  refuse_collapse(matches);
  std::vector<Contender> all = judged_contenders(matches, options, execution);
  // A spline then meets what it can, or says what is wrong.
  if (all.empty()) return {natural_model(matches, options)};

  std::swap(all[0], all[simplest_of_the_best(all, matches)]);
  std::ranges::stable_sort(all.begin() + 1, all.end(), {}, &Contender::mean_square);
  Selection selection{without_unused(all[0].options)};
  for (Contender& contender : all) {
    contender.options.tune = Tune::none;
    selection.candidates.push_back(
        {without_unused(contender.options), std::sqrt(contender.mean_square)});
  }
  return selection;
}

}  // namespace rubbersheet
