// The public functions that find pairs, and the choice between the two matchers. With the automatic
// subject, the likelier matcher runs first, and the other one runs if that fails or leaves doubt.
#include "rubbersheet/match.h"

#include "base/minimise.h"
#include "base/numbers.h"
#include "fit/constraints/from_pairs.h"
#include "maps/map.h"
#include "match/features.h"
#include "match/kept_pairs.h"
#include "match/pictures/blocks.h"
#include "match/stars/match_stars.h"

namespace rubbersheet {
namespace {

// Star pairs that cover this much of the overlap need no warning. Stars seldom reach into the
// corners, so the coverage is rarely complete.
constexpr double kGoodCoverage = 0.7;

// True if most pairs move by more than `reach` pixels.
bool has_moved(const Matching& matching, double reach = kGroundSway) {
  const auto is_far = [&](const Pair& pair) { return distance(pair.source, pair.target) > reach; };
  return 2 * std::ranges::count_if(matching.pairs, is_far) > std::ssize(matching.pairs);
}

// True if a match has no notices, and covers more of the overlap than a foreground would.
bool covers_nearly_all(const Matching& picture) {
  constexpr double kNearlyAll = 0.85;
  return picture.notices.empty() && picture.coverage > kNearlyAll;
}

// Runs the matchers on one pair of pictures. An error in a Result means that they do not match.
struct SubjectChooser {
  const Features::State& source;
  const Features::State& target;
  std::span<const Match> known;
  const Execution& execution;

  Result<Matching> as_pictures() const {
    execution.checkpoint(0);
    return attempt([&] {
      return match_pictures(source.scene(execution.threads), target.scene(execution.threads), known,
                            execution);
    });
  }

  Result<Matching> as_stars() const {
    execution.checkpoint(0);
    return attempt([&] {
      Matching matching = match_stars(source.sky(execution), target.sky(execution), execution);
      // If the star matcher has already warned, its notice says more than this one.
      if (matching.coverage < kGoodCoverage && matching.notices.empty())
        add_notice(matching, notice_codes::kExtrapolated,
                   message("Much of the overlap has no pairs. There the alignment is a guess."));
      return matching;
    });
  }

  bool show_isolated_stars() const { return source.stars.isolated && target.stars.isolated; }

  // A photograph's highlights can match as stars, but only in a part of it, or by chance. So if the
  // stars cover little, this tries the picture matcher, and prefers its result where that is safe.
  Matching with_better_coverage(const Matching& stars) const {
    // Trees and the ground often hide half of a real sky.
    constexpr double kUsualCoverage = 0.5;
    if (stars.coverage >= (show_isolated_stars() ? kUsualCoverage : kGoodCoverage)) return stars;
    const Result<Matching> picture = as_pictures();
    if (!picture || !covers_nearly_all(*picture)) return stars;
    // If the picture matcher disagrees with the stars, it may have followed the ground or the
    // clouds.
    const double residual =
        quantile(residuals_against(matches_from(stars.pairs, {}), *picture), 0.5);
    // The disagreement, in pixels, that a bend between neighbouring pairs can explain.
    constexpr double kBetweenPairs = 1;
    const bool agrees =
        residual < 2 * stars.error ||
        (has_moved(*picture) && (residual < kBetweenPairs || !show_isolated_stars()));
    return agrees ? *picture : stars;
  }

  Result<Matching> stars_first() const {
    const Result<Matching> stars = as_stars();
    if (stars) return with_better_coverage(*stars);
    // The pictures may only have looked like star fields. But two real skies can match as pictures
    // by their ground and their hot pixels, so that match is accepted only if it has no notices and
    // something moved.
    Result<Matching> picture = as_pictures();
    const bool both = source.stars.dominant && target.stars.dominant;
    if (!picture) return both ? stars : picture;
    if (!known.empty() || (picture->notices.empty() && (!both || has_moved(*picture))) ||
        (covers_nearly_all(*picture) && has_moved(*picture, kHotPixelJitter)))
      return picture;
    return Error{
        .message = message("{0} If they are not star fields, set the subject to “picture”.",
                           stars.error().message),
        .code = stars.error().code};
  }

  // If the pictures match without moving, or not at all, a few stars may still have moved above a
  // large foreground.
  Result<Matching> pictures_first() const {
    Result<Matching> picture = as_pictures();
    if (!known.empty() || !show_isolated_stars() || (picture && has_moved(*picture)))
      return picture;
    Result<Matching> stars = as_stars();
    if (!stars || !has_moved(*stars)) return picture;
    if (!picture) return stars;
    add_notice(
        *picture, notice_codes::kAmbiguousMatch,
        message("The pairs follow what stood still, but bright points have moved. To align those, "
                "set the subject to “stars”."));
    return picture;
  }
};

// `known` guides the picture matcher, and may be empty.
Matching match_by_subject(const Features::State& source, const Features::State& target,
                          std::span<const Match> known, const Execution& execution) {
  const auto either_is = [&](Subject subject) {
    return source.subject == subject || target.subject == subject;
  };
  const SubjectChooser chooser{source, target, known, execution};
  const bool starry = source.stars.dominant || target.stars.dominant;
  if (either_is(Subject::stars)) return unwrap(chooser.as_stars());
  if (either_is(Subject::picture)) return unwrap(chooser.as_pictures());
  return unwrap(starry ? chooser.stars_first() : chooser.pictures_first());
}

// The public functions that call this have no way to report an error. If the search fails, even for
// lack of memory, they return the warp's own prediction, marked as not seen.
std::optional<Twin> correspondence_of(const Features& own, const Features& other,
                                      const PlaneMap& map, Point position) {
  if (!is_finite(map(position))) return std::nullopt;
  const Result<std::optional<Point>> seen = guarded([&] {
    return pictures::find_correspondence(own.state().scene(0).pyramid,
                                         other.state().scene(0).pyramid, map, position);
  });
  if (!seen || !*seen) return Twin{map(position)};
  return Twin{**seen, true};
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
    const Execution execution{context.threads, context.progress};
    const std::vector<Match> given = matches_from(known, {});
    // One pair says too little to guide the search.
    std::vector<Match> unweighted = given.size() >= 2 ? given : std::vector<Match>();
    for (Match& match : unweighted) match.weight = 1;
    Matching matching = match_by_subject(source.state(), target.state(), unweighted, execution);
    execution.checkpoint(1);
    weigh_against_known(given, matching);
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
  return correspondence_of(
      target, source, [&](Point p) { return warp.to_source(p).value_or(kNowhere); }, in_target);
}

std::optional<Twin> twin_in_target(const Features& source, const Features& target, const Warp& warp,
                                   Point in_source) {
  return correspondence_of(
      source, target, [&](Point p) { return warp.to_target(p).value_or(kNowhere); }, in_source);
}

std::string summary_of(const Matching& matching) {
  return counted("{0} pair, with a median error of {1} px, covers {2}% of the overlap.",
                 "{0} pairs, with a median error of {1} px, cover {2}% of the overlap.",
                 matching.pairs.size(), rounded_text(matching.error, 2),
                 std::lround(100 * matching.coverage));
}

}  // namespace rubbersheet
