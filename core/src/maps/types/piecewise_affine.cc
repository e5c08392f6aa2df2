#include "maps/types/piecewise_affine.h"

#include <algorithm>
#include <numeric>
#include <ranges>
#include <tuple>

namespace rubbersheet {

// A bounding volume hierarchy with oriented boxes, which finds the pieces that may touch a box. A
// node's bounds are turned to lie along a piece's longest edge where that is tighter. With upright
// boxes, as in geometry/box_tree.h, the long thin pieces beyond the hull would nearly all overlap.
class PieceTree {
 public:
  explicit PieceTree(std::span<const Piece> pieces);

  // In ascending order.
  std::vector<std::uint32_t> near(const Box& box) const;

 private:
  struct Node {
    Point axis{1, 0};
    // Along the axis, and across it.
    Box bounds;
    std::uint32_t begin;
    std::uint32_t end;
    // The first node that is not beneath this one.
    std::uint32_t skip = 0;
  };

  void build(std::span<const Piece> pieces, std::uint32_t begin, std::uint32_t end);

  std::vector<std::uint32_t> order_;
  std::vector<Node> nodes_;
};

namespace {

constexpr std::uint32_t kPiecesInALeaf = 6;

Point along_axis(Point axis, Point p) { return {dot(axis, p), cross(axis, p)}; }

}  // namespace

PieceTree::PieceTree(std::span<const Piece> pieces) : order_(pieces.size()) {
  std::iota(order_.begin(), order_.end(), 0);
  // One outer piece among inner ones would blow up their bounds.
  const auto outer =
      std::ranges::partition(order_, [&](std::uint32_t i) { return !pieces[i].outer; });
  const auto inner = static_cast<std::uint32_t>(order_.size() - outer.size());
  build(pieces, 0, inner);
  build(pieces, inner, static_cast<std::uint32_t>(order_.size()));
}

void PieceTree::build(std::span<const Piece> pieces, std::uint32_t begin, std::uint32_t end) {
  if (begin == end) return;
  const std::span<std::uint32_t> members = std::span(order_).subspan(begin, end - begin);
  Point longest{};
  const std::array<Point, 4>& sample = pieces[members[members.size() / 2]].corners;
  for (std::size_t i = 0; i < sample.size(); ++i) {
    const Point edge = sample[(i + 1) % sample.size()] - sample[i];
    if (dot(edge, edge) > dot(longest, longest)) longest = edge;
  }
  Node upright{{1, 0}, {}, begin, end};
  Node turned{length(longest) > 0 ? (1 / length(longest)) * longest : upright.axis, {}, begin, end};
  Box origins;
  for (const std::uint32_t i : members) {
    origins.add(pieces[i].inside);
    for (const Point corner : pieces[i].corners) {
      upright.bounds.add(corner);
      turned.bounds.add(along_axis(turned.axis, corner));
    }
  }
  const auto area = [](const Node& node) { return node.bounds.size().x * node.bounds.size().y; };
  const std::size_t at = nodes_.size();
  nodes_.push_back(area(turned) < area(upright) ? turned : upright);
  // Against rounding, for a point on a piece's very edge.
  nodes_[at].bounds = nodes_[at].bounds.grown(1e-14 * upright.bounds.farthest_from({}));
  if (members.size() > kPiecesInALeaf) {
    const auto side = origins.size().x > origins.size().y ? &Point::x : &Point::y;
    const auto half = static_cast<std::uint32_t>(members.size() / 2);
    std::ranges::nth_element(members, members.begin() + half, {},
                             [&](std::uint32_t i) { return pieces[i].inside.*side; });
    build(pieces, begin, begin + half);
    build(pieces, begin + half, end);
  }
  nodes_[at].skip = static_cast<std::uint32_t>(nodes_.size());
}

std::vector<std::uint32_t> PieceTree::near(const Box& box) const {
  const Point middle = box.centre();
  const Point half = 0.5 * box.size();
  std::vector<std::uint32_t> found;
  for (std::uint32_t at = 0; at < nodes_.size();) {
    const Node& node = nodes_[at];
    const Point p = along_axis(node.axis, middle);
    const Point a{std::abs(node.axis.x), std::abs(node.axis.y)};
    const Point reach{a.x * half.x + a.y * half.y, a.y * half.x + a.x * half.y};
    const bool touches = Box{node.bounds.low - reach, node.bounds.high + reach}.contains(p);
    if (touches && node.skip == at + 1)
      found.insert(found.end(), order_.begin() + node.begin, order_.begin() + node.end);
    at = touches ? at + 1 : node.skip;
  }
  std::ranges::sort(found);
  return found;
}

namespace {

struct Edge {
  /// The end nearer to the points, for the other may be too far away to be precise.
  Point anchor;
  Point direction;
};

Edge edge_of(const Piece& piece, std::size_t i) {
  const Point a = piece.corners[i];
  const Point b = piece.corners[(i + 1) % piece.corners.size()];
  const Point origin = piece.inside;
  return {dot(a - origin, a - origin) <= dot(b - origin, b - origin) ? a : b, b - a};
}

// How far inside the piece `p` lies: negative outside it.
double signed_distance_inside(const Piece& piece, Point p) {
  double least = kInfinity;
  for (std::size_t i = 0; i < piece.corners.size(); ++i) {
    const Edge edge = edge_of(piece, i);
    if (edge.direction != Point{})
      least = std::min(least, cross(edge.direction, p - edge.anchor) / length(edge.direction));
  }
  return least;
}

void rasterise(const Piece& piece, Point first, double step, int size, GridOutput out) {
  const Box box = Box::around(piece.corners);
  const auto first_from = [&](double offset) {
    return static_cast<int>(std::clamp(std::ceil(offset / step), 0.0, 1.0 * size));
  };
  const auto end_at = [&](double offset) {
    return static_cast<int>(std::clamp(std::floor(offset / step) + 1, 0.0, 1.0 * size));
  };
  const std::array edges{edge_of(piece, 0), edge_of(piece, 1), edge_of(piece, 2),
                         edge_of(piece, 3)};
  const Point stride = piece.map.linear * Point{step, 0};
  for (int row = first_from(box.low.y - first.y), end = end_at(box.high.y - first.y); row < end;
       ++row) {
    const double y = first.y + step * row;
    double left = box.low.x;
    double right = box.high.x;
    for (const Edge& edge : edges) {
      if (edge.direction.y == 0) continue;
      const double x = edge.anchor.x + edge.direction.x / edge.direction.y * (y - edge.anchor.y);
      if (edge.direction.y > 0) right = std::min(right, x);
      if (edge.direction.y < 0) left = std::max(left, x);
    }
    const Point start = piece.image_of({first.x, y});
    double* xs = out.x + row * out.stride;
    double* ys = out.y + row * out.stride;
    for (int column = first_from(left - first.x), stop = end_at(right - first.x); column < stop;
         ++column) {
      xs[column] = start.x + column * stride.x;
      ys[column] = start.y + column * stride.y;
    }
  }
}

}  // namespace

PiecewiseAffine::PiecewiseAffine(std::vector<Piece> pieces, double orientation)
    : pieces_(std::move(pieces)), orientation_(orientation) {
  std::ranges::stable_partition(pieces_, [&](const Piece& piece) {
    return orientation * determinant(piece.map.linear) >= 0;
  });
}

const PieceTree& PiecewiseAffine::tree() const {
  std::call_once(tree_built_, [this] { tree_ = std::make_shared<PieceTree>(pieces_); });
  return *tree_;
}

// Rounding can leave a point on an edge outside both its pieces. It then gets the nearer.
Jet PiecewiseAffine::jet_at(Point p) const {
  const Piece* best = nullptr;
  double deepest = -kInfinity;
  for (const std::uint32_t i : tree().near({p, p})) {
    const double depth = signed_distance_inside(pieces_[i], p);
    if (depth > deepest) std::tie(deepest, best) = std::pair(depth, &pieces_[i]);
    if (depth >= 0) break;
  }
  return best != nullptr ? Jet{best->image_of(p), best->map.linear} : Jet{kNowhere, {}};
}

void PiecewiseAffine::fill_grid(Point first, double step, int size, GridOutput out) const {
  for (int row = 0; row < size; ++row) std::fill_n(out.x + row * out.stride, size, kUnknown);
  const std::vector<std::uint32_t> near =
      tree().near({first, first + step * Point{size - 1.0, size - 1.0}});
  for (const auto i : std::ranges::reverse_view(near))
    rasterise(pieces_[i], first, step, size, out);
  for (int row = 0; row < size; ++row) {
    for (int column = 0; column < size; ++column) {
      const std::size_t i = row * out.stride + column;
      if (!std::isnan(out.x[i])) continue;
      const Point value = at(first + step * Point{1.0 * column, 1.0 * row});
      out.x[i] = value.x;
      out.y[i] = value.y;
    }
  }
}

double PiecewiseAffine::work_at(Point p) const {
  constexpr double kWorkOfDescending = 300;
  constexpr double kWorkOfAPiece = 15;
  return kWorkOfDescending + kWorkOfAPiece * static_cast<double>(tree().near({p, p}).size());
}

FieldPtr PiecewiseAffine::own_field(const MapPtr& self, double step, double /*tolerance*/) const {
  return std::make_shared<GridField<PiecewiseAffine>>(
      std::static_pointer_cast<const PiecewiseAffine>(self), step);
}

std::vector<Point> PiecewiseAffine::singular_points() const {
  std::vector<Point> points;
  for (const Piece& piece : pieces_) {
    if (!piece.outer) points.insert(points.end(), piece.corners.begin(), piece.corners.end() - 1);
  }
  std::ranges::sort(points, {}, [](Point p) { return std::pair(p.x, p.y); });
  points.erase(std::unique(points.begin(), points.end()), points.end());
  return points;
}

bool PiecewiseAffine::is_ambiguous(Point p) const {
  return std::ranges::any_of(tree().near({p, p}), [&](std::uint32_t i) {
    return orientation_ * determinant(pieces_[i].map.linear) < 0 &&
           signed_distance_inside(pieces_[i], p) > 0;
  });
}

MapPtr PiecewiseAffine::known_inverse() const {
  // A piece that is squeezed this flat covers nothing, and its inverse is noise.
  constexpr double kFlattest = 1e-12;
  std::vector<Piece> images;
  images.reserve(pieces_.size());
  for (const Piece& piece : pieces_) {
    const double area = determinant(piece.map.linear);
    if (!(std::abs(area) > kFlattest * std::pow(frobenius_norm(piece.map.linear), 2))) continue;
    Piece& image = images.emplace_back(
        Piece{{}, piece.map.shift, {inverse(piece.map.linear), piece.inside}, piece.outer});
    std::ranges::transform(piece.corners, image.corners.begin(),
                           [&](Point corner) { return piece.image_of(corner); });
    if (area > 0) continue;
    std::swap(image.corners[0], image.corners[1]);
    std::swap(image.corners[2], image.corners[3]);
  }
  return std::make_shared<PiecewiseAffine>(std::move(images), orientation_);
}

MapPtr PiecewiseAffine::areas(double factor) const {
  std::vector<Piece> levels = pieces_;
  for (Piece& piece : levels)
    piece.map = {{0, 0, 0, 0}, {factor * determinant(piece.map.linear), 0}};
  return std::make_shared<PiecewiseAffine>(std::move(levels), 1);
}

}  // namespace rubbersheet
