#include "rubbersheet/match.h"

#include "fit/matches/from_pairs.h"
#include "match/features.h"
#include "match/pictures/scenes.h"
#include "match/pictures/twin.h"
#include "match/stars/skies.h"
#include "support/minimise.h"

namespace rubbersheet {
namespace {

Matching match_pictures(const Features::State& source, const Features::State& target, std::span<const Match> known, const Execution& execution) {
  return match_scenes(*source.scene(execution.threads), *target.scene(execution.threads), known, execution);
}

Matching match_either(const Features::State& source, const Features::State& target, std::span<const Match> known, const Execution& execution) {
  if (source.sky && target.sky) return match_skies(*source.sky, *target.sky, execution);
  return match_pictures(source, target, known, execution);
}

std::optional<Twin> twin_of(const Features& own, const Features& other, const pictures::PlaneMap& map, Point place) {
  if (!is_finite(map(place))) return std::nullopt;
  const pictures::Scene* here = own.state().scene(0);
  const pictures::Scene* there = other.state().scene(0);
  const std::optional<Point> seen = here != nullptr && there != nullptr ? twin_near(here->pyramid, there->pyramid, map, place) : std::nullopt;
  return Twin{seen.value_or(map(place)), seen.has_value()};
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

Result<Matching> find_pairs(const Features& source, const Features& target, const FitContext& context) {
  return find_more_pairs(source, target, {}, context);
}

Result<Matching> find_more_pairs(const Features& source, const Features& target, std::span<const Pair> known, const FitContext& context) {
  return guarded([&] {
    std::vector<Match> leads = matches_from(known, {});
    for (Match& lead : leads) lead.weight = 1;
    if (leads.size() < 2) leads.clear();
    Matching matching = match_either(source.state(), target.state(), leads, {context.threads, context.progress});
    matching.pairs.insert(matching.pairs.begin(), known.begin(), known.end());
    return matching;
  });
}

std::optional<Twin> twin_in_source(const Features& source, const Features& target, const Warp& warp, Point in_target) {
  return twin_of(target, source, [&](Point p) { return warp.to_source(p).value_or(kNowhere); }, in_target);
}

std::optional<Twin> twin_in_target(const Features& source, const Features& target, const Warp& warp, Point in_source) {
  return twin_of(source, target, [&](Point p) { return warp.to_target(p).value_or(kNowhere); }, in_source);
}

std::string summary_of(const Matching& matching) {
  return counted("{0} pair, with a median error of {1} px, covers {2}% of the overlap.",
                 "{0} pairs, with a median error of {1} px, cover {2}% of the overlap.",
                 matching.pairs.size(), rounded_text(matching.error, 2),
                 std::lround(100 * matching.coverage));
}

}  // namespace rubbersheet
