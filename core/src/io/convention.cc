#include "io/convention.h"

#include "base/failure.h"
#include "base/limits.h"
#include "options/points_size.h"

namespace rubbersheet {

Move convention_under(const Options& options, const Move& move) {
  const bool is_fractions = points_size_of(options) == Rect{0, 0, 1, 1};
  return is_fractions && move.linear == Matrix2{} ? Move{} : move;
}

Point converted(const Move& move, Point p) {
  if (move != Move{}) p = move * p;
  if (!(std::abs(p.x) <= limits::kCoordinate && std::abs(p.y) <= limits::kCoordinate)) {
    fail(
        error_code::kBadPoints,
        message("“{0}” is not a usable coordinate. Coordinates must lie within ±{1}.",
                exact_text(std::abs(p.y) <= limits::kCoordinate ? p.x : p.y), limits::kCoordinate));
  }
  return p;
}

}  // namespace rubbersheet
