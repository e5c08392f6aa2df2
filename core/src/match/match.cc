#include "rubbersheet/match.h"

#include "fit/matches/from_pairs.h"
#include "match/features.h"
#include "match/kept.h"
#include "match/pictures/scenes.h"
#include "match/pictures/twin.h"
#include "match/stars/skies.h"
#include "match/stars/still.h"
#include "support/minimise.h"

namespace rubbersheet {
namespace {

using State = Features::State;

Matching match_as_pictures(const State& source, const State& target, std::span<const Match> known,
                           const Execution& execution) {
  return match_scenes(source.scene(execution.threads), target.scene(execution.threads), known,
                      execution);
}

Matching match_as_stars(const State& source, const State& target, const Execution& execution) {
  // Stars seldom reach into the corners, so some of the overlap always lies beyond them.
  constexpr double kGoodCoverage = 0.7;
  Matching matching = match_skies(source.sky(execution), target.sky(execution), execution);
  // A notice of the matcher's own already warns, and says more.
  if (matching.coverage < kGoodCoverage && matching.notices.empty())
    matching.notices.push_back(
        message("Much of the overlap has no pairs. There the alignment is a guess."));
  return matching;
}

Matching match_by_subject(const State& source, const State& target, std::span<const Match> known,
                          const Execution& execution) {
  const auto either_is = [&](Subject subject) {
    return source.subject == subject || target.subject == subject;
  };
  if (either_is(Subject::stars)) return match_as_stars(source, target, execution);
  if (either_is(Subject::picture) || !(source.starry || target.starry))
    return match_as_pictures(source, target, known, execution);
  const Result<Matching> stars = guarded([&] { return match_as_stars(source, target, execution); });
  if (stars) return *stars;
  execution.checkpoint(0);
  // They may only have looked like stars. But two skies match as pictures by their ground and their
  // hot pixels, so that is believed only if it is clear and something moved.
  const Result<Matching> picture =
      guarded([&] { return match_as_pictures(source, target, known, execution); });
  execution.checkpoint(1);
  const bool both = source.starry && target.starry;
  const auto has_moved = [](const Pair& pair) {
    return distance(pair.source, pair.target) > kGroundMove;
  };
  if (picture &&
      (!known.empty() ||
       (picture->notices.empty() && (!both || 2 * std::ranges::count_if(picture->pairs, has_moved) >
                                                  std::ssize(picture->pairs)))))
    return *picture;
  if (picture)
    fail(message("{0} If they are not star fields, set the subject to “picture”.",
                 stars.error().message));
  return unwrap(both ? stars : picture);
}

std::optional<Twin> twin_of(const Features& own, const Features& other,
                            const pictures::PlaneMap& map, Point place) {
  if (!is_finite(map(place))) return std::nullopt;
  const Result<std::optional<Point>> seen = guarded([&] {
    return twin_near(own.state().scene(0).pyramid, other.state().scene(0).pyramid, map, place);
  });
  if (!seen) return Twin{map(place)};
  const std::optional<Point>& twin = *seen;
  return twin ? Twin{*twin, true} : Twin{map(place)};
}

}  // namespace

std::span<const Choice> subjects() {
  static constexpr auto kSubjects = std::to_array<Choice>({
      {"auto", translatable("Automatic")},
      {"stars", translatable("Stars")},
      {"picture", translatable("Picture")},
  });
  return kSubjects;
}

Result<Matching> find_pairs(const Features& source, const Features& target,
                            const FitContext& context) {
  return find_more_pairs(source, target, {}, context);
}

Result<Matching> find_more_pairs(const Features& source, const Features& target,
                                 std::span<const Pair> known, const FitContext& context) {
  return guarded([&] {
    std::vector<Match> leads = matches_from(known, {});
    for (Match& lead : leads) lead.weight = 1;
    Matching matching = match_by_subject(source.state(), target.state(),
                                         leads.size() >= 2 ? leads : std::vector<Match>(),
                                         {context.threads, context.progress});
    set_beside(leads, matching);
    const auto rounded = [](Point p) {
      return Point{std::round(1000 * p.x) / 1000, std::round(1000 * p.y) / 1000};
    };
    for (Pair& pair : matching.pairs)
      pair = {.source = rounded(pair.source),
              .target = rounded(pair.target),
              .weight = to_three_digits(pair.weight)};
    return matching;
  });
}

std::optional<Twin> twin_in_source(const Features& source, const Features& target, const Warp& warp,
                                   Point in_target) {
  return twin_of(
      target, source, [&](Point p) { return warp.to_source(p).value_or(kNowhere); }, in_target);
}

std::optional<Twin> twin_in_target(const Features& source, const Features& target, const Warp& warp,
                                   Point in_source) {
  return twin_of(
      source, target, [&](Point p) { return warp.to_target(p).value_or(kNowhere); }, in_source);
}

std::string summary_of(const Matching& matching) {
  return counted("{0} pair, with a median error of {1} px, covers {2}% of the overlap.",
                 "{0} pairs, with a median error of {1} px, cover {2}% of the overlap.",
                 matching.pairs.size(), rounded_text(matching.error, 2),
                 std::lround(100 * matching.coverage));
}

}  // namespace rubbersheet
