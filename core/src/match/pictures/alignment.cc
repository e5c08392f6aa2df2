#include "match/pictures/alignment.h"

#include "base/quantile.h"
#include "match/pictures/evidence.h"
#include "match/pictures/survey.h"

namespace rubbersheet::pictures {
namespace {

void judge_survey(const Survey& survey, Alignment& result) {
  // A picture with fewer cells is judged on the details to which its sheet was fitted. Chance then
  // gains up to so much evidence, but does not make the pictures look alike.
  constexpr double kAmpleCells = 250;
  constexpr double kGainByFitting = 4;
  const auto count = static_cast<double>(survey.blocks.size());
  double of_shades = 0;
  for (const BlockMatch& block : survey.blocks) {
    result.tried.push_back(block.place);
    result.standing += standing_of(block) / count;
    result.likeness += block.of_edges / count;
    of_shades += block.of_shades / count;
  }
  result.guess.polarity = std::clamp(of_shades / std::max(result.likeness, 0.1), -1.0, 1.0);
  // Blocks that overlap count as fewer.
  result.evidence =
      standing_beyond_lines(survey.blocks) * std::sqrt(count) * std::min(1.0, survey.spacing);
  const double gain = kGainByFitting * (1 - result.likeness) *
                      std::clamp(2 * (1 - result.cells / kAmpleCells), 0.0, 1.0);
  result.evidence -= gain;
}

}  // namespace

std::optional<Alignment> improve(const PicturePair& pictures, const Guess& guess, double cells,
                                 int threads) {
  // With less, a block's twin is as likely to be elsewhere.
  constexpr double kLeastLead = 0.01;
  constexpr double kLeastTrust = 0.2;
  // Below this, blocks are too large to show a bend.
  constexpr double kFewestCellsToBend = 100;
  constexpr std::size_t kMostWaves = 144;
  const Overlap overlap(pictures, guess.sheet);
  if (overlap.places.empty()) return std::nullopt;
  Alignment result{guess, std::max(overlap.finest, overlap.side / cells)};
  result.cells = overlap.side / result.step;
  const Survey survey =
      survey_blocks(pictures, guess.sheet, overlap, result.step, guess.polarity, threads);
  if (survey.blocks.size() < kFewestBlocks) return std::nullopt;
  judge_survey(survey, result);

  const std::vector<bool> agreeing = in_agreeing_parts(survey.blocks);
  std::vector<Match> matches;
  for (std::size_t i = 0; i < survey.blocks.size(); ++i) {
    const BlockMatch& block = survey.blocks[i];
    const Point source = guess.sheet(block.twin);
    if (block.lead > kLeastLead && is_finite(source))
      matches.push_back({block.place, source, block.weight(), static_cast<int>(i)});
  }
  const double cell = result.step * overlap.scale;
  const std::size_t waves =
      result.cells < kFewestCellsToBend ? 0 : std::min(kMostWaves, survey.blocks.size() / 3);
  const std::optional<SheetFit> fit =
      refit_sheet(guess.sheet, matches, overlap.box, static_cast<int>(waves), cell);
  if (!fit || matches.size() < kFewestBlocks) return std::nullopt;
  result.guess.sheet = fit->sheet;
  result.miss = fit->miss;
  std::vector<double> moves;
  for (std::size_t i = 0; i < matches.size(); ++i) {
    const Match& match = matches[i];
    moves.push_back(distance(fit->sheet(match.from), guess.sheet(match.from)) / cell);
    if (fit->trust[i] > kLeastTrust && agreeing[match.number])
      result.matches.push_back({match.from, match.to, match.weight * fit->trust[i]});
  }
  result.moved = quantile(moves, 0.95);
  return result;
}

}  // namespace rubbersheet::pictures
