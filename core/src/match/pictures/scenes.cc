#include "match/pictures/scenes.h"

#include "match/pictures/refine.h"
#include "match/spread.h"

namespace rubbersheet::pictures {
namespace {

// Any two patterns with the same lattice match in many ways, but they do not look alike.
bool is_believed(const Found& found) {
  constexpr double kAlike = 0.5;
  return found.ambiguous ? found.best.evidence > kBeyondDoubt && found.best.likeness > kAlike
                         : found.best.evidence > kBelievable;
}

Matching matching_of(Alignment alignment, const Overlap& overlap) {
  // More would not make the warp better, and would make it slow to fit.
  constexpr std::size_t kMostPairs = 400;
  std::vector<Match>& matches = alignment.matches;
  std::ranges::stable_sort(matches, std::greater(), &Match::weight);
  const std::vector<Point> places = side_of(matches, &Match::from);
  const double usual = matches[matches.size() / 2].weight;
  Matching matching;
  for (const std::size_t i : best_all_over(places, kMostPairs)) {
    matching.pairs.push_back({.source = matches[i].to,
                              .target = matches[i].from,
                              .weight = std::clamp(matches[i].weight / usual, 0.01, 10.0)});
  }
  matching.error = alignment.miss;
  matching.coverage = coverage_of(places, overlap.places);
  return matching;
}

}  // namespace

Matching match_scenes(const Scene& source, const Scene& target, std::span<const Match> known,
                      const Execution& execution) {
  // In pixels: room for a few blocks.
  constexpr double kSmallest = 48;
  for (const Scene* scene : {&source, &target}) {
    const Point size = scene->pyramid.frame().size();
    if (std::min(size.x, size.y) < kSmallest) {
      fail(message("A picture of {0} × {1} pixels is too small to match. Each side needs {2}.",
                   size.x, size.y, kSmallest));
    }
  }
  if (source.pyramid.is_blank())
    fail(message("The source is blank or not opaque, so there is nothing to match."));
  if (target.pyramid.is_blank())
    fail(message("The target is blank or not opaque, so there is nothing to match."));
  const PicturePair pictures{source.pyramid, target.pyramid};
  const std::optional<Found> found = search(source, target, known, execution);
  if (!found || !is_believed(*found)) {
    fail(known.empty()
             ? message("The pictures do not match: their details agree no better than by chance. "
                       "If they show the same thing, start from three rough pairs.")
             : message("The pictures do not match where the pairs that were given lead. Check "
                       "those, or add more."));
  }
  Alignment alignment = refined(pictures, found->best, execution);
  const Overlap overlap(pictures, alignment.guess.sheet);
  if (overlap.places.empty())
    fail(message("The pictures match only under a warp that is too wild to believe."));
  const double of_the_detail =
      coverage_of(side_of(alignment.matches, &Match::from), found->best.tried);
  Matching matching = matching_of(std::move(alignment), overlap);
  if (found->ambiguous)
    matching.notices.push_back(
        message("The pictures match in more than one way, because their pattern repeats or is "
                "symmetric. Check the result, or start from three rough pairs."));
  if (found->best.evidence < kBeyondDoubt)
    matching.notices.push_back(message("The match is weak. Check the result."));
  // A plain sky or margin needs no pairs, but detail that has none does not match.
  constexpr double kMostOfTheDetail = 0.7;
  constexpr double kLeastCoverage = 0.4;
  if (of_the_detail < kMostOfTheDetail || matching.coverage < kLeastCoverage)
    matching.notices.push_back(
        message("Only a part of the pictures matches. Elsewhere the alignment is a guess."));
  return matching;
}

}  // namespace rubbersheet::pictures
