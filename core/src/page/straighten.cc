// Rectifying a photographed rectangle. Under a pinhole camera whose principal point is the
// picture's centre, four corners determine the focal length and the rectangle's aspect ratio (Zhang
// and He, "Whiteboard scanning and image enhancement", 2007). Their closed form fails where two
// edges are parallel, so here the focal length is found by a search, with a prior that favours
// ordinary lenses.
#include <limits>
#include <tuple>

#include "base/failure.h"
#include "base/limits.h"
#include "rubbersheet/page.h"

namespace rubbersheet {
namespace {

using PageCorners = std::array<Point, 4>;

Point middle_of_page(const PageCorners& p) { return 0.25 * (p[0] + p[1] + p[2] + p[3]); }

// The corners' indices, clockwise from the top left.
std::array<std::size_t, 4> page_order(const PageCorners& corners) {
  const Point middle = middle_of_page(corners);
  std::array<std::size_t, 4> order{0, 1, 2, 3};
  std::ranges::sort(order, {}, [&](std::size_t i) {
    return std::atan2(corners[i].y - middle.y, corners[i].x - middle.x);
  });
  const auto uprightness = [&](std::size_t first) {
    const auto at = [&](std::size_t i) { return corners[order[(first + i) % 4]]; };
    const Point across = at(1) - at(0) + at(2) - at(3);
    const Point down = at(3) - at(0) + at(2) - at(1);
    return across.x / length(across) + down.y / length(down);
  };
  const std::size_t first =
      std::ranges::max(std::array<std::size_t, 4>{0, 1, 2, 3}, {}, uprightness);
  std::ranges::rotate(order, order.begin() + static_cast<std::ptrdiff_t>(first));
  return order;
}

// Each corner must lie more than a pixel outside the line through its neighbours, since a click is
// no more accurate than that.
bool is_convex_page(const PageCorners& p) {
  constexpr double kLeastPagePixels = 1;
  for (std::size_t i = 0; i < 4; ++i) {
    const Point before = p[(i + 3) % 4];
    const Point after = p[(i + 1) % 4];
    if (cross(p[i] - before, after - before) <= kLeastPagePixels * distance(before, after))
      return false;
  }
  return true;
}

// An edge of the page in space, up to a scale that all edges share. `lateral` is its part parallel
// to the picture, and `depth` times the focal length is its part along the optical axis.
struct PageEdge {
  Point lateral;
  double depth;

  double length_at(double focal) const { return std::hypot(length(lateral), focal * depth); }
};

// The page's width over its height. In space the diagonals bisect each other, so the fractions s
// and t at which they cross in the picture give each corner's relative depth. The focal length is
// the maximum a posteriori estimate: adjacent edges should be perpendicular to within a pixel's
// error in the corners, and the prior is log-normal.
double page_ratio(const PageCorners& corners, const Rect& picture) {
  const Point centre{picture.x + picture.width / 2.0, picture.y + picture.height / 2.0};
  PageCorners p;
  std::ranges::transform(corners, p.begin(), [&](Point corner) { return corner - centre; });
  const double between = cross(p[2] - p[0], p[3] - p[1]);
  const double s = cross(p[1] - p[0], p[3] - p[1]) / between;
  const double t = cross(p[1] - p[0], p[2] - p[0]) / between;
  const PageEdge across{(1 - t) * p[1] - (1 - s) * p[0], s - t};
  const PageEdge down{t * p[3] - (1 - s) * p[0], s + t - 1};

  // The prior's median is in diagonals of the picture, and equals a 32 mm lens on 35 mm film. The
  // search runs from 12 to 300 mm, in natural logarithms of the ratio to that median.
  constexpr double kUsualFocal = 0.75;
  constexpr double kLogShortest = -1;
  constexpr double kLogLongest = 2.25;
  constexpr double kLogSpread = 0.7;
  constexpr int kSteps = 4000;
  const double usual = kUsualFocal * std::hypot(picture.width, picture.height);
  const double angle_error = 1 / std::min(distance(p[0], p[1]), distance(p[0], p[3]));
  double least = std::numeric_limits<double>::infinity();
  double ratio = 1;
  for (int i = 0; i <= kSteps; ++i) {
    const double log_focal = std::lerp(kLogShortest, kLogLongest, 1.0 * i / kSteps);
    const double focal = usual * std::exp(log_focal);
    const double width = across.length_at(focal);
    const double height = down.length_at(focal);
    const double cosine =
        (dot(across.lateral, down.lateral) + focal * focal * across.depth * down.depth) /
        (width * height);
    const double cost = std::hypot(cosine / angle_error, log_focal / kLogSpread);
    if (cost < least) std::tie(least, ratio) = std::pair(cost, width / height);
  }
  return ratio;
}

// A rectangle of that ratio, large enough that no edge shrinks if the picture has room, and as near
// to the page's middle as the picture allows.
Rect page_rect(const PageCorners& p, double ratio, const Rect& picture) {
  const double wanted = std::max({distance(p[0], p[3]), distance(p[1], p[2]),
                                  distance(p[0], p[1]) / ratio, distance(p[3], p[2]) / ratio});
  const double height = std::min({wanted, 1.0 * picture.height, picture.width / ratio});
  const auto side = [](double exact) { return std::max(1, static_cast<int>(std::lround(exact))); };
  Rect rect{0, 0, side(ratio * height), side(height)};
  const auto start = [](double middle, int size, int low, int high) {
    return static_cast<int>(std::lround(std::clamp<double>(middle - size / 2.0, low, high - size)));
  };
  rect.x = start(middle_of_page(p).x, rect.width, picture.x, picture.right());
  rect.y = start(middle_of_page(p).y, rect.height, picture.y, picture.bottom());
  return rect;
}

}  // namespace

Result<StraightPage> straighten_page(const std::array<Point, 4>& corners, const Rect& picture,
                                     double paper) {
  return guarded([&] {
    if (picture.empty() || !std::isfinite(paper) || (paper != 0 && paper < 1))
      fail(error_codes::kBadOption,
           message("A page needs a picture, and a paper ratio that is 0 or at least 1."));
    const auto is_in_range = [](Point p) { return length(p) <= limits::kCoordinate; };
    const bool in_range = std::ranges::all_of(corners, is_in_range);
    const std::array<std::size_t, 4> order =
        in_range ? page_order(corners) : std::array<std::size_t, 4>{};
    PageCorners p;
    std::ranges::transform(order, p.begin(), [&](std::size_t i) { return corners[i]; });
    if (!in_range || !is_convex_page(p))
      fail(error_codes::kDegeneratePairs,
           message("These points cannot be the corners of a page. Move each onto its own corner."));

    StraightPage page{{}, {}, page_ratio(p, picture)};
    const double ratio = paper == 0                 ? page.measured_ratio
                         : page.measured_ratio >= 1 ? paper
                                                    : 1 / paper;
    const Rect& rect = page.rect = page_rect(p, ratio, picture);
    for (std::size_t i = 0; i < 4; ++i) {
      page.targets[order[i]] = {1.0 * (i == 1 || i == 2 ? rect.right() : rect.x),
                                1.0 * (i >= 2 ? rect.bottom() : rect.y)};
    }
    return page;
  });
}

}  // namespace rubbersheet
