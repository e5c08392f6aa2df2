#include "fit/folds/search.h"
#include "fit/record.h"
#include "rubbersheet/inspect.h"
#include "support/failure.h"

namespace rubbersheet {
namespace {

// The worst place of each fold, as far as distance alone can tell folds apart.
std::vector<Point> distinct_places(std::vector<Stretch> folded, double apart) {
  constexpr std::size_t kMostListed = 20;
  std::ranges::stable_sort(folded, {}, &Stretch::area);
  std::vector<Point> places;
  for (const Stretch& stretch : folded) {
    const auto is_near = [&](Point p) { return distance(p, stretch.place) < apart; };
    if (places.size() < kMostListed && std::ranges::none_of(places, is_near)) {
      places.push_back(stretch.place);
    }
  }
  return places;
}

}  // namespace

Result<FoldReport> inspect_folds(const Warp& warp, const Rect& image, const FitContext& context) {
  return guarded([&] {
    if (image.empty()) fail(message("Looking for folds needs the input’s size."));
    const FitRecord& record = record_of(warp);
    // An inverse shows only one layer of a fold, so the search is always of the fitted function.
    const bool forward = record.direction == Direction::forward;
    const Box region = Box::of(image);
    const StretchSurvey survey = survey_stretch(*record.fit.map, region, warp.state().orientation,
                                                {context.threads, context.progress});
    if (survey.grid.empty()) fail(message("The whole image lies beyond the warp’s horizon."));

    FoldReport report{kInfinity, -kInfinity, warp.state().orientation < 0};
    std::vector<Stretch> folded;
    for (const auto* part : {&survey.grid, &survey.probes}) {
      for (const Stretch& stretch : *part) {
        const double jacobian = forward && stretch.area != 0 ? 1 / stretch.area : stretch.area;
        report.min_jacobian = std::min(report.min_jacobian, jacobian);
        report.max_jacobian = std::max(report.max_jacobian, jacobian);
        if (stretch.area > 0) continue;
        folded.push_back(
            {forward ? record.fit.map->at(stretch.place) : stretch.place, stretch.area});
        if (part == &survey.grid) report.folded_fraction += 1 / static_cast<double>(part->size());
      }
    }
    report.folds = distinct_places(std::move(folded), length(region.size()) / 10);
    return report;
  });
}

bool has_several_targets(const Warp& warp, Point source) {
  return is_finite(source) && warp.state().forward->is_ambiguous(source);
}

bool has_several_sources(const Warp& warp, Point target) {
  return is_finite(target) && warp.state().backward->is_ambiguous(target);
}

}  // namespace rubbersheet
