#include "region/confined_map.h"

#include "maps/inverse/newton.h"
#include "render/field/field.h"

namespace rubbersheet {
namespace {

// The identity, plus `share` of the way to `m`.
Matrix2 blend_with_identity(const Matrix2& m, double share) {
  return {1 + share * (m.xx - 1), share * m.xy, share * m.yx, 1 + share * (m.yy - 1)};
}

class PartwayMap final : public Map {
 public:
  PartwayMap(const Map& map, double share) : map_(map), share_(share) {}

  Jet jet_at(Point p) const override { return from(p, map_.jet_at(p)); }
  Jet from(Point p, const Jet& whole) const {
    return {p + share_ * (whole.value - p), blend_with_identity(whole.jacobian, share_)};
  }

 private:
  const Map& map_;
  double share_;
};

// A point that moves along the straight line from `start` to its image under the free map.
struct Particle {
  Point start;
  Jet end;

  // Becomes the particle that is at `place` after `share` of the movement. False if there is none.
  bool locate(const Map& free, double share, Point place) {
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
    end = {start + (1 / share) * (place - start), blend_with_identity(root->jacobian, 1 / share)};
    return true;
  }
};

// The field of a map that is confined in one step: that of its free map, faded at each pixel.
class FadedField final : public Field {
 public:
  FadedField(std::shared_ptr<const ConfinedMap> map, double step, double tolerance)
      : map_(std::move(map)),
        fade_(map_->confinement().fades[0]),
        free_(make_field(map_->free(), step, tolerance)),
        step_(step) {}

  void fill(const Cell& tile, TileCoordinates& out) const override {
    const Point first = step_ * Point{tile.x + 0.5, tile.y + 0.5};
    const Box box = tile.box(step_);
    const Outline& outline = fade_.depth().outline();
    const double amount = map_->confinement().amount;
    const double deep = fade_.depth().feather() + length(box.size()) / 2;
    std::array<double, std::size_t{kTile} * kTile> shares;
    if (map_->motion_in(box) == Motion::none) {
      shares.fill(0);
    } else {
      free_->fill(tile, out);
      if (amount == 1 && outline.distance_from(box.centre(), deep).value >= deep) return;
      fade_.fill_grid(first, step_, kTile, shares.data());
    }
    for (int row = 0; row < kTile; ++row) {
      for (int column = 0; column < kTile; ++column) {
        const Point own = step_ * Point{tile.x + column + 0.5, tile.y + row + 0.5};
        const double share = amount * shares[row * kTile + column];
        const std::ptrdiff_t i = TileCoordinates::index(column, row);
        out.x[i] = share == 0 ? own.x : own.x + share * (out.x[i] - own.x);
        out.y[i] = share == 0 ? own.y : own.y + share * (out.y[i] - own.y);
      }
    }
  }

  double work_at(int x, int y, bool carefully) const override {
    // The pixels of a row or a square share most of their queries.
    constexpr double kShared = 8;
    const Outline& outline = fade_.depth().outline();
    if (!outline.contains(step_ * Point{x + 0.5, y + 0.5})) return 0;
    return free_->work_at(x, y, carefully) + outline.work() / kShared;
  }

 private:
  std::shared_ptr<const ConfinedMap> map_;
  const Fade& fade_;
  FieldPtr free_;
  double step_;
};

}  // namespace

Jet ConfinedMap::jet_at(Point p) const {
  if (!depth().outline().bounds().contains(p)) return {p, {}};
  Fade::EmptyDisc none;
  std::vector<Fade::NearPins> pins(confinement_->fades.size());
  return jet_near(p, none, pins);
}

void ConfinedMap::evaluate_batch(std::span<Jet> run, bool with_jacobian) const {
  Fade::EmptyDisc known;
  std::vector<Fade::NearPins> pins(confinement_->fades.size());
  for (Jet& point : run) {
    if (!is_finite(point.value)) continue;
    const Jet next = jet_near(point.value, known, pins);
    point = {next.value, with_jacobian ? next.jacobian * point.jacobian : point.jacobian};
  }
}

Jet ConfinedMap::jet_near(Point p, Fade::EmptyDisc& around_start,
                          std::span<Fade::NearPins> pins_of_steps) const {
  const std::vector<Fade>& fades = confinement_->fades;
  const double stride = confinement_->amount / static_cast<double>(fades.size());
  Jet whole{p, {}};
  Particle particle{p, {}};
  Fade::EmptyDisc along_path;
  for (std::size_t i = 0; i < fades.size(); ++i) {
    if (i == 1) along_path = around_start;
    const Dual share =
        fades[i].at(whole.value, i == 0 ? around_start : along_path, pins_of_steps[i]);
    if (share.value == 0) break;
    const double done = stride * static_cast<double>(i);
    if (i == 0) particle.end = free_->jet_at(p);
    if (!is_finite(particle.end.value)) return {kNowhere, {}};
    // Where the free map cannot be followed, as through a half turn, that shows as a fold.
    if (i > 0 && !particle.locate(*free_, done, whole.value)) whole.jacobian = {0, 0, 0, 0};
    const Point move = stride * (particle.end.value - particle.start);
    const Matrix2 slope = particle.end.jacobian;
    const Matrix2 step = blend_with_identity(slope, done + stride * share.value) *
                         inverse(blend_with_identity(slope, done));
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
  double margin = radius > depth().feather() ? depth().feather() : depth().exact_band();
  if (confinement_->fades.size() > 1 || margin == depth().feather()) margin += confinement_->travel;
  const bool near = outline.distance_from(box.centre(), margin + radius).value < margin + radius;
  return std::min(near ? Motion::some : Motion::all, free_->motion_in(box));
}

FieldPtr ConfinedMap::own_field(const MapPtr& self, double step, double tolerance) const {
  if (confinement_->fades.size() != 1) return nullptr;
  return std::make_shared<FadedField>(std::static_pointer_cast<const ConfinedMap>(self), step,
                                      tolerance);
}

}  // namespace rubbersheet
