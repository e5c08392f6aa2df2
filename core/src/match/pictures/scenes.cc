#include "match/pictures/scenes.h"

#include "match/spread.h"
#include "support/quantile.h"

namespace rubbersheet::pictures {
namespace {

// Goes on to finer cells for as long as they place the blocks better.
Alignment refined(const PicturePair& pictures, Alignment best, const Execution& execution) {
  constexpr int kMostRepeats = 4;
  const auto settle = [&](double still) {
    for (int repeat = 0; repeat < kMostRepeats && best.moved > still; ++repeat) {
      execution.checkpoint(1 / std::max(1.0, best.step));
      std::optional<Alignment> again = improve(pictures, best.guess, best.cells, execution.threads);
      if (!again) return;
      best = std::move(*again);
      if (getenv("RS_LOG")) fprintf(stderr, "  again: cells %.0f ev %.1f st %.2f like %.2f n %zu/%zu moved %.2f miss %.2f\n", best.cells, best.evidence, best.standing, best.likeness, best.matches.size(), best.tried.size(), best.moved, best.miss);
    }
  };
  while (true) {
    settle(1);
    execution.checkpoint(1 / std::max(1.0, best.step));
    const double left = best.step / Overlap(pictures, best.guess.sheet).finest;
    if (left < 1.1) break;
    const double factor = std::pow(left, 1 / std::ceil(std::log2(left) / 1.2));
    std::optional<Alignment> finer = improve(pictures, best.guess, factor * best.cells, execution.threads);
    if (finer && getenv("RS_LOG")) fprintf(stderr, "  finer: cells %.0f ev %.1f st %.2f like %.2f n %zu/%zu moved %.2f miss %.2f\n", finer->cells, finer->evidence, finer->standing, finer->likeness, finer->matches.size(), finer->tried.size(), finer->moved, finer->miss);
    if (!finer || finer->standing < 0.5 * best.standing || finer->miss > 1.2 * best.miss) break;
    best = std::move(*finer);
  }
  settle(0.5);
  return best;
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
    matching.pairs.push_back({.source = matches[i].to, .target = matches[i].from,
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
      fail(message("A picture of {0} × {1} pixels is too small to match. Each side needs {2}.", size.x, size.y, kSmallest));
    }
  }
  if (source.pyramid.is_blank()) fail(message("The source is blank, so there is nothing to match."));
  if (target.pyramid.is_blank()) fail(message("The target is blank, so there is nothing to match."));
  const PicturePair pictures{source.pyramid, target.pyramid};
  const std::optional<Found> found = search(source, target, known, execution);
  if (getenv("RS_EV")) fprintf(stderr, "ev %.1f st %.2f like %.2f ", found ? found->best.evidence : 0, found ? found->best.standing : 0, found ? found->best.likeness : 0);
  if (!found || found->best.evidence < kBelievable) {
    fail(known.empty() ? message("The pictures do not match: at no turn, scale or shift do their details agree more than by chance. If they show the same thing, start from three rough pairs.")
                       : message("The pictures do not match where the pairs that were given lead. Check those, or add more."));
  }
  const Alignment alignment = refined(pictures, found->best, execution);
  const Overlap overlap(pictures, alignment.guess.sheet);
  if (overlap.places.empty()) fail(message("The pictures match only under a warp that is too wild to believe."));
  Matching matching = matching_of(alignment, overlap);
  if (found->ambiguous)
    matching.notices.push_back(message("The pictures match in more than one way, because their pattern repeats. Check the result, or start from three rough pairs."));
  if (found->best.evidence < kBeyondDoubt)
    matching.notices.push_back(message("The match is weak. Check the result."));
  return matching;
}

}  // namespace rubbersheet::pictures
