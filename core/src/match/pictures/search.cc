#include "match/pictures/search.h"

#include "base/parallel.h"
#include "base/quantile.h"
#include "fit/constraints/flat_fit.h"
#include "match/pictures/consensus.h"
#include "match/pictures/poses.h"
#include "match/pictures/rivals.h"

namespace rubbersheet::pictures {
namespace {

// The cells across the overlap at which a guess is improved in turn. The last one judges it.
constexpr std::array<double, 5> kStages{64, 90, 128, 180, 256};

// A standing that takes most blocks to agree.
constexpr double kMostAgree = 2;

class Search {
 public:
  Search(const Scene& source, const Scene& target, const Execution& execution)
      : source_(source),
        target_(target),
        pictures_{source.pyramid, target.pyramid},
        execution_(execution) {}

  /// Only then is it safe to stop looking: what two pictures merely share, such as a frame or a
  /// caption, does not make most blocks agree.
  bool is_settled() const {
    return !judged_.empty() && judged_[0].evidence > 1.5 * kBeyondDoubt &&
           judged_[0].standing > kMostAgree;
  }

  bool is_sure() const { return !judged_.empty() && judged_[0].evidence > kBeyondDoubt; }

  void try_as_they_lie() {
    const Box& source = pictures_.source.frame();
    const Box& target = pictures_.target.frame();
    const double scale = side_of(source) / side_of(target);
    tighten({{Sheet(affine_through(target.centre(), source.centre(), {scale, 0, 0, scale}))}}, 0);
  }

  void try_keypoints(bool many) {
    parallel_for(2, execution_.threads,
                 [&](std::size_t side, int) { (side == 0 ? source_ : target_).keypoints(many); });
    for (int kind = 0; kind < 4 && !is_settled(); ++kind) {
      tighten(guesses_from(source_.keypoints(many), target_.keypoints(many), kind % 2 != 0,
                           kind >= 2, execution_.threads),
              1);
    }
  }

  void try_every_pose(double share) { tighten(search_poses(pictures_, share, 24, execution_), 0); }

  void try_known(std::span<const Match> known) {
    std::vector<Guess> guesses;
    const bool flat = spread_of(known, &Match::from).minor < 1;
    for (const bool mirrored : {false, true}) {
      if (!flat && mirrored != (determinant(fit_affine(known).linear) < 0)) continue;
      guesses.push_back({Sheet(solve_similarity(known, mirrored).map())});
      if (!flat) guesses.push_back({Sheet(fit_affine(known))});
      if (const auto through = sheet_through(known, mirrored)) guesses.push_back({*through});
    }
    // The coarse stages reach furthest, but a fine pattern leads them astray.
    for (const std::size_t first : {0, 2, 4}) tighten(guesses, first, true);
    keep_near(known);
  }

  /// The user's pairs are rough, but not wrong.
  void keep_near(std::span<const Match> known) {
    std::erase_if(judged_, [&](const Alignment& alignment) {
      std::vector<double> misses;
      for (const Match& match : known)
        misses.push_back(distance(alignment.guess.sheet(match.from), match.to));
      return !(quantile(misses, 0.5) < 0.1 * side_of(pictures_.source.frame()));
    });
  }

  std::optional<Found> result(bool with_rivals) {
    constexpr double kNearlyAsWell = 0.8;
    if (judged_.empty()) return std::nullopt;
    Found found{judged_[0]};
    if (!with_rivals || found.best.evidence < kBelievable) return found;
    for (const double cells : {96, 256, 700}) {
      if (const auto rival = shifted_rival(pictures_, found.best.guess, cells))
        tighten({*rival}, 3);
    }
    found.best = judged_[0];
    if (const auto rival = symmetric_rival(pictures_, found.best.guess, execution_.threads)) {
      tighten({*rival}, 2);
      // Noise must not turn a symmetric picture over.
      constexpr double kClearLead = 0.02;
      for (const Alignment& other : judged_) {
        if (other.evidence > kNearlyAsWell * judged_[0].evidence &&
            other.likeness > found.best.likeness + kClearLead)
          found.best = other;
      }
    }
    found.ambiguous = std::ranges::any_of(judged_, [&](const Alignment& other) {
      return (other.evidence > 0.6 * found.best.evidence ||
              other.standing > kNearlyAsWell * found.best.standing) &&
             other.likeness > kNearlyAsWell * found.best.likeness && differ(found.best, other);
    });
    return found;
  }

 private:
  static bool differ(const Alignment& a, const Alignment& b) {
    std::vector<double> gaps;
    for (const Match& match : a.matches)
      gaps.push_back(distance(b.guess.sheet(match.from), match.to));
    const double scale =
        std::sqrt(std::abs(determinant(a.guess.sheet.slope_at(a.matches[0].from))));
    return quantile(gaps, 0.2) > 2 * a.step * scale;
  }

  // Takes the guesses through the stages. Unless `patient`, it drops the worse ones on the way.
  void tighten(std::vector<Guess> guesses, std::size_t first, bool patient = false) {
    // Each stage has this standing to show for a guess that is right.
    constexpr double kHopeless = 0.2;
    std::vector<Alignment> alive;
    for (std::size_t stage = first; stage < kStages.size() && !guesses.empty(); ++stage) {
      execution_.checkpoint(static_cast<double>(stage) / kStages.size());
      std::vector<std::optional<Alignment>> results(guesses.size());
      const int threads = guesses.size() == 1 ? execution_.threads : 1;
      parallel_for(guesses.size(), execution_.threads, [&](std::size_t i, int) {
        results[i] = improve(pictures_, guesses[i], kStages[stage], threads);
      });
      alive.clear();
      for (std::optional<Alignment>& result : results) {
        if (result && (patient || stage == first || result->standing > kHopeless))
          alive.push_back(std::move(*result));
      }
      sort_best_first(alive);
      guesses.clear();
      const std::size_t kept =
          patient || stage == first ? alive.size() : std::max<std::size_t>(4, alive.size() / 2);
      // A lone guess that is plainly right, and hardly moved, needs no small steps.
      if (alive.size() == 1 && alive[0].standing > kMostAgree && alive[0].moved < 1 &&
          stage + 2 < kStages.size())
        ++stage;
      for (const Alignment& one : std::span(alive).first(std::min(kept, alive.size())))
        guesses.push_back(one.guess);
    }
    std::erase_if(alive, [](const Alignment& one) { return one.matches.size() < kFewestBlocks; });
    std::ranges::move(alive, std::back_inserter(judged_));
    sort_best_first(judged_);
  }

  static void sort_best_first(std::vector<Alignment>& all) {
    std::ranges::stable_sort(all, std::greater(), &Alignment::evidence);
  }

  const Scene& source_;
  const Scene& target_;
  PicturePair pictures_;
  const Execution& execution_;
  /// The best first.
  std::vector<Alignment> judged_;
};

}  // namespace

const Keypoints& Scene::keypoints(bool many) const {
  const std::size_t which = many ? 1 : 0;
  std::call_once(found_[which], [&] {
    keypoints_[which] =
        many ? find_keypoints(pyramid, 1000, 4000) : find_keypoints(pyramid, 480, 900);
  });
  return keypoints_[which];
}

std::optional<Found> search(const Scene& source, const Scene& target, std::span<const Match> known,
                            const Execution& execution) {
  Search search(source, target, execution);
  if (!known.empty()) {
    search.try_known(known);
    if (!search.is_sure()) {
      search.try_keypoints(false);
      search.try_every_pose(1);
      search.keep_near(known);
    }
    return search.result(false);
  }
  search.try_as_they_lie();
  if (!search.is_settled()) search.try_keypoints(false);
  if (!search.is_settled()) search.try_every_pose(1);
  if (!search.is_sure()) search.try_every_pose(0.5);
  if (!search.is_sure()) search.try_keypoints(true);
  return search.result(true);
}

}  // namespace rubbersheet::pictures
