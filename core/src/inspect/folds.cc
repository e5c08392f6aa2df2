// The report on folds: the range of the Jacobian determinant over the picture, and where it is not
// positive.
#include "base/failure.h"
#include "fit/folds/search.h"
#include "inspect/extent.h"
#include "rubbersheet/inspect.h"

namespace rubbersheet {
namespace {

// The area of the quadrilateral that the input's corners go to, against which folds are measured. A
// fold pushes the edges out, and should not seem smaller for that. `shown` is used where the
// corners say little, as near a horizon.
double frame_area(const Warp& warp, const Box& input, double shown) {
  const auto corner = [&](double u, double v) { return warp.state().forward->at(input.at(u, v)); };
  const double area = std::abs(cross(corner(1, 1) - corner(0, 0), corner(0, 1) - corner(1, 0))) / 2;
  return area > shown / 2 && area < 2 * shown ? area : shown;
}

}  // namespace

Result<FoldReport> inspect_folds(const Warp& warp, const Rect& image, const FitContext& context) {
  return guarded([&] {
    if (image.empty())
      fail(error_codes::kBadOption, message("Looking for folds needs the input’s size."));
    const FitRecord& record = record_of(warp);
    // An inverse shows only one layer of a fold, so the search is always of the fitted function.
    const bool forward = record.options.direction == Direction::forward;
    const Box output = warped_bounds(warp, image, context.threads).box;
    // The margin lets a border that stays in place count, whatever its rounding.
    const Box input = Box::of(image);
    const JacobianSamples samples =
        output.empty()
            ? JacobianSamples{}
            : sample_jacobian(record.fit, record.matches, forward ? input : output,
                              forward ? kWholePlane : input.grown(1e-3), warp.state().orientation,
                              {context.threads, context.progress});
    if (samples.grid.empty() && samples.probes.empty())
      fail(error_codes::kNoSolution, message("The whole image lies beyond the warp’s horizon."));

    FoldReport report{kInfinity, -kInfinity, warp.state().orientation < 0};
    std::vector<JacobianSample> folded;
    for (const auto* part : {&samples.grid, &samples.probes}) {
      for (const JacobianSample& sample : *part) {
        const double jacobian = sample.det == 0 ? 0 : forward ? 1 / sample.det : sample.det;
        report.min_jacobian = std::min(report.min_jacobian, jacobian);
        report.max_jacobian = std::max(report.max_jacobian, jacobian);
        if (sample.det > 0) continue;
        folded.push_back({forward ? record.fit.map->at(sample.place) : sample.place, sample.det});
        if (part == &samples.grid) report.folded_fraction += 1 / static_cast<double>(part->size());
      }
    }
    if (!forward && report.folded_fraction > 0) {
      const double shown = output.size().x * output.size().y *
                           static_cast<double>(samples.grid.size()) / std::pow(kGridCells, 2);
      report.folded_fraction =
          std::min(1.0, report.folded_fraction * shown / frame_area(warp, input, shown));
    }
    constexpr std::size_t kMostListed = 20;
    report.folds = distinct_folds(std::move(folded), length(output.size()) / 10, kMostListed);
    return report;
  });
}

}  // namespace rubbersheet
