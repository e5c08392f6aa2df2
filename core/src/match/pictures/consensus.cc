#include "match/pictures/consensus.h"

#include <numeric>

#include "base/parallel.h"

namespace rubbersheet::pictures {
namespace {

struct Lookalike {
  Keypoint source;
  Keypoint target;
  /// The distance between the descriptors, over that to the next best.
  double ratio = 1;
};

// The most distinct first.
std::vector<Lookalike> lookalikes_of(const Keypoints& source, const Keypoints& target,
                                     bool mirrored, bool inverted, int threads) {
  constexpr double kDistinct = 0.9;
  constexpr std::size_t kMost = 600;
  std::vector<Lookalike> all(target.points.size());
  std::vector<std::size_t> chosen(all.size());
  parallel_runs(all.size(), 64, threads, [&](std::size_t begin, std::size_t end, int) {
    std::vector<float> scores(source.points.size());
    for (std::size_t i = begin; i < end; ++i) {
      likenesses(transformed(target.descriptors[i], mirrored, inverted), source.descriptors.data(),
                 scores.size(), scores.data());
      auto array = Eigen::ArrayXf::Map(scores.data(), std::ssize(scores));
      const float best = array.maxCoeff();
      chosen[i] = std::ranges::find(scores, best) - scores.begin();
      scores[chosen[i]] = 0;
      all[i] = {source.points[chosen[i]], target.points[i],
                std::sqrt((1.001 - best) / (1.001 - array.maxCoeff()))};
      if (inverted) all[i].target.way = -1 * all[i].target.way;
    }
  });
  std::vector<std::size_t> order(all.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t i) { return all[i].ratio; });
  std::vector<bool> taken(source.points.size());
  std::vector<Lookalike> distinct;
  for (const std::size_t i : order) {
    if (all[i].ratio > kDistinct || distinct.size() == kMost) break;
    if (!taken[chosen[i]]) distinct.push_back(all[i]);
    taken[chosen[i]] = true;
  }
  return distinct;
}

struct Support {
  Sheet sheet;
  std::vector<std::size_t> members;
};

// One pair of keypoints gives a similarity. Those that roughly agree with it give a better map, and
// so on.
Support support_from(const Lookalike& seed, std::span<const Lookalike> all, bool mirrored) {
  const auto frame = [](Point way, double hand) {
    return Matrix2{way.x, -hand * way.y, way.y, hand * way.x};
  };
  Support support{Sheet(affine_through(seed.target.place, seed.source.place,
                                       frame(seed.source.way, mirrored ? -1 : 1) *
                                           inverse(frame(seed.target.way, 1)))),
                  {}};
  // How far a keypoint may be from its place, for each pixel of its distance from the seed.
  for (const double slack : {0.4, 0.15, 0.08, 0.04, 0.02}) {
    const Matrix2 slope = support.sheet.slope_at(seed.target.place);
    // Gradients turn with the inverse's transpose.
    const Matrix2 of_gradients = inverse({slope.xx, slope.yx, slope.xy, slope.yy});
    const double scale = std::sqrt(std::abs(determinant(slope)));
    std::vector<Match> matches;
    support.members.clear();
    for (std::size_t i = 0; i < all.size(); ++i) {
      const Keypoint& source = all[i].source;
      const Point way = scale * scale * (of_gradients * all[i].target.way);
      const double sizes = length(way) / length(source.way);
      if (!(dot(way, source.way) > 0.8 * length(way) * length(source.way) && sizes > 0.55 &&
            sizes < 1.8))
        continue;
      const double room =
          slack * distance(source.place, seed.source.place) + 1.5 * length(source.way);
      if (!(distance(support.sheet(all[i].target.place), source.place) < room)) continue;
      support.members.push_back(i);
      matches.push_back({all[i].target.place, source.place, 1 / room});
    }
    const std::optional<Sheet> better = flat_sheet(matches, mirrored, slack < 0.1);
    if (!better) return {};
    support.sheet = *better;
  }
  return support;
}

}  // namespace

std::vector<Guess> guesses_from(const Keypoints& source, const Keypoints& target, bool mirrored,
                                bool inverted, int threads) {
  constexpr std::size_t kSeeds = 150;
  constexpr std::size_t kFewestMembers = 6;
  constexpr std::size_t kMostGuesses = 3;
  if (std::min(source.points.size(), target.points.size()) < kFewestMembers) return {};
  const std::vector<Lookalike> all = lookalikes_of(source, target, mirrored, inverted, threads);
  std::vector<int> times_used(all.size());
  std::vector<Support> supports;
  for (std::size_t i = 0; i < std::min(kSeeds, all.size()); ++i) {
    if (times_used[i] >= 2) continue;
    supports.push_back(support_from(all[i], all, mirrored));
    for (const std::size_t member : supports.back().members) ++times_used[member];
  }
  std::ranges::stable_sort(supports, std::greater(),
                           [](const Support& s) { return s.members.size(); });
  std::vector<bool> taken(all.size());
  std::vector<Guess> guesses;
  for (const Support& support : supports) {
    const auto fresh = static_cast<std::size_t>(
        std::ranges::count_if(support.members, [&](std::size_t i) { return !taken[i]; }));
    if (fresh < kFewestMembers || 2 * fresh < support.members.size()) continue;
    for (const std::size_t member : support.members) taken[member] = true;
    if (guesses.size() < kMostGuesses) guesses.push_back({support.sheet, inverted ? -0.5 : 0.5});
  }
  return guesses;
}

}  // namespace rubbersheet::pictures
