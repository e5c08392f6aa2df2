#include "fit/swing.h"

#include <tuple>

#include "fit/constraints/scale.h"
#include "fit/folds/probes.h"

namespace rubbersheet {

std::optional<std::string> describe_swing(const FitRecord& record,
                                          const std::optional<Rect>& input) {
  // A lens's true bend is up to four times as large in the picture's corners as among the points.
  constexpr double kTimesTheBend = 5;
  constexpr double kLeastPixels = 2;
  if (!record.fit.domain) return std::nullopt;
  const bool forward = record.options.direction == Direction::forward;
  const bool known = input && !input->empty();
  const auto stray = [&](Point p) { return distance(record.fit.map->at(p), record.trend * p); };
  double bend = 0;
  for (const Match& match : record.matches) bend = std::max(bend, stray(match.from));
  double most = 0;
  Point worst;
  for (const Probe& probe : grid_probes(known ? Box::of(*input) : *record.fit.domain)) {
    const Point p = known && !forward ? inverted(record.trend) * probe.place : probe.place;
    if (stray(p) > most) std::tie(most, worst) = std::pair(stray(p), p);
  }
  if (most <= std::max(kTimesTheBend * bend, kLeastPixels * pixel_size(record.matches, &Match::to)))
    return std::nullopt;
  if (forward) worst = record.trend * worst;
  return message(
      "Beyond the points the polynomial swings, by {0} pixels near ({1}, {2}). Add pairs there, or "
      "choose a lower degree or the spline model.",
      rounded_text(most, 2), worst.x, worst.y);
}

}  // namespace rubbersheet
