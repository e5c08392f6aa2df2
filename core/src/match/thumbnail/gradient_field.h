// Thumbnails are compared by the normalised cross-correlation of their gradients, which are the
// differences between neighbouring cells. Each difference d becomes d / sqrt(d² + scale²), which
// lies between -1 and 1, so that neither a bright star nor a stroke of paint can outweigh the rest
// of the picture.
#pragma once

#include <vector>

#include "match/thumbnail/cells.h"

namespace rubbersheet {

class GradientField {
 public:
  /// The gradients of the old picture, which also set the scale.
  explicit GradientField(const Cells& cells);
  /// The gradients of the new picture, on the scale of `before`.
  GradientField(const Cells& cells, const GradientField& before);

  struct Score {
    /// One minus the correlation: 0 if the pictures are alike, and about 1 if they are unrelated.
    double mismatch = 1;
    /// The sum of the old picture's squared gradients over the part that was compared. It is about
    /// half the number of strong gradients there.
    double energy = 0;
  };
  /// Compares this old picture with a new one, with its first cell laid on the cell (x, y) of
  /// `after`.
  Score compare(const GradientField& after, int x = 0, int y = 0) const;

  /// The energy of the whole of an old picture, and that of one of its cells.
  double total() const;
  double at_cell(int x, int y) const;

  /// Makes an old picture ignore the cells that clearly differ in `after`, which is on the same
  /// grid, and their neighbours. Its border is ignored too, because a rotation mixes that with what
  /// lies outside.
  void ignore_changes(const GradientField& after);

 private:
  /// For an old gradient a with weight w this holds (wa, wa², w, 0), and for a new one b it holds
  /// (b, 1, b², 0). Their products, lane by lane, are the three sums' terms in a weighted
  /// correlation.
  using Terms = float __attribute__((vector_size(4 * sizeof(float))));
  GradientField(const Cells& cells, float scale, bool is_old);

  int columns_;
  int rows_;
  float scale_;
  /// Two entries for each cell: the gradient to the right, and the gradient downwards.
  std::vector<Terms> terms_;
};

}  // namespace rubbersheet
