// Finds how a picture was changed since its thumbnail was made. Explanations are gathered from the
// simplest (a flip or a resize of the whole) to the most elaborate (a crop with a scale), until one
// fits. Of those that fit about equally well, the one that takes the fewest editing steps is
// chosen.
#include <array>
#include <numbers>

#include "base/failure.h"
#include "match/thumbnail/comparison.h"
#include "rubbersheet/thumbnail.h"

namespace rubbersheet {
namespace {

constexpr std::array<Matrix2, 8> kOrientations{{{1, 0, 0, 1},
                                                {-1, 0, 0, 1},
                                                {1, 0, 0, -1},
                                                {-1, 0, 0, -1},
                                                {0, -1, 1, 0},
                                                {0, 1, -1, 0},
                                                {0, 1, 1, 0},
                                                {0, -1, -1, 0}}};

// The mismatch of identical pixels, that of the same picture resampled, and the largest that is
// accepted, which is about what painting over a third of a picture gives.
constexpr double kSamePixels = 2e-4;
constexpr double kResampled = 0.02;
constexpr double kLargestMismatch = 0.3;

struct Explanation {
  ScoredMove candidate;
  PictureChange change;
  /// What was estimated besides the shift. Empty if the two sizes alone gave the move.
  std::optional<Unknown> searched;
  /// The number of editing steps that the user would have had to take.
  int steps = 0;
};

class ChangeFinder {
 public:
  ChangeFinder(const Thumbnail& before, const SummedAreaTable& after)
      : before_(before.picture), after_(after), comparison_(before, after) {}

  PictureChange find() {
    if (!comparison_.has_detail() || after_.content().empty()) {
      if (before_ == after_.rect()) return {};
      fail(error_codes::kNoMatch, message("The picture has no detail to go by."));
    }
    try_whole_pictures();
    if (least_mismatch() > kSamePixels) try_boundaries();
    if (least_mismatch() > kResampled) try_angles();
    if (least_mismatch() > kResampled) try_scaled_boundaries();
    return choose();
  }

 private:
  // Flips, quarter turns and resizes that keep the whole picture.
  void try_whole_pictures() {
    for (const Matrix2& orientation : kOrientations) {
      const Rect turned = moved_rect(before_, {orientation});
      const Move stretch = stretch_onto(turned, after_.rect());
      consider(comparison_.evaluate({stretch.linear * orientation, stretch.shift}), std::nullopt);
    }
  }

  // Crops and enlarged canvases, with any flip or quarter turn.
  void try_boundaries() {
    std::vector<ScoredMove> candidates;
    for (const Matrix2& orientation : kOrientations)
      std::ranges::copy(comparison_.best_shifts(orientation, 0.5), std::back_inserter(candidates));
    refine_best(std::move(candidates), 16, Unknown::nothing);
  }

  // Rotations about the centre.
  void try_angles() {
    constexpr int kAngles = 180;
    std::vector<ScoredMove> candidates;
    for (int i = 0; i < kAngles; ++i) {
      const double angle = 2 * std::numbers::pi * (i + 0.5) / kAngles;
      const Matrix2 turn{std::cos(angle), -std::sin(angle), std::sin(angle), std::cos(angle)};
      candidates.push_back(comparison_.evaluate_coarsely(
          {turn, Box::of(after_.rect()).centre() - turn * Box::of(before_).centre()}));
    }
    refine_best(std::move(candidates), 3, Unknown::angle);
  }

  // Crops with a scale, from all of the old picture down to a third of its width, in steps of 6%.
  void try_scaled_boundaries() {
    constexpr int kScales = 20;
    for (const Matrix2& orientation : kOrientations) {
      std::vector<ScoredMove> candidates;
      const double whole = comparison_.scale_of_content(orientation);
      for (int i = 0; i < kScales; ++i) {
        const double scale = whole * std::pow(1.06, i);
        std::ranges::copy(comparison_.best_shifts(Matrix2{scale, 0, 0, scale} * orientation, 0),
                          std::back_inserter(candidates));
      }
      refine_best(std::move(candidates), 3, Unknown::scale);
      if (orientation == Matrix2{} && least_mismatch() <= kResampled) return;
    }
  }

  void refine_best(std::vector<ScoredMove> candidates, std::size_t most, Unknown unknown) {
    // A symmetric picture matches in many ways, so each editing step is penalised to keep the
    // simplest candidates among the best.
    std::ranges::stable_sort(candidates, {}, [&](const ScoredMove& candidate) {
      return candidate.mismatch + kResampled * explain(candidate, unknown).steps;
    });
    candidates.resize(std::min(most, candidates.size()));
    for (const ScoredMove& candidate : candidates) {
      // A candidate that is a quarter of a coarse cell off has a mismatch higher by less than this.
      constexpr double kCoarseness = 0.25;
      if (candidate.mismatch < std::min(least_mismatch(), kLargestMismatch) + kCoarseness)
        consider(comparison_.refine(candidate.move, unknown), unknown);
    }
  }

  Explanation explain(const ScoredMove& candidate, std::optional<Unknown> searched) const {
    const Matrix2& m = candidate.move.linear;
    const Rect& now = after_.rect();
    const Rect moved = moved_rect(before_, candidate.move);
    // An estimated scale or angle leaves the edges uncertain by a pixel or two.
    const int margin = searched > Unknown::nothing ? 2 : 0;
    const auto sticks_out = [&](const Rect& a, const Rect& b) {
      return std::max({b.x - a.x, b.y - a.y, a.right() - b.right(), a.bottom() - b.bottom()}) >
             margin;
    };
    PictureChange change{.move = candidate.move,
                         .flipped = determinant(m) < 0,
                         .turned = m.xy != 0 || (m.xx < 0 && m.yy < 0),
                         .cropped = sticks_out(moved, now),
                         .enlarged = sticks_out(now, moved)};
    const Rect unscaled = std::abs(m.xy) > 0 ? Rect{0, 0, before_.height, before_.width} : before_;
    change.stretched = !searched && !same_proportions(unscaled, now);
    change.scaled = searched ? searched == Unknown::scale : !change.stretched && unscaled != now;
    const std::array done{change.flipped,
                          change.turned,
                          change.scaled,
                          change.stretched,
                          change.cropped,
                          change.enlarged,
                          searched > Unknown::nothing,
                          has_content_outside(moved)};
    return {candidate, change, searched, static_cast<int>(std::ranges::count(done, true))};
  }

  bool has_content_outside(const Rect& rect) const {
    const double outside = after_.sum(Box::of(after_.rect())) - after_.sum(Box::of(rect).grown(3));
    return outside > 10 * SummedAreaTable::kOpaqueBlack;
  }

  void consider(const ScoredMove& candidate, std::optional<Unknown> searched) {
    if (!(candidate.mismatch < kLargestMismatch)) return;
    // Two pictures that each have much that the other lacks may share a piece by chance, so such a
    // move is rejected.
    const Rect moved = moved_rect(before_, candidate.move);
    const Rect shared = intersection(moved, after_.rect());
    const bool mostly_there = 1.0 * shared.width * shared.height > 0.8 * moved.width * moved.height;
    if (mostly_there || !has_content_outside(moved)) found_.push_back(explain(candidate, searched));
  }

  double least_mismatch() const {
    double least = 1;
    for (const Explanation& one : found_) least = std::min(least, one.candidate.mismatch);
    return least;
  }

  bool differ(const Move& a, const Move& b) const {
    const Box box = Box::of(before_);
    return std::ranges::any_of(
        std::array{box.at(0, 0), box.at(1, 0), box.at(0, 1), box.at(1, 1)},
        [&](Point p) { return distance(a * p, b * p) > 2 * comparison_.cell_after(a); });
  }

  PictureChange choose() {
    if (found_.empty())
      fail(error_codes::kNoMatch, message("The picture is too unlike what it was."));
    const auto mismatch_of = [](const Explanation& one) { return one.candidate.mismatch; };
    const Explanation closest = std::ranges::min(found_, {}, mismatch_of);
    // An estimated scale or angle can always fit a little better than the true move, so simpler
    // explanations get more slack against it.
    const double slack = closest.searched > Unknown::nothing ? kResampled : kSamePixels;
    std::erase_if(found_, [&](const Explanation& one) {
      return mismatch_of(one) > 2 * mismatch_of(closest) + slack;
    });
    const Explanation best = std::ranges::min(
        found_, {}, [&](const Explanation& one) { return std::pair(one.steps, mismatch_of(one)); });
    const bool ambiguous = std::ranges::any_of(found_, [&](const Explanation& one) {
      return one.steps == best.steps && differ(one.candidate.move, best.candidate.move) &&
             mismatch_of(one) <= 2 * mismatch_of(best) + kSamePixels;
    });
    if (ambiguous ||
        (best.searched && !comparison_.is_well_determined(best.candidate, *best.searched)))
      fail(error_codes::kNoMatch,
           message("The picture has too little detail: several changes would look the same."));
    return best.change;
  }

  Rect before_;
  const SummedAreaTable& after_;
  ThumbnailComparison comparison_;
  std::vector<Explanation> found_;
};

}  // namespace

Result<PictureChange> find_change(std::string_view thumbnail, const PixelSource& source, int width,
                                  int height) {
  return guarded([&] {
    const Thumbnail before = read_thumbnail(thumbnail);
    const SummedAreaTable after(source, width, height);
    return ChangeFinder(before, after).find();
  });
}

}  // namespace rubbersheet
