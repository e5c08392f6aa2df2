#include "region/fade.h"

#include "geometry/neighbours.h"
#include "region/box_tree.h"

namespace rubbersheet {
namespace {

// Points along the side of a square that shares its near edges and pins.
constexpr int kSquare = 8;

double distance_among(std::span<const OutlineEdge> edges, Point p) {
  double least = kInfinity;
  for (const OutlineEdge& edge : edges) {
    const Point away = p - edge.nearest(p);
    least = std::min(least, dot(away, away));
  }
  return std::sqrt(least);
}

using SquareValues = std::array<double, std::size_t{kSquare} * kSquare>;

// What a pin adds to 1 / e in Fade::share_at(), with no gradient and no branch, so that the
// compiler can take several places at once. It is infinite on the pin.
void add_pull(const Fade::Pin& pin, const SquareValues& xs, const SquareValues& ys,
              SquareValues& pulls) {
  for (std::size_t i = 0; i < pulls.size(); ++i) {
    const double r = distance({xs[i], ys[i]}, pin.place);
    const double rest = 1 - r * pin.rate;
    const double within = 0.5 * (rest + std::abs(rest));
    pulls[i] += within * within * within / r;
  }
}

}  // namespace

Fade::Fade(std::shared_ptr<const RegionDepth> depth, std::span<const Point> pins)
    : depth_(std::move(depth)) {
  const Outline& outline = depth_->outline();
  std::vector<Point> shallow;
  for (const Point p : pins) {
    if (outline.distance_from(p, depth_->feather()).value < depth_->feather() &&
        outline.contains(p))
      shallow.push_back(p);
  }
  // In a crowd a pin need only reach past its neighbours, which bounds the pins near any place.
  constexpr std::size_t kCrowd = 8;
  const Neighbours index(shallow);
  std::vector<Box> boxes;
  for (const Point p : shallow) {
    double reach = 2 * depth_->feather();
    if (shallow.size() > kCrowd)
      reach = std::clamp(3 * distance(p, shallow[index.nearest(p, kCrowd + 1).back()]), reach / 1e4,
                         reach);
    pins_.push_back({p, reach, 1 / reach});
    mean_reach_ += reach / static_cast<double>(shallow.size());
    boxes.push_back(Box{p, p}.grown(reach));
  }
  pin_tree_ = std::make_shared<BoxTree>(boxes);
}

void Fade::pins_near(Point p, double reach, std::vector<Pin>& found) const {
  constexpr std::size_t kUsualPins = 64;
  found.clear();
  if (!pins_.empty()) found.reserve(kUsualPins);
  pin_tree_->visit([p](const Box& box) { return box.distance_to(p); }, reach,
                   [&](std::size_t i) {
                     if (distance(p, pins_[i].place) < reach + pins_[i].reach)
                       found.push_back(pins_[i]);
                   });
}

Graded Fade::share_at(Point p, const Graded& depth, std::span<const Pin> pins) const {
  const double left = depth_->full() - depth.value;
  if (depth.value <= 0 || left <= 0) return {left <= 0 ? 1.0 : 0.0};
  // 1 / e.
  Graded near{1 / left, (1 / (left * left)) * depth.gradient};
  for (const Pin& pin : pins) {
    const double r = distance(p, pin.place);
    if (r >= pin.reach) continue;
    // So near, the share is 1 to a double's last digit.
    if (r < 1e-9 * depth.value) return {1};
    const double per_r = 1 / r;
    const double rest = 1 - r * pin.rate;
    near.value += rest * rest * rest * per_r;
    near.gradient = near.gradient -
                    rest * rest * (rest * per_r + 3 * pin.rate) * per_r * per_r * (p - pin.place);
  }
  const double rest = 1 / (1 + depth.value * near.value);
  return eased(
      {1 - rest, rest * rest * (near.value * depth.gradient + depth.value * near.gradient)});
}

Graded Fade::at(Point p, Clearing& known, NearPins& near) const {
  const Outline& outline = depth_->outline();
  const double room = known.radius - distance(p, known.centre);
  if (!(room > 0 ? known.inside : outline.contains(p))) {
    // In pixels: about as far as the next places of a run lie.
    constexpr double kNeighbourhood = 8;
    if (!(room > 0) && outline.bounds().contains(p))
      known = {p, outline.distance_from(p, kNeighbourhood).value, false};
    return {};
  }
  const bool creased = !(room >= depth_->creased());
  const Graded exact = creased ? outline.distance_from(p, depth_->feather()) : Graded{room};
  if (creased) known = {p, exact.value, true};
  if (exact.value >= depth_->feather()) return {1};
  if (!pins_.empty() && !(distance(p, near.centre) < near.radius)) {
    // A wider disc would gather many that do not reach `p`.
    constexpr double kShareOfReach = 1.0 / 16;
    near.centre = p;
    near.radius = kShareOfReach * mean_reach_;
    pins_near(p, near.radius, near.pins);
  }
  return share_at(p, creased ? depth_->at(p, exact) : depth_->smooth_at(p), near.pins);
}

void Fade::fill_grid(Point first, double step, int size, double* shares) const {
  const auto side = static_cast<std::size_t>(size);
  std::vector<char> inside(side * side);
  for (std::size_t row = 0; row < side; ++row) {
    depth_->outline().mark_row(first + Point{0, step * static_cast<double>(row)}, step,
                               std::span(inside).subspan(row * side, side));
  }
  for (int y = 0; y < size; y += kSquare) {
    for (int x = 0; x < size; x += kSquare) {
      fill_square(first + step * Point{1.0 * x, 1.0 * y}, step, &inside[y * side + x], size,
                  shares + y * side + x);
    }
  }
}

void Fade::fill_square(Point first, double step, const char* inside, int stride,
                       double* shares) const {
  const Point half = 0.5 * step * Point{kSquare - 1, kSquare - 1};
  const double radius = length(half);
  const double feather = depth_->feather();
  const double middle = depth_->outline().distance_from(first + half, feather + radius).value;
  const bool even = middle >= feather + radius || (middle > radius && inside[0] == 0);
  const bool creased = middle - radius < depth_->creased();
  std::vector<OutlineEdge> edges;
  std::vector<Pin> pins;
  if (!even) pins_near(first + half, radius, pins);
  if (!even && creased)
    depth_->outline().edges_near(first + half, std::min(middle + radius, feather) + radius, edges);
  SquareValues pulls{};
  if (!pins.empty()) {
    SquareValues xs;
    SquareValues ys;
    for (int row = 0; row < kSquare; ++row) {
      for (int column = 0; column < kSquare; ++column) {
        xs[row * kSquare + column] = first.x + step * column;
        ys[row * kSquare + column] = first.y + step * row;
      }
    }
    for (const Pin& pin : pins) add_pull(pin, xs, ys, pulls);
  }
  for (int row = 0; row < kSquare; ++row) {
    for (int column = 0; column < kSquare; ++column) {
      const int i = row * stride + column;
      shares[i] = inside[i];
      if (even || inside[i] == 0) continue;
      const Point p = first + step * Point{1.0 * column, 1.0 * row};
      const double exact = creased ? distance_among(edges, p) : 0;
      if (exact >= feather) continue;
      const double depth = (creased ? depth_->at(p, {exact}) : depth_->smooth_at(p)).value;
      const double left = depth_->full() - depth;
      if (left <= 0) continue;
      const double near = 1 / left + pulls[row * kSquare + column];
      shares[i] = depth <= 0 ? 0 : eased({1 - 1 / (1 + depth * near)}).value;
    }
  }
}

}  // namespace rubbersheet
