// Registering a thumbnail with a picture. A move is scored by measuring the thumbnail's cells where
// it puts them, and correlating the gradients. Shifts are searched exhaustively on coarse cells,
// and a candidate is then refined from coarse to fine by Newton's method.
#pragma once

#include <array>
#include <map>

#include "match/thumbnail/gradient_field.h"

namespace rubbersheet {

/// A small change to a move, in pixels: a shift in x and y, and a change of scale or angle.
using Offsets = std::array<double, 3>;

/// The parameter of a move that has to be estimated besides its shift.
enum class Unknown { nothing, scale, angle };

struct ScoredMove {
  Move move;
  double mismatch = 1;
};

class ThumbnailComparison {
 public:
  /// Both arguments must outlive the comparison.
  ThumbnailComparison(const Thumbnail& before, const SummedAreaTable& after);

  /// False if the thumbnail is of one even tone.
  bool has_detail() { return level(1).gradients.total() > 0.1; }
  /// The mean side of a cell after `move`, in the new picture's pixels.
  double cell_after(const Move& move) const;
  /// The least scale at which the old content, in this orientation, would span all of the new
  /// content.
  double scale_of_content(const Matrix2& orientation) const;

  /// Scores a move on the finest cells that both pictures allow. The mismatch is 1 if they share
  /// too little.
  ScoredMove evaluate(const Move& move);
  ScoredMove evaluate_coarsely(const Move& move);

  /// Returns the best few moves with this `linear` part, which must keep edges upright, to within
  /// half of a coarse cell. One picture's content must lie within the other's, except for the
  /// fraction `overhang`. Returns nothing once the budget for searching is spent.
  std::vector<ScoredMove> best_shifts(const Matrix2& linear, double overhang);

  /// Returns the best move near `move`. If only the shift is unknown, it is rounded to whole
  /// pixels.
  ScoredMove refine(Move move, Unknown unknown);
  /// False if a move that differs visibly from a refined candidate would fit the picture about as
  /// well.
  bool is_well_determined(const ScoredMove& candidate, Unknown unknown);

 private:
  struct Level {
    Cells cells;
    GradientField gradients;
  };
  const Level& level(int factor);
  int finest_factor(const Matrix2& linear) const;
  int coarse_factor(const Matrix2& linear) const;
  Box content_after(const Matrix2& linear) const;
  GradientField gradients_after(const Move& move, const Level& before) const;
  GradientField::Score score(const Move& move, const Level& before) const;
  Point centre_of_detail(const Move& move);
  Move adjusted(const Move& move, const Offsets& by, Unknown unknown, Point pivot) const;

  const Thumbnail& before_;
  const SummedAreaTable& after_;
  Box content_before_;
  std::map<int, Level> levels_;
  /// The work of all searches so far, counted in comparisons of one cell.
  double work_done_ = 0;
};

}  // namespace rubbersheet
