#include "fit/outliers/outliers.h"

#include "fit/constraints/duplicates.h"

namespace rubbersheet {
namespace {

std::string rejection_notice(std::span<const Match> rejected) {
  constexpr std::size_t kMostListed = 40;
  std::string numbers;
  for (const Match& match : rejected.first(std::min(kMostListed, rejected.size()))) {
    numbers += (numbers.empty() ? "" : ", ") + std::to_string(match.number);
  }
  if (rejected.size() > kMostListed)
    numbers += message(", and others that “rubbersheet check” lists");
  return counted("{0} pair was rejected as an outlier: {1}.",
                 "{0} pairs were rejected as outliers: {1}.", rejected.size(), numbers);
}

// Puts to the vote those of `matches` that are `among` it, and leaves the others' verdicts alone.
// False if they are too few.
bool vote_among(std::span<const Match> matches, const std::vector<bool>& among, double distance,
                double leniency, const Execution& execution, std::vector<bool>& agrees) {
  std::vector<Match> voters;
  for (std::size_t i = 0; i < matches.size(); ++i) {
    if (among[i]) voters.push_back(matches[i]);
  }
  const std::vector<bool> verdicts = agree_with_neighbours(voters, distance, execution, leniency);
  for (std::size_t i = 0, k = 0; i < matches.size() && !verdicts.empty(); ++i) {
    if (among[i]) agrees[i] = verdicts[k++];
  }
  return !verdicts.empty();
}

std::vector<bool> agreement(std::span<const Match> matches, const Options& options,
                            const Execution& execution) {
  const Consensus consensus =
      options.mirror ? Consensus::mirrored_similarity : row_of(options.model).consensus;
  if (consensus == Consensus::neighbours) {
    // Border pins agree perfectly with each other, which would make every real pair look noisy.
    std::vector<bool> free;
    for (const Match& match : matches) free.push_back(!match.exact());
    std::vector<bool> agrees(matches.size(), true);
    return vote_among(matches, free, options.outlier_distance, 1, execution, agrees)
               ? agrees
               : std::vector<bool>{};
  }
  std::vector<bool> agrees =
      agree_with_model(matches, consensus, options.outlier_distance, execution);
  if (!agrees.empty() &&
      (consensus == Consensus::epipolar || consensus == Consensus::affine_epipolar)) {
    // A match that is wrong along its epipolar line has passed, and would put a spike in the
    // surface. Real scenes have steps in depth, so only one that is far out of line goes.
    constexpr double kLeniency = 4;
    vote_among(matches, std::vector(agrees), options.outlier_distance, kLeniency, execution,
               agrees);
  }
  return agrees;
}

}  // namespace

Screened reject_outliers(std::span<const Match> matches, const Options& options,
                         const Execution& execution) {
  // Copies of a pair are no evidence for it.
  const MergedMatches merged = merge_duplicates(matches);
  const std::vector<bool> agrees = agreement(merged.matches, options, execution);
  Screened screened;
  for (std::size_t i = 0; i < matches.size(); ++i) {
    const bool keep = agrees.empty() || agrees[merged.owners[i]] || matches[i].exact();
    (keep ? screened.kept : screened.rejected).push_back(matches[i]);
  }
  if (!screened.rejected.empty())
    screened.notices.push_back({notice_code::kOutliers, rejection_notice(screened.rejected)});
  if (agrees.empty() && !matches.empty()) {
    screened.notices.push_back(
        {notice_code::kTooFewPairs, message("Too few pairs agree with each other to tell which are "
                                            "outliers, so none was rejected.")});
  }
  return screened;
}

}  // namespace rubbersheet
