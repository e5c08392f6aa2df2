#pragma once

#include <memory>
#include <vector>

#include "geometry/box.h"

namespace rubbersheet {

class ConfinedMap;
class Map;
class PiecewiseAffine;
class RadialSum;
using MapPtr = std::shared_ptr<const Map>;

/// Stands for "maps to nothing", as beyond a horizon.
inline constexpr Point kNowhere{kUnknown, kUnknown};

struct Jet {
  Point value;
  Matrix2 jacobian;
};

/// The most by which `m` lengthens a vector, overstated by at most √2.
inline double frobenius_norm(const Matrix2& m) {
  return std::sqrt(m.xx * m.xx + m.xy * m.xy + m.yx * m.yx + m.yy * m.yy);
}

/// Work is counted, never timed. Its unit is about a nanosecond of one core. This much goes into
/// evaluating any map at a point, besides its sums.
inline constexpr double kWorkOfACall = 50;

/// Two output arrays, each with rows `stride` apart.
struct GridOutput {
  double* x;
  double* y;
  std::size_t stride;
};

/// A quick stand-in for the function that a map searches, and how far off it may be.
struct Inverted {
  MapPtr function = {};
  double error = 0;
  /// False if it is known not to.
  bool may_fold = true;
};

/// How much of a box a map can move. It leaves the rest exactly in place. `some` is always safe.
enum class Motion { none, some, all };

/// A function from the plane to the plane. Immutable. Every model produces one.
class Map {
 public:
  virtual ~Map() = default;

  virtual Point at(Point p) const { return jet_at(p).value; }
  virtual Jet jet_at(Point p) const = 0;

  /// Takes each finite value of `run` through the map and, if asked, chains its Jacobian. A map may
  /// be quicker where each point is close to the one before.
  virtual void evaluate_batch(std::span<Jet> run, bool with_jacobian) const {
    for (Jet& point : run) {
      if (!is_finite(point.value)) continue;
      const Jet next = with_jacobian ? jet_at(point.value) : Jet{at(point.value), {}};
      point = {next.value, next.jacobian * point.jacobian};
    }
  }

  /// True if fill_grid() gives exact values as quickly as any approximation could.
  virtual bool fills_grids() const { return false; }
  /// The values at `size` by `size` points, `step` apart, of which `first` is the top left.
  virtual void fill_grid(Point first, double step, int size, GridOutput out) const {
    for (int row = 0; row < size; ++row) {
      for (int column = 0; column < size; ++column) {
        const Point value = at(first + step * Point{1.0 * column, 1.0 * row});
        out.x[row * out.stride + column] = value.x;
        out.y[row * out.stride + column] = value.y;
      }
    }
  }

  /// The work of carrying `p` as part of a run.
  virtual double work_at(Point /*p*/) const { return kWorkOfACall; }
  /// What accelerated() returns, or null if this map is as quick. It must be cheap to make, and
  /// may refer to this map, which `self` owns.
  virtual MapPtr approximation(const MapPtr& /*self*/, double /*tolerance*/) const {
    return nullptr;
  }
  /// True if at() searches for a root of known_inverse().
  virtual bool is_searched() const { return false; }
  /// Where at() takes any search: known_inverse(), accurate enough for roots within `tolerance`.
  virtual Inverted search_function(double /*tolerance*/) const { return {}; }

  /// Where the map may have a cusp or a narrow bump, which sampling elsewhere would miss.
  virtual std::vector<Point> singular_points() const { return {}; }
  virtual Motion motion_in(const Box& /*box*/) const { return Motion::all; }
  /// True if at() had to choose among several values, as the inverse of a folded map does.
  virtual bool is_ambiguous(Point /*p*/) const { return false; }

  /// Not null if the map knows a better way to its inverse than a search.
  virtual MapPtr known_inverse() const { return nullptr; }
  /// Not null if the map is exactly this sum, which renders faster.
  virtual const RadialSum* as_radial_sum() const { return nullptr; }
  /// Not null if the map is exactly these pieces, whose Jacobians need no search.
  virtual const PiecewiseAffine* as_pieces() const { return nullptr; }
  /// Not null if the map keeps to a region.
  virtual const ConfinedMap* as_confined() const { return nullptr; }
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
