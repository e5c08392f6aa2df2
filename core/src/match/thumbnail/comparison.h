// Trying moves from a thumbnail to a picture.
#pragma once

#include <map>

#include "match/thumbnail/contrasts.h"
#include "match/thumbnail/descent.h"

namespace rubbersheet {

/// What besides the shift is not known exactly.
enum class Unknown { nothing, scale, angle };

struct Guess {
  Move move;
  double mismatch = 1;
};

class ThumbnailComparison {
 public:
  /// Both must outlive it.
  ThumbnailComparison(const Thumbnail& before, const AreaSums& after);

  /// False if the thumbnail is of one even tone.
  bool has_detail() { return level(1).contrasts.total() > 0.1; }
  /// The width of a cell where `move` puts it.
  double cell_after(const Move& move) const;
  /// The least scale at which the old content, so oriented, would span all of the new.
  double scale_of_content(const Matrix2& orientation) const;

  /// As finely as both pictures allow. The mismatch is 1 if they share too little.
  Guess judge(const Move& move);
  Guess judge_roughly(const Move& move);

  /// The best few moves with this `linear` part, which keeps edges upright, to within half of a
  /// coarse cell. One picture's content lies within the other's, but for the share `overhang`.
  /// There are none once the work allowed for searching is spent.
  std::vector<Guess> best_shifts(const Matrix2& linear, double overhang);

  /// The best move nearby. If nothing else is unknown, the shift is of whole pixels.
  Guess refine(Move move, Unknown unknown);
  /// False if the picture's detail would allow moves that differ visibly from a refined one.
  bool is_pinned_down(const Guess& guess, Unknown unknown);

 private:
  struct Level {
    Cells cells;
    Contrasts contrasts;
  };
  const Level& level(int factor);
  int finest_factor(const Matrix2& linear) const;
  int coarse_factor(const Matrix2& linear) const;
  Box content_after(const Matrix2& linear) const;
  Contrasts contrasts_after(const Move& move, const Level& before) const;
  Contrasts::Likeness likeness(const Move& move, const Level& before) const;
  Point centre_of_detail(const Move& move);
  Move adjusted(const Move& move, const Offsets& by, Unknown unknown, Point pivot) const;

  const Thumbnail& before_;
  const AreaSums& after_;
  Box content_before_;
  std::map<int, Level> levels_;
  /// In cells compared.
  double work_done_ = 0;
};

}  // namespace rubbersheet
