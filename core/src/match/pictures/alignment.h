// A guess at how two pictures lie, and its improvement from coarse to fine.
#pragma once

#include "match/pictures/overlap.h"

namespace rubbersheet::pictures {

struct Guess {
  Sheet sheet;
  /// From -1 for inverted contrast to 1. It is 0 if that is not known.
  double polarity = 0;
};

/// Fewer settle nothing.
inline constexpr std::size_t kFewestBlocks = 6;

/// What comparing the pictures at one resolution showed.
struct Alignment {
  Guess guess;
  /// The side of a cell, in target pixels, and of the overlap, in cells.
  double step = 0;
  double cells = 0;
  /// The blocks that agree with the sheet, and the places of all that had detail.
  std::vector<Match> matches = {};
  std::vector<Point> tried = {};
  /// Before the sheet was moved to the blocks: their mean standing, and how far their agreement is
  /// beyond chance, in deviations.
  double standing = 0;
  double evidence = 0;
  /// The blocks' mean correlation then.
  double likeness = 0;
  /// In cells: how far the sheet then moved, at all but a twentieth of the blocks.
  double moved = 0;
  /// The usual distance between the sheet and a block, in source pixels.
  double miss = 0;
};

/// Compares the pictures under `guess`, with about `cells` across their overlap or as many as they
/// have, and moves it to suit. Empty if there is too little to compare.
std::optional<Alignment> improve(const PicturePair& pictures, const Guess& guess, double cells,
                                 int threads);

}  // namespace rubbersheet::pictures
