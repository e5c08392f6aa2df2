// A guess at how two pictures lie, and its improvement from coarse to fine.
#pragma once

#include "match/pictures/blocks.h"
#include "match/pictures/sheet.h"

namespace rubbersheet::pictures {

struct PicturePair {
  const Pyramid& source;
  const Pyramid& target;
};

struct Guess {
  Sheet sheet;
  /// As in BlockShape. 0 if it is not known.
  double polarity = 0;
};

/// The part of the target that the source shows too.
struct Overlap {
  Overlap(const PicturePair& pictures, const Sheet& sheet);

  /// An even sample. Empty if the sheet crushes, stretches or folds the picture beyond belief.
  std::vector<Point> places;
  Box box;
  /// The root of its area, in target pixels.
  double side = 0;
  /// Source pixels for each target pixel.
  double scale = 1;
  /// The coarser picture's resolution, in target pixels.
  double finest = 1;
  /// Its share of the smaller picture.
  double share = 0;
};

/// What comparing the pictures at one resolution showed.
struct Alignment {
  Guess guess;
  /// The side of a cell, in target pixels, and of the overlap, in cells.
  double step = 0;
  double cells = 0;
  /// The blocks that agree with the sheet, and the places of all that had detail.
  std::vector<Match> matches = {};
  std::vector<Point> tried = {};
  /// The blocks' mean BlockMatch::standing before the sheet was moved to them, and the same in
  /// deviations of what chance gives.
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
