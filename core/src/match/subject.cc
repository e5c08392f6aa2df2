#include "match/subject.h"

#include "base/quantile.h"
#include "fit/constraints/from_pairs.h"
#include "match/kept.h"
#include "match/pictures/scenes.h"
#include "match/stars/skies.h"
#include "match/stars/still.h"

namespace rubbersheet {
namespace {

// Stars seldom reach into the corners, so some of the overlap always lies beyond them.
constexpr double kGoodCoverage = 0.7;

bool has_moved(const Matching& matching, double reach = kGroundMove) {
  const auto is_far = [&](const Pair& pair) { return distance(pair.source, pair.target) > reach; };
  return 2 * std::ranges::count_if(matching.pairs, is_far) > std::ssize(matching.pairs);
}

// It covers more than the ground does, and leaves no doubt.
bool is_whole(const Matching& picture) {
  constexpr double kNearlyAll = 0.85;
  return picture.notices.empty() && picture.coverage > kNearlyAll;
}

struct Matchers {
  const Features::State& source;
  const Features::State& target;
  std::span<const Match> known;
  const Execution& execution;

  Result<Matching> as_pictures() const {
    execution.checkpoint(0);
    return guarded([&] {
      return match_scenes(source.scene(execution.threads), target.scene(execution.threads), known,
                          execution);
    });
  }

  Result<Matching> as_stars() const {
    execution.checkpoint(0);
    return guarded([&] {
      Matching matching = match_skies(source.sky(execution), target.sky(execution), execution);
      // A notice of the matcher's own already warns, and says more.
      if (matching.coverage < kGoodCoverage && matching.notices.empty())
        matching.notices.push_back(
            message("Much of the overlap has no pairs. There the alignment is a guess."));
      return matching;
    });
  }

  bool show_clear_stars() const { return source.stars.clearly && target.stars.clearly; }

  // A photograph's highlights match as stars do, but only here and there, or by chance.
  Matching widened(const Matching& stars) const {
    // Trees and ground often hide this much of a sky.
    constexpr double kUsualCoverage = 0.5;
    if (stars.coverage >= (show_clear_stars() ? kUsualCoverage : kGoodCoverage)) return stars;
    const Result<Matching> picture = as_pictures();
    if (!picture || !is_whole(*picture)) return stars;
    // Where it differs from the stars, it may have followed the ground or the clouds.
    const double miss = quantile(misses_of(matches_from(stars.pairs, {}), *picture), 0.5);
    // In pixels: what a bend puts between neighbouring pairs.
    constexpr double kBetweenPairs = 1;
    const bool agrees = miss < 2 * stars.error ||
                        (has_moved(*picture) && (miss < kBetweenPairs || !show_clear_stars()));
    return agrees ? *picture : stars;
  }

  Result<Matching> stars_first() const {
    const Result<Matching> stars = as_stars();
    if (stars) return widened(*stars);
    // They may only have looked like stars. But two skies match as pictures by their ground and
    // their hot pixels, so that is believed only if it is clear and something moved.
    Result<Matching> picture = as_pictures();
    const bool both = source.stars.mostly && target.stars.mostly;
    if (!picture) return both ? stars : picture;
    if (!known.empty() || (picture->notices.empty() && (!both || has_moved(*picture))) ||
        (is_whole(*picture) && has_moved(*picture, kHotPixelMove)))
      return picture;
    return Error{message("{0} If they are not star fields, set the subject to “picture”.",
                         stars.error().message)};
  }

  // A few stars can move above much ground, which does not.
  Result<Matching> pictures_first() const {
    Result<Matching> picture = as_pictures();
    if (!known.empty() || !show_clear_stars() || (picture && has_moved(*picture))) return picture;
    Result<Matching> stars = as_stars();
    if (!stars || !has_moved(*stars)) return picture;
    if (!picture) return stars;
    picture->notices.push_back(
        message("The pairs follow what stood still, but bright points have moved. To align those, "
                "set the subject to “stars”."));
    return picture;
  }
};

}  // namespace

Matching match_by_subject(const Features::State& source, const Features::State& target,
                          std::span<const Match> known, const Execution& execution) {
  const auto either_is = [&](Subject subject) {
    return source.subject == subject || target.subject == subject;
  };
  const Matchers matchers{source, target, known, execution};
  const bool starry = source.stars.mostly || target.stars.mostly;
  const Result<Matching> matching = either_is(Subject::stars)     ? matchers.as_stars()
                                    : either_is(Subject::picture) ? matchers.as_pictures()
                                    : starry                      ? matchers.stars_first()
                                                                  : matchers.pictures_first();
  // A search that was stopped must not pass for one that failed.
  execution.checkpoint(1);
  return unwrap(matching);
}

}  // namespace rubbersheet
