// Delaunay triangulation by Bowyer and Watson's insertion, in a biased randomised order and with
// exact integer predicates. Each hull edge has a ghost triangle, whose third corner is at infinity,
// so that a point outside the hull is no special case.
#include "geometry/delaunay.h"

#include <bit>
#include <tuple>

#include "geometry/box.h"

namespace rubbersheet {
namespace {

// Four such factors, and their sums, fit in 128 bits.
constexpr int kGridBits = 29;
constexpr std::uint32_t kGhost = UINT32_MAX;
__extension__ using Wide = __int128;

struct Site {
  std::int64_t x;
  std::int64_t y;
  std::uint32_t index;
};

std::int64_t orientation_of_sites(const Site& a, const Site& b, const Site& c) {
  return (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
}

std::int64_t squared_distance(const Site& a, const Site& b) {
  return (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y);
}

// Distinct, from left to right.
std::vector<Site> sites_of(std::span<const Point> points) {
  const Box box = Box::around(points);
  const double extent = std::max(box.size().x, box.size().y);
  if (!(extent > 0)) return {};
  const int shift = kGridBits - 1 - std::ilogb(extent);
  std::vector<Site> sites;
  for (std::uint32_t i = 0; i < points.size(); ++i) {
    const Point p = points[i] - box.low;
    sites.push_back(
        {std::llround(std::ldexp(p.x, shift)), std::llround(std::ldexp(p.y, shift)), i});
  }
  std::ranges::sort(sites, {}, [](const Site& s) { return std::tuple(s.x, s.y, s.index); });
  const auto copies =
      std::ranges::unique(sites, {}, [](const Site& s) { return std::pair(s.x, s.y); });
  sites.erase(copies.begin(), copies.end());
  return sites;
}

// Rounds that double in size, drawn as if at random, keep every cavity small. Within a round, a
// Z-curve keeps every walk short.
std::vector<std::uint32_t> insertion_order(std::span<const Site> sites) {
  std::vector<std::tuple<int, std::uint64_t, std::uint32_t>> keys;
  for (std::uint32_t i = 0; i < sites.size(); ++i) {
    std::uint64_t curve = 0;
    for (int bit = kGridBits; bit >= 0; --bit)
      curve = curve << 2 | (sites[i].x >> bit & 1) << 1 | (sites[i].y >> bit & 1);
    std::uint64_t hash = (i + 1) * 0x9E3779B97F4A7C15U;
    hash = (hash ^ hash >> 31) * 0xBF58476D1CE4E5B9U;
    keys.emplace_back(-std::countl_zero(hash), curve, i);
  }
  std::ranges::sort(keys);
  std::vector<std::uint32_t> order;
  for (const auto& key : keys) order.push_back(std::get<2>(key));
  return order;
}

class Triangulator {
 public:
  explicit Triangulator(std::vector<Site> sites)
      : sites_(std::move(sites)), starting_at_(sites_.size() + 1) {}

  std::vector<Triangle> run() {
    std::vector<std::uint32_t> order = insertion_order(sites_);
    if (order.size() < 3) return {};
    const auto third = std::find_if(order.begin() + 2, order.end(), [&](std::uint32_t i) {
      return orientation(order[0], order[1], i) != 0;
    });
    if (third == order.end()) return {};
    std::iter_swap(order.begin() + 2, third);
    // Two ghosts, back to back, on the first edge.
    faces_ = {{{order[0], order[1], kGhost}, {1, 1, 1}}, {{order[1], order[0], kGhost}, {0, 0, 0}}};
    last_ = orientation(order[0], order[1], order[2]) > 0 ? 0 : 1;
    for (std::size_t k = 2; k < order.size(); ++k) insert(order[k]);
    peel_slivers();
    std::vector<Triangle> triangles;
    for (const Face& face : faces_) {
      if (is_ghost(face) || face.peeled) continue;
      Triangle& corners = triangles.emplace_back(face.corners);
      for (std::uint32_t& corner : corners) corner = sites_[corner].index;
    }
    return triangles;
  }

 private:
  struct Face {
    Triangle corners;
    /// The face across the edge from each corner to the next.
    std::array<std::uint32_t, 3> across;
    /// The last point whose cavity held it.
    std::uint32_t opened_by = kGhost;
    bool peeled = false;
  };
  struct CavityEdge {
    std::uint32_t from;
    std::uint32_t to;
    std::uint32_t outside;
  };

  static bool is_ghost(const Face& face) { return std::ranges::count(face.corners, kGhost) > 0; }
  std::int64_t orientation(std::uint32_t a, std::uint32_t b, std::uint32_t c) const {
    return orientation_of_sites(sites_[a], sites_[b], sites_[c]);
  }

  // A ghost's circle is the open half-plane beyond its edge, and the inside of that edge.
  bool in_circle(const Face& face, std::uint32_t p) const {
    Triangle t = face.corners;
    std::ranges::rotate(t, std::ranges::max_element(t));
    if (t[0] == kGhost) {
      const std::int64_t side = orientation(t[1], t[2], p);
      return side != 0 ? side > 0 : (t[1] < p) != (t[2] < p);
    }
    Wide sum = 0;
    for (int i = 0; i < 3; ++i)
      sum += Wide{squared_distance(sites_[t[i]], sites_[p])} *
             orientation(p, t[(i + 1) % 3], t[(i + 2) % 3]);
    if (sum != 0) return sum > 0;
    // Four points share a circle. Symbolic perturbation breaks the tie, as if the first of them lay
    // just inside the circle of the others.
    std::ranges::rotate(t, std::ranges::min_element(t));
    return p < t[0] || orientation(t[1], t[2], p) < 0;
  }

  std::uint32_t face_in_conflict_with(std::uint32_t p) const {
    for (std::uint32_t at = last_;;) {
      const Face& face = faces_[at];
      if (is_ghost(face)) {
        if (in_circle(face, p)) return at;
        at = face.across[(std::ranges::find(face.corners, kGhost) - face.corners.begin() + 1) % 3];
        continue;
      }
      int edge = 0;
      while (edge < 3 && orientation(face.corners[edge], face.corners[(edge + 1) % 3], p) >= 0)
        ++edge;
      if (edge == 3) return at;
      at = face.across[edge];
    }
  }

  void insert(std::uint32_t p) {
    cavity_.assign(1, face_in_conflict_with(p));
    faces_[cavity_[0]].opened_by = p;
    cavity_edges_.clear();
    for (std::size_t k = 0; k < cavity_.size(); ++k) {
      const Face& face = faces_[cavity_[k]];
      for (int edge = 0; edge < 3; ++edge) {
        Face& other = faces_[face.across[edge]];
        if (other.opened_by == p) continue;
        if (in_circle(other, p)) {
          other.opened_by = p;
          cavity_.push_back(face.across[edge]);
        } else {
          cavity_edges_.push_back(
              {face.corners[edge], face.corners[(edge + 1) % 3], face.across[edge]});
        }
      }
    }
    while (cavity_.size() < cavity_edges_.size()) {
      cavity_.push_back(static_cast<std::uint32_t>(faces_.size()));
      faces_.emplace_back();
    }
    // kGhost + 1 is 0.
    for (std::size_t k = 0; k < cavity_edges_.size(); ++k)
      starting_at_[cavity_edges_[k].from + 1] = cavity_[k];
    for (std::size_t k = 0; k < cavity_edges_.size(); ++k) {
      const auto [from, to, outside] = cavity_edges_[k];
      Face& face = faces_[cavity_[k]];
      face.corners = {from, to, p};
      face.across[0] = outside;
      face.across[1] = starting_at_[to + 1];
      faces_[face.across[1]].across[2] = cavity_[k];
      Face& other = faces_[outside];
      other.across[std::ranges::find(other.corners, to) - other.corners.begin()] = cavity_[k];
    }
    last_ = cavity_[0];
  }

  // Rounding bends a collinear run, and where that is along the hull, triangles of no real width
  // fill the bend.
  void peel_slivers() {
    constexpr double kThinnest = 8;  // In steps of the grid.
    std::vector<std::pair<std::uint32_t, std::uint32_t>> pending;
    const auto expose = [&](std::uint32_t gone) {
      for (const std::uint32_t next : faces_[gone].across) pending.emplace_back(next, gone);
    };
    for (std::uint32_t i = 0; i < faces_.size(); ++i) {
      if (is_ghost(faces_[i])) expose(i);
    }
    while (!pending.empty()) {
      const auto [at, outside] = pending.back();
      pending.pop_back();
      Face& face = faces_[at];
      if (is_ghost(face) || face.peeled) continue;
      Triangle t = face.corners;
      std::ranges::rotate(
          t, t.begin() + (std::ranges::find(face.across, outside) - face.across.begin()));
      const auto gap = [&](int i, int j) { return squared_distance(sites_[t[i]], sites_[t[j]]); };
      const double height =
          static_cast<double>(orientation(t[0], t[1], t[2])) / std::sqrt(gap(0, 1));
      if (height > kThinnest || gap(0, 1) <= std::max(gap(1, 2), gap(2, 0))) continue;
      face.peeled = true;
      expose(at);
    }
  }

  std::vector<Site> sites_;
  std::vector<Face> faces_;
  std::uint32_t last_ = 0;
  std::vector<std::uint32_t> cavity_;
  std::vector<CavityEdge> cavity_edges_;
  std::vector<std::uint32_t> starting_at_;
};

}  // namespace

std::vector<Triangle> delaunay(std::span<const Point> points) {
  return Triangulator(sites_of(points)).run();
}

}  // namespace rubbersheet
