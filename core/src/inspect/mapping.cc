// Mapping many points at once, and telling where a fold gives a point several images.
#include "rubbersheet/mapping.h"

#include "base/parallel.h"
#include "fit/folds/search.h"
#include "fit/record.h"
#include "rubbersheet/inspect.h"

namespace rubbersheet {
namespace {

// Looking for a second answer costs twenty times as much as finding the first. A warp with no fold
// has none, and one search of the whole tells that.
bool may_have_several(const Warp& warp, const Map& map, std::size_t points,
                      const Execution& execution) {
  // The search costs about as much as looking for so many second answers, and one for each pair.
  constexpr std::size_t kWorthASearch = 200;
  const FitRecord& record = record_of(warp);
  if (&map == record.fit.map.get() || record.matches.empty()) return false;
  // Such a fit may fold outside its domain, where the search does not look.
  if (record.fit.domain && !warp.state().in_region) return true;
  return points < kWorthASearch + record.matches.size() ||
         find_determinant_below(0, record.fit, record.matches, warp.state().orientation, {},
                                execution);
}

Result<std::vector<MappedPoint>> map_all(const Warp& warp, const Map& map,
                                         std::span<const Point> points, const FitContext& context) {
  return guarded([&] {
    const Execution execution{context.threads, context.progress};
    const bool doubtful = may_have_several(warp, map, points.size(), execution);
    std::vector<MappedPoint> mapped(points.size());
    parallel_runs(
        points.size(), 64, context.threads, [&](std::size_t begin, std::size_t end, int worker) {
          if (worker == 0)
            execution.checkpoint(static_cast<double>(begin) / static_cast<double>(points.size()));
          for (std::size_t i = begin; i < end; ++i) {
            const Point place = is_finite(points[i]) ? map.at(points[i]) : kNowhere;
            if (is_finite(place)) mapped[i] = {place, doubtful && map.is_ambiguous(points[i])};
          }
        });
    return mapped;
  });
}

}  // namespace

bool has_several_targets(const Warp& warp, Point source) {
  return is_finite(source) && warp.state().forward->is_ambiguous(source);
}

bool has_several_sources(const Warp& warp, Point target) {
  return is_finite(target) && warp.state().backward->is_ambiguous(target);
}

Result<std::vector<MappedPoint>> map_to_source(const Warp& warp, std::span<const Point> targets,
                                               const FitContext& context) {
  return map_all(warp, *warp.state().backward, targets, context);
}

Result<std::vector<MappedPoint>> map_to_target(const Warp& warp, std::span<const Point> sources,
                                               const FitContext& context) {
  return map_all(warp, *warp.state().forward, sources, context);
}

}  // namespace rubbersheet
