#include "region/confined_map.h"

#include "maps/inverse/newton.h"
#include "maps/map.h"

namespace rubbersheet {
namespace {

// The identity, plus `share` of the way to `m`.
Matrix2 partly(const Matrix2& m, double share) {
  return {1 + share * (m.xx - 1), share * m.xy, share * m.yx, 1 + share * (m.yy - 1)};
}

class PartwayMap final : public Map {
 public:
  PartwayMap(const Map& map, double share) : map_(map), share_(share) {}

  Jet jet_at(Point p) const override { return from(p, map_.jet_at(p)); }
  Jet from(Point p, const Jet& whole) const {
    return {p + share_ * (whole.value - p), partly(whole.jacobian, share_)};
  }

 private:
  const Map& map_;
  double share_;
};

// The point that the free map has brought to a place, and the whole of its journey.
struct Passer {
  Point start;
  Jet end;

  // Makes it the one that is at `place` after `share` of the movement. False if there is none.
  bool pass(const Map& free, double share, Point place) {
    constexpr double kConverged = 1e-9;
    constexpr double kAcceptable = 1e-3;
    const PartwayMap partway(free, share);
    const Jet now = partway.from(start, end);
    if (distance(now.value, place) <= kConverged) return true;
    int evaluations = 16;
    const std::optional<Root> root =
        Newton{partway, place, kConverged, kAcceptable, evaluations}.from(
            start + inverse(now.jacobian) * (place - now.value));
    if (!root) return false;
    start = root->place;
    end = {start + (1 / share) * (place - start), partly(root->jacobian, 1 / share)};
    return true;
  }
};

}  // namespace

Jet ConfinedMap::jet_at(Point p) const {
  if (!depth().outline().bounds().contains(p)) return {p, {}};
  Fade::Clearing none;
  std::vector<Fade::NearPins> pins(confinement_->fades.size());
  return local_near(p, none, pins);
}

void ConfinedMap::evaluate_batch(std::span<Jet> run, bool with_jacobian) const {
  Fade::Clearing known;
  std::vector<Fade::NearPins> pins(confinement_->fades.size());
  for (Jet& point : run) {
    if (!is_finite(point.value)) continue;
    const Jet next = local_near(point.value, known, pins);
    point = {next.value, with_jacobian ? next.jacobian * point.jacobian : point.jacobian};
  }
}

Jet ConfinedMap::local_near(Point p, Fade::Clearing& around_start,
                            std::span<Fade::NearPins> pins_of_steps) const {
  const std::vector<Fade>& fades = confinement_->fades;
  const double stride = confinement_->amount / static_cast<double>(fades.size());
  Jet whole{p, {}};
  Passer passer{p, {}};
  Fade::Clearing on_the_way;
  for (std::size_t i = 0; i < fades.size(); ++i) {
    if (i == 1) on_the_way = around_start;
    const Graded share =
        fades[i].at(whole.value, i == 0 ? around_start : on_the_way, pins_of_steps[i]);
    if (share.value == 0) break;
    const double done = stride * static_cast<double>(i);
    if (i == 0) passer.end = free_->jet_at(p);
    if (!is_finite(passer.end.value)) return {kNowhere, {}};
    // Where the free map cannot be followed, as through a half turn, that shows as a fold.
    if (i > 0 && !passer.pass(*free_, done, whole.value)) whole.jacobian = {0, 0, 0, 0};
    const Point move = stride * (passer.end.value - passer.start);
    const Matrix2 slope = passer.end.jacobian;
    const Matrix2 step = partly(slope, done + stride * share.value) * inverse(partly(slope, done));
    whole = {whole.value + share.value * move,
             Matrix2{step.xx + move.x * share.gradient.x, step.xy + move.x * share.gradient.y,
                     step.yx + move.y * share.gradient.x, step.yy + move.y * share.gradient.y} *
                 whole.jacobian};
  }
  return whole;
}

double ConfinedMap::outline_work(const Outline& outline, std::size_t steps) {
  // A later step knows which side it is on, and often that no edge is near.
  constexpr double kShareOfASearch = 0.25;
  return outline.work() * (1 + kShareOfASearch * static_cast<double>(steps - 1));
}

double ConfinedMap::work_at(Point p) const {
  const Outline& outline = depth().outline();
  if (!outline.bounds().contains(p)) return kWorkOfACall;
  if (!outline.contains(p)) return outline.work();
  // Each later step takes about three evaluations.
  const auto steps = static_cast<double>(confinement_->fades.size());
  return outline_work(outline, confinement_->fades.size()) + 2 * steps * kWorkOfACall +
         (3 * steps - 2) * free_->work_at(p);
}

MapPtr ConfinedMap::approximation(const MapPtr& /*self*/, double tolerance) const {
  // Steps squeeze the picture against the outline, which magnifies an error.
  constexpr double kSqueeze = 64;
  const MapPtr quick =
      accelerated(free_, confinement_->fades.size() > 1 ? tolerance / kSqueeze : tolerance);
  return quick == free_ ? nullptr : std::make_shared<ConfinedMap>(quick, confinement_);
}

Motion ConfinedMap::motion_in(const Box& box) const {
  const Outline& outline = depth().outline();
  const double radius = length(box.size()) / 2;
  if (!outline.contains(box.centre())) {
    const bool clear = radius == 0 || outline.distance_from(box.centre(), radius).value >= radius;
    return clear ? Motion::none : std::min(Motion::some, free_->motion_in(box));
  }
  if (radius == 0) return free_->motion_in(box);
  // A crease, or a fade that is narrow beside the box, could lie between the places that are
  // sampled. `some` has the box divided.
  double rough = radius > depth().feather() ? depth().feather() : depth().creased();
  if (confinement_->fades.size() > 1 || rough == depth().feather()) rough += confinement_->travel;
  const bool near = outline.distance_from(box.centre(), rough + radius).value < rough + radius;
  return std::min(near ? Motion::some : Motion::all, free_->motion_in(box));
}

}  // namespace rubbersheet
