// What a fit makes and a renderer reads: a function from the plane to the plane.
#pragma once

#include <memory>
#include <vector>

#include "geometry/affine.h"
#include "geometry/box.h"

namespace rubbersheet {

class Field;
class Map;
using MapPtr = std::shared_ptr<const Map>;

/// The value of a map at a point that has no image, such as one beyond a horizon.
inline constexpr Point kNowhere{kUnknown, kUnknown};

/// A map's value and first derivative at one point.
struct Jet {
  Point value;
  Matrix2 jacobian;
};

/// The same for a function from the plane to the numbers: a dual number.
struct Dual {
  double value = 0;
  Point gradient = {};
};

/// Work is counted and never timed, so that the same jobs are refused on every machine. Its unit is
/// about a nanosecond of one core. This much goes into evaluating any map at a point, besides its
/// sums.
inline constexpr double kWorkOfACall = 50;

/// For a map that is evaluated by solving function(x) = p for x: a fast version of that function.
struct SearchFunction {
  MapPtr function = {};
  /// How far it may be from the exact function.
  double error = 0;
  /// False if it is known to have no folds.
  bool may_fold = true;
};

/// Which points of a box a map may move. It leaves the others exactly in place. `some` is always a
/// safe answer.
enum class Motion { none, some, all };

/// Immutable, and safe to share between threads. A new kind needs only jet_at(), and
/// singular_points() if it has any. The other functions make it faster or more exact.
class Map {
 public:
  virtual ~Map() = default;

  virtual Jet jet_at(Point p) const = 0;
  virtual Point at(Point p) const { return jet_at(p).value; }

  /// Replaces each finite value of `run` with its image and, if asked, multiplies its Jacobian by
  /// the map's. A map may be quicker where each point is close to the one before.
  virtual void evaluate_batch(std::span<Jet> run, bool with_jacobian) const {
    for (Jet& point : run) {
      if (!is_finite(point.value)) continue;
      const Jet next = with_jacobian ? jet_at(point.value) : Jet{at(point.value), {}};
      point = {next.value, next.jacobian * point.jacobian};
    }
  }

  /// The work of evaluating `p` as part of a batch.
  virtual double work_at(Point /*p*/) const { return kWorkOfACall; }

  /// Where the map may have a cusp or a narrow bump, which sampling elsewhere would miss.
  virtual std::vector<Point> singular_points() const { return {}; }

  virtual Motion motion_in(const Box& /*box*/) const { return Motion::all; }

  /// What accelerated() returns, or null if this map is as quick. It must be cheap to make, and
  /// may refer to this map, which `self` owns.
  virtual MapPtr approximation(const MapPtr& /*self*/, double /*tolerance*/) const {
    return nullptr;
  }

  /// What make_field() returns, or null if the general method serves. `self` is as above.
  virtual std::shared_ptr<const Field> own_field(const MapPtr& /*self*/, double /*step*/,
                                                 double /*tolerance*/) const {
    return nullptr;
  }

  /// The inverse, if it can be had without a numerical search. Otherwise null.
  virtual MapPtr known_inverse() const { return nullptr; }

  /// If at() is a numerical search: known_inverse(), accurate enough for roots within `tolerance`.
  virtual SearchFunction search_function(double /*tolerance*/) const { return {}; }

  /// True if at() had to choose among several values, as the inverse of a folded map does.
  virtual bool is_ambiguous(Point /*p*/) const { return false; }
};

/// A map within about `tolerance` of `map`, or of its rounding if that is more, at a cost for each
/// point that hardly grows with the number of centres. Its Jacobian is good to about a thousandth,
/// and cusps are exact. It is `map` itself if that is as quick, or if `tolerance` is 0.
///
/// It builds its tables as points are asked for, so keep it for many. It is safe from several
/// threads, and no value depends on the order of the calls.
inline MapPtr accelerated(const MapPtr& map, double tolerance) {
  const MapPtr quick = tolerance > 0 ? map->approximation(map, tolerance) : nullptr;
  return quick ? quick : map;
}

/// A base for what Map::approximation() returns. It leaves all but evaluation to the exact map.
class Approximation : public Map {
 public:
  explicit Approximation(MapPtr exact) : exact_(std::move(exact)) {}

  std::vector<Point> singular_points() const override { return exact_->singular_points(); }
  Motion motion_in(const Box& box) const override { return exact_->motion_in(box); }
  bool is_ambiguous(Point p) const override { return exact_->is_ambiguous(p); }
  MapPtr known_inverse() const override { return exact_->known_inverse(); }

 protected:
  const Map& exact() const { return *exact_; }

 private:
  MapPtr exact_;
};

}  // namespace rubbersheet
