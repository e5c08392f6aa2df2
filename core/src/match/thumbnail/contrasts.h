// Thumbnails are compared by the steps in brightness between neighbouring cells. Each step is
// squeezed to lie between -1 and 1, so that neither a bright star nor a stroke of paint can outvote
// the rest of the picture.
#pragma once

#include <array>

#include "match/thumbnail/cells.h"

namespace rubbersheet {

class Contrasts {
 public:
  /// Of the picture as it was.
  explicit Contrasts(const Cells& cells);
  /// Of the picture as it is, on the scale of `before`.
  Contrasts(const Cells& cells, const Contrasts& before);

  struct Likeness {
    /// 1 less the correlation: 0 if they are alike, and about 1 if they are unrelated.
    double mismatch = 1;
    /// How much of this picture's contrast was compared: about half the number of marked steps.
    double evidence = 0;
  };
  /// With this one's first cell laid on the cell (x, y) of `after`.
  Likeness compare(const Contrasts& after, int x = 0, int y = 0) const;

  /// The evidence of the whole of an old picture, and of one of its cells.
  double total() const;
  double at_cell(int x, int y) const;

  /// Makes an old picture ignore the cells that plainly differ in `after`, which is on its grid,
  /// and their neighbours. Its border goes too, since a turn mixes that with what lies outside.
  void ignore_changes(const Contrasts& after);

 private:
  /// Multiplied lane by lane, an old step and a new one give the terms of a weighted correlation.
  using Step = std::array<float, 4>;
  Contrasts(const Cells& cells, float marked_step, bool is_old);

  int columns_;
  int rows_;
  float marked_step_;
  /// To the right and downwards, for each cell.
  std::vector<Step> steps_;
};

}  // namespace rubbersheet
