#include "support/meaning.h"

#include "maps/warp_state.h"
#include "rubbersheet/inspect.h"
#include "rubbersheet/message.h"

namespace rubbersheet::test {
namespace {

template <class... Values>
std::string told(const char* pattern, const Values&... values) {
  return fill_blanks(pattern, {blank_text(values)...});
}

bool has_notice(const Warp& warp, Code code) {
  return std::ranges::count(warp.notice_codes(), code) > 0;
}

bool fits_forward(const Warp& warp) { return warp.options().direction == Direction::forward; }

// The function that was fitted. Its inverse would hide all but one layer of a fold.
const Map& function_of(const Warp& warp) {
  return fits_forward(warp) ? *warp.state().forward : *warp.state().backward;
}

std::vector<Pair> moved_pairs(const Job& job) {
  return with_amount(job.pairs, options_of(job.settings).amount);
}

double residual_of(const Warp& warp, const Pair& pair) {
  return fits_forward(warp) ? distance(target_of(warp, pair.source), pair.target)
                            : distance(source_of(warp, pair.target), pair.source);
}

double pixel_of_residuals(const Job& job, const Warp& warp) {
  return fits_forward(warp) ? job.target_pixel : 1;
}

struct Sample {
  Point target;
  double area;
};

// Samples of the places that show the input. They come from a fine grid over it and well beyond,
// and from around the two pairs that a similarity fits worst.
std::vector<Sample> samples_showing(const Job& job, const Warp& warp) {
  const bool forward = fits_forward(warp);
  std::vector<Pair> pairs = moved_pairs(job);
  Box region;
  for (const Pair& pair : pairs) region.add(pair.target);
  region = forward ? Box::of(job.input) : region.grown(0.2 * length(region.size()));
  std::vector<Point> places;
  const auto add_grid = [&](const Box& box, int cells) {
    for (int j = 0; j <= cells; ++j) {
      for (int i = 0; i <= cells; ++i) places.push_back(box.at(1.0 * i / cells, 1.0 * j / cells));
    }
  };
  add_grid(region, 110);
  const Warp flat = fitted(pairs, options_of("model=similarity"));
  std::ranges::sort(pairs, {}, [&](const Pair& pair) { return -residual_of(flat, pair); });
  const double spacing = length(region.size()) / std::sqrt(2.0 * static_cast<double>(pairs.size()));
  for (const Pair& pair : std::span(pairs).first(2)) {
    const Point p = forward ? pair.source : pair.target;
    for (const double reach : {1.01, 0.21}) add_grid(Box{p, p}.grown(reach * spacing), 29);
  }
  std::vector<Sample> samples;
  for (const Point p : places) {
    const Jet local = function_of(warp).jet_at(p);
    if (!is_finite(local.value) || !Box::of(job.input).contains(forward ? p : local.value))
      continue;
    const double unit = std::pow(job.target_pixel, forward ? -2 : 2);
    samples.push_back(
        {forward ? local.value : p, warp.state().orientation * unit * determinant(local.jacobian)});
  }
  return samples;
}

}  // namespace

std::string check_pairs_met(const Job& job, const Warp& warp) {
  const Options options = warp.options();

  const bool all = find_option("pin")->applies(options) && options.model != Model::b_spline &&
                   options.smoothing == 0 && options.centres == 0;
  const std::vector<int> outliers = warp.outliers();
  std::vector<Pair> pairs = moved_pairs(job);
  std::ranges::copy(value_of(pins_of_fit(job.pairs, options_of(job.settings), job.input)),
                    std::back_inserter(pairs));
  bool exact_missed = false;
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    const double residual = residual_of(warp, pairs[i]) / pixel_of_residuals(job, warp);
    if (residual <= 0.01 || std::ranges::count(outliers, i + 1) > 0) continue;
    exact_missed = exact_missed || pairs[i].weight == kExact;
    if (all) return told("pair {0} is missed by {1}", i + 1, residual);
  }
  if (exact_missed != has_notice(warp, notice_codes::kPairsNotMet))
    return "the notice on exact pairs is untrue";
  // Any model has enough freedom to meet two exact pairs.
  const bool few = std::ranges::count(pairs, kExact, &Pair::weight) <= 2;
  const bool bends_to_them =
      find_option("pin")->applies(options) || options.model == Model::spline_perspective;
  return exact_missed && (few || bends_to_them) && !contains(notices_of(warp), "ill-conditioned")
             ? "an exact pair could have been met"
             : "";
}

std::string check_folds(const Job& job, const Warp& warp) {
  const FoldReport report = value_of(inspect_folds(warp, job.input));
  double least = kInfinity;
  for (const Sample& sample : samples_showing(job, warp)) least = std::min(least, sample.area);
  if (least == kInfinity) return "no sample shows the input";
  if (least < -0.01 && report.folds.empty()) return told("a fold of {0} is not reported", least);
  if (warp.options().prevent_folds && (least <= 0 || !report.folds.empty()))
    return told("a fold is left: {0}, reported as {1}", least, report.min_jacobian);
  for (const Point p : report.folds) {
    if (!fits_forward(warp) && warp.state().orientation * determinant(*warp.jacobian(p)) > 1e-3)
      return "a reported fold is none";
  }
  return "";
}

std::string check_extent(const Job& job, const Warp& warp) {
  const OutputExtent extent = value_of(output_extent(warp, options_of("extent=fit"), job.input));
  if (!extent.notice.empty()) {
    return contains(job.settings, "perspective") || contains(job.settings, "cubic") ? ""
                                                                                    : extent.notice;
  }
  for (const Sample& sample : samples_showing(job, warp)) {
    const double outside = Box::of(extent.rect).distance_to(sample.target);
    if (outside > 0.5) return told("the extent crops {0} pixels", outside);
  }
  return "";
}

std::string check_leave_one_out(const Job& job, const Warp& warp) {
  const PairsReport report = value_of(inspect_pairs(warp));
  Job fixed = job;
  Options options = options_of(job.settings);
  options.reject_outliers = false;
  for (const int number : warp.outliers()) fixed.pairs[number - 1].enabled = false;
  if (options.model == Model::automatic) {
    const std::vector<Candidate> candidates = candidates_of(warp);
    if (candidates.empty()) return "";
    options = candidates[0].options;
    options.reject_outliers = false;
  }
  if (options.tune != Tune::none) {
    options.prevent_folds = false;
    options.smoothing = fitted(fixed.pairs, options, {.input = job.input}).smoothing();
    options.prevent_folds = warp.options().prevent_folds;
    options.tune = Tune::none;
  }
  for (const Pair& pin : value_of(pins_of_fit(fixed.pairs, options, job.input)))
    fixed.pairs.push_back(pin);
  options.pin = Pin::none;

  // A few pairs, and the one that is said to be worst.
  const std::size_t count = job.pairs.size();
  const auto worst = std::ranges::max_element(
      report.rows, {}, [](const PairReport& row) { return row.used ? row.leave_one_out : 0; });
  double reported = 0;
  double refitted = 0;
  double apart = 0;
  for (const std::size_t i : {std::size_t{0}, count / 3, count / 2,
                              static_cast<std::size_t>(worst - report.rows.begin())}) {
    if (!report.rows[i].used) continue;
    std::vector<Pair> others = fixed.pairs;
    others[i].enabled = false;
    const Result<Warp> without = fit(others, options);
    const double residual = without ? residual_of(*without, moved_pairs(job)[i]) : kUnknown;
    if (std::isfinite(residual) != report.rows[i].leave_one_out.has_value())
      return without ? told("pair {0} has no error to match {1}", i + 1, residual) : "";
    if (!std::isfinite(residual)) continue;
    reported += *report.rows[i].leave_one_out;
    refitted += residual;
    apart += std::abs(residual - *report.rows[i].leave_one_out);
  }
  if (refitted == 0) return "no pair was compared";
  return apart <= 0.1 * refitted + 1e-3 * pixel_of_residuals(job, warp)
             ? ""
             : told("errors add up to {0}, and by refitting to {1}", reported, refitted);
}

}  // namespace rubbersheet::test
