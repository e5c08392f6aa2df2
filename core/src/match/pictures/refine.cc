#include "match/pictures/refine.h"

#include <utility>

#include "geometry/neighbours.h"

namespace rubbersheet::pictures {
namespace {

// Compares again until the sheet moves by less than `still` cells.
Alignment settled(const PicturePair& pictures, Alignment alignment, double still,
                  const Execution& execution) {
  constexpr int kMostRepeats = 4;
  for (int repeat = 0; repeat < kMostRepeats && alignment.moved > still; ++repeat) {
    execution.checkpoint(1 / std::max(1.0, alignment.step));
    std::optional<Alignment> again =
        improve(pictures, alignment.guess, alignment.cells, execution.threads);
    if (!again || again->matches.size() < kFewestBlocks) break;
    alignment = std::move(*again);
  }
  return alignment;
}

void fill_gaps(Alignment& fine, const Alignment& coarse, const Overlap& overlap) {
  const double gap =
      1.2 * overlap.side / std::sqrt(std::max(fine.tried.size(), coarse.tried.size()));
  const std::vector<Point> places = side_of(fine.matches, &Match::from);
  const Neighbours index(places);
  for (const Match& match : coarse.matches) {
    if (distance(match.from, places[index.closest(match.from)]) > gap &&
        distance(fine.guess.sheet(match.from), match.to) < coarse.step * overlap.scale) {
      fine.matches.push_back(
          {match.from, match.to, match.weight * std::pow(fine.step / coarse.step, 2)});
    }
  }
}

}  // namespace

Alignment refined(const PicturePair& pictures, Alignment coarse, const Execution& execution) {
  // Below this, the pictures' finer details are not the same ones.
  constexpr double kLeastStanding = 0.55;
  std::vector<Alignment> passed;
  Alignment best = settled(pictures, std::move(coarse), 1, execution);
  const Overlap overlap(pictures, best.guess.sheet);
  while (best.step > 1.1 * overlap.finest && !overlap.places.empty()) {
    execution.checkpoint(overlap.finest / best.step);
    // In equal steps of about an octave.
    const double left = best.step / overlap.finest;
    const double factor = std::pow(left, 1 / std::ceil(std::log2(left) / 1.2));
    std::optional<Alignment> finer =
        improve(pictures, best.guess, factor * best.cells, execution.threads);
    if (!finer || finer->matches.size() < kFewestBlocks || finer->standing < kLeastStanding ||
        finer->step > 0.95 * best.step)
      break;
    Alignment next = settled(pictures, std::move(*finer), 1, execution);
    if (next.miss > 1.3 * best.miss) break;
    passed.insert(passed.begin(), std::exchange(best, std::move(next)));
  }
  best = settled(pictures, std::move(best), 0.3, execution);
  for (const Alignment& coarser : passed) fill_gaps(best, coarser, overlap);
  return best;
}

}  // namespace rubbersheet::pictures
