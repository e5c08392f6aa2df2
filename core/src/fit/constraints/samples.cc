#include "fit/constraints/samples.h"

#include <set>

#include "geometry/neighbours.h"

namespace rubbersheet {

std::vector<Match> sample_patches(std::span<const Match> matches, std::size_t count) {
  if (matches.size() <= count) return {matches.begin(), matches.end()};
  const std::vector<Point> places = side_of(matches, &Match::from);
  const Neighbours index(places);
  const Box box = Box::around(places);
  std::set<std::uint32_t> chosen;
  for (const Point seed :
       {box.at(0.25, 0.25), box.at(0.75, 0.25), box.at(0.25, 0.75), box.at(0.75, 0.75)}) {
    const std::size_t wanted = chosen.size() + count / 4;
    for (const std::uint32_t i : index.nearest(places[index.nearest(seed, 1)[0]], count)) {
      if (chosen.size() < wanted) chosen.insert(i);
    }
  }
  std::vector<Match> sample;
  for (const std::uint32_t i : chosen) sample.push_back(matches[i]);
  return sample;
}

std::vector<Match> sample_around(std::span<const Match> matches, std::span<const Point> places,
                                 std::size_t near, std::size_t far, bool weighted) {
  const Neighbours index(side_of(matches, &Match::from));
  std::vector<bool> is_near(matches.size());
  for (const Point place : places) {
    for (const std::uint32_t i : index.nearest(place, near)) is_near[i] = true;
  }
  const std::size_t stride = far > 0 ? matches.size() / far + 1 : 0;
  std::vector<Match> sample;
  for (std::size_t i = 0; i < matches.size(); ++i) {
    if (!is_near[i] && (stride == 0 || i % stride != 0)) continue;
    sample.push_back(matches[i]);
    if (weighted && !is_near[i]) sample.back().weight *= static_cast<double>(stride);
  }
  return sample;
}

std::vector<Point> grid_over(const Box& box, int cells) {
  std::vector<Point> places;
  for (int j = 0; j <= cells; ++j) {
    for (int i = 0; i <= cells; ++i) places.push_back(box.at(1.0 * i / cells, 1.0 * j / cells));
  }
  return places;
}

}  // namespace rubbersheet
