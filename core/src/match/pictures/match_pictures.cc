#include "match/pictures/match_pictures.h"

#include "base/numbers.h"
#include "base/parallel.h"
#include "fit/constraints/flat_fit.h"
#include "match/coverage.h"
#include "match/pictures/fourier_search.h"

namespace rubbersheet::pictures {
namespace {

// Thresholds on Alignment::significance. Chance does not reach the first, and a match below it is
// refused. A match below the second gets a notice that it is weak.
constexpr double kLeastSignificance = 7;
constexpr double kStrongSignificance = 9;

struct SearchResult {
  Alignment best;
  /// True if another alignment fits nearly as well.
  bool ambiguous = false;
};

// The resolutions, in cells across the overlap, at which a hypothesis is improved in turn. The last
// one gives its significance.
constexpr std::array<double, 5> kStages{64, 90, 128, 180, 256};

// The mean z-score exceeds this only if most blocks agree.
constexpr double kMajorityZScore = 2;

class HypothesisSearch {
 public:
  HypothesisSearch(const Scene& source, const Scene& target, const Execution& execution)
      : source_(source),
        target_(target),
        pictures_{source.pyramid, target.pyramid},
        execution_(execution) {}

  /// True if it is safe to stop searching. Significance alone is not enough, because a shared frame
  /// or caption gives that too. It does not make most blocks agree.
  bool is_conclusive() const {
    return !verified_.empty() && verified_[0].significance > 1.5 * kStrongSignificance &&
           verified_[0].z_score > kMajorityZScore;
  }

  bool is_significant() const {
    return !verified_.empty() && verified_[0].significance > kStrongSignificance;
  }

  /// Tries the pictures as they lie, centred and scaled to the same area.
  void try_unrotated() {
    const Box& source = pictures_.source.bounds();
    const Box& target = pictures_.target.bounds();
    const double scale = mean_side(source) / mean_side(target);
    verify({{CosineHomography(
               affine_through(target.centre(), source.centre(), {scale, 0, 0, scale}))}},
           0);
  }

  void try_keypoints(bool many) {
    parallel_for(2, execution_.threads,
                 [&](std::size_t side, int) { (side == 0 ? source_ : target_).keypoints(many); });
    for (int kind = 0; kind < 4 && !is_conclusive(); ++kind) {
      verify(hypotheses_from_keypoints(source_.keypoints(many), target_.keypoints(many),
                                       kind % 2 != 0, kind >= 2, execution_.threads),
             1);
    }
  }

  void try_similarities(double share) {
    verify(search_similarities(pictures_, share, 24, execution_), 0);
  }

  void try_known(std::span<const Match> known) {
    std::vector<Hypothesis> hypotheses;
    const bool collinear = principal_axes(known, &Match::from).minor < 1;
    for (const bool mirrored : {false, true}) {
      if (!collinear && mirrored != (determinant(fit_affine(known).linear) < 0)) continue;
      hypotheses.push_back({CosineHomography(solve_similarity(known, mirrored).map())});
      if (!collinear) hypotheses.push_back({CosineHomography(fit_affine(known))});
      if (const auto through = fit_to_given(known, mirrored)) hypotheses.push_back({*through});
    }
    // The coarse stages converge from furthest away, but a fine pattern misleads them. So the
    // hypotheses start from three different stages.
    for (const std::size_t first : {0, 2, 4}) verify(hypotheses, first, true);
    keep_near(known);
  }

  /// Drops the alignments that are far from the user's pairs, which may be rough but are not wrong.
  void keep_near(std::span<const Match> known) {
    std::erase_if(verified_, [&](const Alignment& alignment) {
      std::vector<double> residuals;
      for (const Match& match : known)
        residuals.push_back(distance(alignment.hypothesis.map(match.from), match.to));
      return !(quantile(residuals, 0.5) < 0.1 * mean_side(pictures_.source.bounds()));
    });
  }

  /// Returns the best alignment. `with_alternatives` first tries it shifted, turned and mirrored.
  std::optional<SearchResult> result(bool with_alternatives) {
    constexpr double kNearlyAsWell = 0.8;
    if (verified_.empty()) return std::nullopt;
    SearchResult found{verified_[0]};
    if (!with_alternatives || found.best.significance < kLeastSignificance) return found;
    for (const double cells : {96, 256, 700}) {
      if (const auto alternative = shifted_alternative(pictures_, found.best.hypothesis, cells))
        verify({*alternative}, 3);
    }
    found.best = verified_[0];
    if (const auto alternative =
            symmetric_alternative(pictures_, found.best.hypothesis, execution_.threads)) {
      verify({*alternative}, 2);
      // An alternative must correlate better by this margin, so that noise cannot turn a symmetric
      // picture over.
      constexpr double kClearMargin = 0.02;
      for (const Alignment& other : verified_) {
        if (other.significance > kNearlyAsWell * verified_[0].significance &&
            other.correlation > found.best.correlation + kClearMargin)
          found.best = other;
      }
    }
    found.ambiguous = std::ranges::any_of(verified_, [&](const Alignment& other) {
      return (other.significance > 0.6 * found.best.significance ||
              other.z_score > kNearlyAsWell * found.best.z_score) &&
             other.correlation > kNearlyAsWell * found.best.correlation &&
             differ(found.best, other);
    });
    return found;
  }

 private:
  static bool differ(const Alignment& a, const Alignment& b) {
    std::vector<double> gaps;
    for (const Match& match : a.matches)
      gaps.push_back(distance(b.hypothesis.map(match.from), match.to));
    const double scale =
        std::sqrt(std::abs(determinant(a.hypothesis.map.jacobian_at(a.matches[0].from))));
    return quantile(gaps, 0.2) > 2 * a.step * scale;
  }

  // Improves the hypotheses at each stage from `first` on, and adds the survivors to `verified_`.
  // Unless `keep_all` is set, each later stage drops the worse half.
  void verify(std::vector<Hypothesis> hypotheses, std::size_t first, bool keep_all = false) {
    // The least mean z-score that a correct hypothesis reaches at each stage.
    constexpr double kLeastStageZScore = 0.2;
    std::vector<Alignment> alive;
    for (std::size_t stage = first; stage < kStages.size() && !hypotheses.empty(); ++stage) {
      execution_.checkpoint(static_cast<double>(stage) / kStages.size());
      std::vector<std::optional<Alignment>> results(hypotheses.size());
      const int threads = hypotheses.size() == 1 ? execution_.threads : 1;
      parallel_for(hypotheses.size(), execution_.threads, [&](std::size_t i, int) {
        results[i] = improve(pictures_, hypotheses[i], kStages[stage], threads);
      });
      alive.clear();
      for (std::optional<Alignment>& result : results) {
        if (result && (keep_all || stage == first || result->z_score > kLeastStageZScore))
          alive.push_back(std::move(*result));
      }
      sort_best_first(alive);
      hypotheses.clear();
      const std::size_t kept =
          keep_all || stage == first ? alive.size() : std::max<std::size_t>(4, alive.size() / 2);
      // A single hypothesis that is clearly right, and has hardly moved, can skip a stage.
      if (alive.size() == 1 && alive[0].z_score > kMajorityZScore && alive[0].update < 1 &&
          stage + 2 < kStages.size())
        ++stage;
      for (const Alignment& one : std::span(alive).first(std::min(kept, alive.size())))
        hypotheses.push_back(one.hypothesis);
    }
    std::erase_if(alive, [](const Alignment& one) { return one.matches.size() < kFewestBlocks; });
    std::ranges::move(alive, std::back_inserter(verified_));
    sort_best_first(verified_);
  }

  static void sort_best_first(std::vector<Alignment>& all) {
    std::ranges::stable_sort(all, std::greater(), &Alignment::significance);
  }

  const Scene& source_;
  const Scene& target_;
  PicturePair pictures_;
  const Execution& execution_;
  /// The alignments that passed all stages, the most significant first.
  std::vector<Alignment> verified_;
};

// Tries the sources of hypotheses from the cheapest on, and returns the best alignment, however
// poor. If there are `known` matches, it must agree with them.
std::optional<SearchResult> find_alignment(const Scene& source, const Scene& target,
                                           std::span<const Match> known,
                                           const Execution& execution) {
  HypothesisSearch search(source, target, execution);
  if (!known.empty()) {
    search.try_known(known);
    if (!search.is_significant()) {
      search.try_keypoints(false);
      search.try_similarities(1);
      search.keep_near(known);
    }
    return search.result(false);
  }
  search.try_unrotated();
  if (!search.is_conclusive()) search.try_keypoints(false);
  if (!search.is_conclusive()) search.try_similarities(1);
  if (!search.is_significant()) search.try_similarities(0.5);
  if (!search.is_significant()) search.try_keypoints(true);
  return search.result(true);
}

// Any two patterns with the same lattice match significantly in many ways. So an ambiguous match
// also needs a high correlation.
bool is_accepted(const SearchResult& found) {
  constexpr double kLeastCorrelation = 0.5;
  return found.ambiguous ? found.best.significance > kStrongSignificance &&
                               found.best.correlation > kLeastCorrelation
                         : found.best.significance > kLeastSignificance;
}

// How many of the matches to return. If one homography fits them to under a pixel, a sparser sample
// describes what bend there is. On a drawn bend of half a pixel, 160 pairs gave as accurate a warp
// as 400, and were fitted in a quarter of the time.
std::size_t pairs_needed(const Alignment& alignment, const Overlap& overlap) {
  constexpr std::size_t kIfNearlyFlat = 160;
  constexpr std::size_t kIfBent = 400;
  // The median residual of the homography, in pixels of the coarser picture.
  constexpr double kSlightBend = 0.8;
  const double pixel = overlap.finest * overlap.scale;
  const std::optional<RobustFit> flat =
      refit_robustly(alignment.hypothesis.map, alignment.matches, overlap.box, 0, pixel);
  return flat && flat->residual <= kSlightBend * pixel ? kIfNearlyFlat : kIfBent;
}

Matching matching_of(Alignment alignment, const Overlap& overlap) {
  const std::size_t most = pairs_needed(alignment, overlap);
  std::vector<Match>& matches = alignment.matches;
  std::ranges::stable_sort(matches, std::greater(), &Match::weight);
  const std::vector<Point> positions = side_of(matches, &Match::from);
  const double median_weight = matches[matches.size() / 2].weight;
  Matching matching;
  for (const std::size_t i : select_evenly(positions, most)) {
    matching.pairs.push_back({.source = matches[i].to,
                              .target = matches[i].from,
                              .weight = std::clamp(matches[i].weight / median_weight, 0.01, 10.0)});
  }
  matching.error = alignment.residual;
  matching.coverage = coverage_of(positions, overlap.positions);
  return matching;
}

}  // namespace

const Keypoints& Scene::keypoints(bool many) const {
  const std::size_t which = many ? 1 : 0;
  std::call_once(found_[which], [&] {
    keypoints_[which] =
        many ? find_keypoints(pyramid, 1000, 4000) : find_keypoints(pyramid, 480, 900);
  });
  return keypoints_[which];
}

Matching match_pictures(const Scene& source, const Scene& target, std::span<const Match> known,
                        const Execution& execution) {
  // The shortest side, in pixels, that has room for a few blocks.
  constexpr double kSmallest = 48;
  for (const Scene* scene : {&source, &target}) {
    const Point size = scene->pyramid.bounds().size();
    if (std::min(size.x, size.y) < kSmallest) {
      fail(error_codes::kNoMatch,
           message("A picture of {0} × {1} pixels is too small to match. Each side needs {2}.",
                   size.x, size.y, kSmallest));
    }
  }
  if (source.pyramid.is_blank())
    fail(error_codes::kNoMatch,
         message("The source is blank or not opaque, so there is nothing to match."));
  if (target.pyramid.is_blank())
    fail(error_codes::kNoMatch,
         message("The target is blank or not opaque, so there is nothing to match."));
  const PicturePair pictures{source.pyramid, target.pyramid};
  const std::optional<SearchResult> found = find_alignment(source, target, known, execution);
  if (!found || !is_accepted(*found)) {
    fail(error_codes::kNoMatch,
         known.empty()
             ? message("The pictures do not match: their details agree no better than by chance. "
                       "If they show the same thing, start from three rough pairs.")
             : message("The pictures do not match where the pairs that were given lead. Check "
                       "those, or add more."));
  }
  Alignment alignment = refined(pictures, found->best, execution);
  const Overlap overlap(pictures, alignment.hypothesis.map);
  if (overlap.positions.empty())
    fail(error_codes::kNoMatch,
         message("The pictures match only under a warp that is too wild to believe."));
  const double texture_coverage =
      coverage_of(side_of(alignment.matches, &Match::from), found->best.textured);
  Matching matching = matching_of(std::move(alignment), overlap);
  if (found->ambiguous)
    add_notice(
        matching, notice_codes::kAmbiguousMatch,
        message("The pictures match in more than one way, because their pattern repeats or is "
                "symmetric. Check the result, or start from three rough pairs."));
  if (found->best.significance < kStrongSignificance)
    add_notice(matching, notice_codes::kWeakMatch, message("The match is weak. Check the result."));
  // A plain sky or margin needs no pairs. But if texture has none, that part does not match.
  constexpr double kLeastTextureCoverage = 0.7;
  constexpr double kLeastCoverage = 0.4;
  if (texture_coverage < kLeastTextureCoverage || matching.coverage < kLeastCoverage)
    add_notice(matching, notice_codes::kExtrapolated,
               message("Only a part of the pictures matches. Elsewhere the alignment is a guess."));
  return matching;
}

}  // namespace rubbersheet::pictures
