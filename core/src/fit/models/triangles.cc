// model=triangles: piecewise affine interpolation on the Delaunay triangulation. Outside the convex
// hull, a point moves as the nearest point of the hull does, and its offset from there is mapped by
// the least-squares affine map.
#include "base/parallel.h"
#include "fit/constraints/checks.h"
#include "fit/constraints/flat_fit.h"
#include "fit/models/table.h"
#include "geometry/delaunay.h"
#include "maps/types/piecewise_affine.h"

namespace rubbersheet {
namespace {

using HullEdge = std::pair<std::uint32_t, std::uint32_t>;

// The edges that only one triangle has, in the order of their starts.
std::vector<HullEdge> hull_of(std::span<const Triangle> triangles) {
  std::vector<HullEdge> edges;
  for (const Triangle& t : triangles)
    edges.insert(edges.end(), {{t[0], t[1]}, {t[1], t[2]}, {t[2], t[0]}});
  std::ranges::sort(edges);
  std::vector<HullEdge> hull;
  for (const auto& [a, b] : edges) {
    if (!std::ranges::binary_search(edges, HullEdge{b, a})) hull.emplace_back(a, b);
  }
  return hull;
}

// The piece whose map meets the match `corner`, and takes the two vectors `sides` to their
// `images`.
Piece spanned_piece(const std::array<Point, 4>& corners, Point inside, const Match& corner,
                    std::array<Point, 2> sides, std::array<Point, 2> images, bool outer) {
  const Matrix2 matrix = Matrix2{images[0].x, images[1].x, images[0].y, images[1].y} *
                         inverse({sides[0].x, sides[1].x, sides[0].y, sides[1].y});
  return {corners, inside, {matrix, corner.to + matrix * (inside - corner.from)}, outer};
}

// A strip beyond each edge of the hull, and a wedge beyond each of its corners.
void add_outer_pieces(std::span<const Match> matches, std::span<const HullEdge> hull,
                      const Matrix2& trend, std::vector<Piece>& pieces) {
  // The outer pieces end at this many times the points' extent. That is beyond any picture, and
  // leaves nine digits for their near ends.
  constexpr double kFar = 1e7;
  // An outer piece is tested for folds at this share of the extent outside the hull.
  constexpr double kJustOutside = 1e-4;
  const double size = length(Box::around(side_of(matches, &Match::from)).size());
  const auto outward = [&](const HullEdge& edge) {
    const Point along = matches[edge.second].from - matches[edge.first].from;
    return (size / length(along)) * Point{along.y, -along.x};
  };
  for (const HullEdge& edge : hull) {
    const Match& a = matches[edge.first];
    const Match& b = matches[edge.second];
    const Point out = outward(edge);
    pieces.push_back(spanned_piece({b.from, a.from, a.from + kFar * out, b.from + kFar * out},
                                   0.5 * (a.from + b.from) + kJustOutside * out, a,
                                   {b.from - a.from, out}, {b.to - a.to, trend * out}, true));
    const Point next = outward(*std::ranges::lower_bound(hull, HullEdge{edge.second, 0}));
    if (!(cross(out, next) > 0)) continue;
    // The bisector of the two normals. Their sum and their turned difference both point along it,
    // and at any angle one of the two is precise.
    Point middle = out + next + Point{next.y - out.y, out.x - next.x};
    middle = (size / length(middle)) * middle;
    const Point inside = kJustOutside * middle;
    pieces.push_back({{b.from + kFar * next, b.from, b.from + kFar * out, b.from + kFar * middle},
                      b.from + inside,
                      {trend, b.to + trend * inside},
                      true});
  }
}

// Null if the matches lie on one line.
MapPtr triangle_map(std::span<const Match> matches, std::span<const Triangle> triangles,
                    const Matrix2& trend) {
  if (triangles.empty()) return nullptr;
  std::vector<Piece> pieces;
  for (const Triangle& t : triangles) {
    const Match& a = matches[t[0]];
    const Match& b = matches[t[1]];
    const Match& c = matches[t[2]];
    // Three points within rounding of each other can make a triangle that has no inside.
    if (!(cross(b.from - a.from, c.from - a.from) > 0)) continue;
    pieces.push_back(
        spanned_piece({a.from, b.from, c.from, c.from}, (1.0 / 3) * (a.from + b.from + c.from), a,
                      {b.from - a.from, c.from - a.from}, {b.to - a.to, c.to - a.to}, false));
  }
  add_outer_pieces(matches, hull_of(triangles), trend, pieces);
  return std::make_shared<PiecewiseAffine>(std::move(pieces), determinant(trend) < 0 ? -1 : 1);
}

// Leaving a match out changes only the triangles among its neighbours. Leaving out one on the hull
// changes the outer pieces too, so its estimate is not reliable.
std::vector<ErrorEstimate> estimate_triangle_errors(std::span<const Match> matches,
                                                    std::span<const Triangle> triangles,
                                                    const Matrix2& trend, int threads) {
  std::vector<std::vector<std::uint32_t>> rings(matches.size());
  for (const Triangle& t : triangles) {
    for (int i = 0; i < 3; ++i) rings[t[i]].push_back(t[(i + 1) % 3]);
  }
  std::vector<bool> on_hull(matches.size());
  for (const auto& [a, b] : hull_of(triangles)) {
    rings[b].push_back(a);
    on_hull[b] = true;
  }
  std::vector<ErrorEstimate> estimates(matches.size());
  parallel_runs(matches.size(), 1024, threads, [&](std::size_t begin, std::size_t end, int) {
    for (std::size_t i = begin; i < end; ++i) {
      std::vector<Match> ring;
      for (const std::uint32_t j : rings[i]) ring.push_back(matches[j]);
      if (const MapPtr map = triangle_map(ring, delaunay(side_of(ring, &Match::from)), trend))
        estimates[i] = {distance(map->at(matches[i].from), matches[i].to), !on_hull[i]};
    }
  });
  return estimates;
}

}  // namespace

Fit fit_triangles(std::span<const Match> matches, const Options& options,
                  const Execution& execution) {
  if (matches.size() <= 2) return fit_similarity_model(matches, options, execution);
  std::vector<Match> anchored(matches.begin(), matches.end());
  add_anchors_off_line(anchored);
  execution.checkpoint(0);
  execution.spend(step_seconds(3 * static_cast<double>(matches.size())));
  const Matrix2 trend = fit_affine(anchored).linear;
  const std::vector<Triangle> triangles = delaunay(side_of(anchored, &Match::from));
  if (triangles.empty()) return fit_similarity_model(matches, options, execution);
  return {.map = triangle_map(anchored, triangles, trend),
          .estimate_errors = [=, count = matches.size()](const Execution& later) {
            return without_anchors(
                estimate_triangle_errors(anchored, triangles, trend, later.threads), count);
          }};
}

Options spline_for_triangles(Options options, std::size_t matches) {
  // A dense spline through more matches than this leaves no time to remove its folds.
  constexpr std::size_t kMostDense = 4000;
  options.model = matches <= kMostDense ? Model::spline : Model::b_spline;
  return options;
}

}  // namespace rubbersheet
