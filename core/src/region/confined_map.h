// A warp that moves only what is inside a region.
#pragma once

#include "maps/field.h"
#include "maps/map.h"
#include "region/fade.h"

namespace rubbersheet {

/// The movement of a free map, faded to nothing at a region's outline.
///
/// With one fade, each point makes its share of the free map's movement. With several, the movement
/// is a flow that is integrated in as many Euler steps. At each step, a point takes its share of
/// the velocity of whichever particle the free map has brought to its position. Short steps cannot
/// fold, and a point that stays deep inside still ends where the free map puts it.
class ConfinedMap final : public Map {
 public:
  struct Confinement {
    std::vector<Fade> fades;
    /// How much of the movement is made at all.
    double amount = 1;
    /// About the most that a point moves.
    double travel = 0;
    std::vector<Point> singular_points = {};
  };

  ConfinedMap(MapPtr free, std::shared_ptr<const Confinement> confinement)
      : free_(std::move(free)), confinement_(std::move(confinement)) {}

  /// The part of work_at() that goes on the outline, for a place inside.
  static double outline_work(const Outline& outline, std::size_t steps);

  Jet jet_at(Point p) const override;
  void evaluate_batch(std::span<Jet> run, bool with_jacobian) const override;
  double work_at(Point p) const override;
  MapPtr approximation(const MapPtr& self, double tolerance) const override;
  std::vector<Point> singular_points() const override { return confinement_->singular_points; }
  Motion motion_in(const Box& box) const override;
  FieldPtr own_field(const MapPtr& self, double step, double tolerance) const override;

  const MapPtr& free() const { return free_; }
  const Confinement& confinement() const { return *confinement_; }

 private:
  Jet jet_near(Point p, Fade::EmptyDisc& around_start,
               std::span<Fade::NearPins> pins_of_steps) const;
  const RegionDepth& depth() const { return confinement_->fades[0].depth(); }

  MapPtr free_;
  std::shared_ptr<const Confinement> confinement_;
};

}  // namespace rubbersheet
