#include "rubbersheet/match.h"

#include "base/minimise.h"
#include "fit/constraints/from_pairs.h"
#include "maps/map.h"
#include "match/kept.h"
#include "match/pictures/twin.h"
#include "match/subject.h"

namespace rubbersheet {
namespace {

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
    const std::vector<Match> given = matches_from(known, {});
    std::vector<Match> leads = given;
    for (Match& lead : leads) lead.weight = 1;
    Matching matching = match_by_subject(source.state(), target.state(),
                                         leads.size() >= 2 ? leads : std::vector<Match>(),
                                         {context.threads, context.progress});
    set_beside(given, matching);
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
