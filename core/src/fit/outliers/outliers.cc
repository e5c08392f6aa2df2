#include "fit/outliers/outliers.h"

#include "fit/constraints/from_pairs.h"

namespace rubbersheet {
namespace {

std::string describe_rejected(std::span<const Match> rejected) {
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

// Compares the matches that `among` marks with their neighbours among those, and sets their entries
// of `inliers`. Returns false if they are too few.
bool test_locally(std::span<const Match> matches, const std::vector<bool>& among, double distance,
                  double leniency, const Execution& execution, std::vector<bool>& inliers) {
  std::vector<Match> tested;
  for (std::size_t i = 0; i < matches.size(); ++i) {
    if (among[i]) tested.push_back(matches[i]);
  }
  const std::vector<bool> results = local_inliers(tested, distance, execution, leniency);
  for (std::size_t i = 0, k = 0; i < matches.size() && !results.empty(); ++i) {
    if (among[i]) inliers[i] = results[k++];
  }
  return !results.empty();
}

std::vector<bool> find_inliers(std::span<const Match> matches, const Options& options,
                               const Execution& execution) {
  const Consensus consensus =
      options.mirror ? Consensus::mirrored_similarity : row_of(options.model).consensus;
  if (consensus == Consensus::neighbours) {
    // Border pins agree perfectly with each other, which would make every real pair look noisy.
    std::vector<bool> free;
    for (const Match& match : matches) free.push_back(!match.exact());
    std::vector<bool> inliers(matches.size(), true);
    return test_locally(matches, free, options.outlier_distance, 1, execution, inliers)
               ? inliers
               : std::vector<bool>{};
  }
  std::vector<bool> inliers =
      ransac_inliers(matches, consensus, options.outlier_distance, execution);
  if (!inliers.empty() &&
      (consensus == Consensus::epipolar || consensus == Consensus::affine_epipolar)) {
    // A match that is wrong along its epipolar line has passed RANSAC, and would put a spike in the
    // surface. Real scenes have steps in depth, so only one that is far out of line is rejected.
    constexpr double kLeniency = 4;
    test_locally(matches, std::vector(inliers), options.outlier_distance, kLeniency, execution,
                 inliers);
  }
  return inliers;
}

}  // namespace

OutlierSplit reject_outliers(std::span<const Match> matches, const Options& options,
                             const Execution& execution) {
  // Copies of a pair are no evidence for it.
  const MergedMatches merged = merge_duplicates(matches);
  const std::vector<bool> inliers = find_inliers(merged.matches, options, execution);
  OutlierSplit split;
  for (std::size_t i = 0; i < matches.size(); ++i) {
    const bool keep = inliers.empty() || inliers[merged.index_of[i]] || matches[i].exact();
    (keep ? split.kept : split.rejected).push_back(matches[i]);
  }
  if (!split.rejected.empty())
    split.notices.push_back({notice_codes::kOutliers, describe_rejected(split.rejected)});
  if (inliers.empty() && !matches.empty()) {
    split.notices.push_back({notice_codes::kTooFewPairs,
                             message("Too few pairs agree with each other to tell which are "
                                     "outliers, so none was rejected.")});
  }
  return split;
}

}  // namespace rubbersheet
