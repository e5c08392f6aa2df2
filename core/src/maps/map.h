#pragma once

#include <memory>
#include <vector>

#include "support/box.h"

namespace rubbersheet {

class Map;
class RadialSum;
using MapPtr = std::shared_ptr<const Map>;

/// Stands for "maps to nothing", as beyond a horizon.
inline constexpr Point kNowhere{kUnknown, kUnknown};

struct Local {
  Point value;
  Matrix2 jacobian;
};

/// How much of a box a map can move. It leaves the rest exactly in place.
enum class Motion { none, some, all };

/// A function from the plane to the plane. Immutable. Every model produces one.
class Map {
 public:
  virtual ~Map() = default;

  virtual Point at(Point p) const { return local(p).value; }
  virtual Local local(Point p) const = 0;

  /// Where the map may have a cusp or a narrow bump, which sampling elsewhere would miss.
  virtual std::vector<Point> rough_points() const { return {}; }
  virtual Motion motion_in(const Box& /*box*/) const { return Motion::all; }
  /// True if at() had to choose among several values, as the inverse of a folded map does.
  virtual bool is_ambiguous(Point /*p*/) const { return false; }

  /// Not null if the map knows a better way to its inverse than a search.
  virtual MapPtr own_inverse() const { return nullptr; }
  /// Not null if the map is exactly this sum, which renders faster.
  virtual const RadialSum* as_radial_sum() const { return nullptr; }
};

}  // namespace rubbersheet
