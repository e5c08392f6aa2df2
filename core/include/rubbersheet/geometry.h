// Positions are in pixels: x runs right, y down, and the top-left pixel's centre is (0.5, 0.5).
#pragma once

#include <algorithm>
#include <cmath>

namespace rubbersheet {

struct Point {
  double x = 0;
  double y = 0;

  friend bool operator==(const Point&, const Point&) = default;
};

inline Point operator+(Point a, Point b) { return {a.x + b.x, a.y + b.y}; }
inline Point operator-(Point a, Point b) { return {a.x - b.x, a.y - b.y}; }
inline Point operator*(double s, Point p) { return {s * p.x, s * p.y}; }
inline double dot(Point a, Point b) { return a.x * b.x + a.y * b.y; }
inline double cross(Point a, Point b) { return a.x * b.y - a.y * b.x; }
inline double length(Point p) { return std::sqrt(dot(p, p)); }
inline double distance(Point a, Point b) { return length(a - b); }
inline bool is_finite(Point p) { return std::isfinite(p.x) && std::isfinite(p.y); }

/// A 2x2 matrix, the identity by default. As a Jacobian, `xy` is d(result x) / d(argument y).
struct Matrix2 {
  double xx = 1;
  double xy = 0;
  double yx = 0;
  double yy = 1;

  friend bool operator==(const Matrix2&, const Matrix2&) = default;
};

inline double determinant(const Matrix2& m) { return m.xx * m.yy - m.xy * m.yx; }
inline Point operator*(const Matrix2& m, Point p) {
  return {m.xx * p.x + m.xy * p.y, m.yx * p.x + m.yy * p.y};
}
inline Matrix2 operator*(const Matrix2& a, const Matrix2& b) {
  return {a.xx * b.xx + a.xy * b.yx, a.xx * b.xy + a.xy * b.yy, a.yx * b.xx + a.yy * b.yx,
          a.yx * b.xy + a.yy * b.yy};
}
/// Not finite if `m` is singular.
inline Matrix2 inverse(const Matrix2& m) {
  const double s = 1 / determinant(m);
  return {s * m.yy, -s * m.xy, -s * m.yx, s * m.xx};
}

/// An affine map: where each position of a picture goes when the picture is shifted, scaled,
/// flipped or turned.
struct Move {
  Matrix2 linear = {};
  Point shift = {};

  friend bool operator==(const Move&, const Move&) = default;
};

inline Point operator*(const Move& move, Point p) { return move.linear * p + move.shift; }

/// A rectangle of whole pixels.
struct Rect {
  int x = 0;
  int y = 0;
  int width = 0;
  int height = 0;

  int right() const { return x + width; }
  int bottom() const { return y + height; }
  bool empty() const { return width <= 0 || height <= 0; }

  friend bool operator==(const Rect&, const Rect&) = default;
};

inline Rect intersection(const Rect& a, const Rect& b) {
  const int x = std::max(a.x, b.x);
  const int y = std::max(a.y, b.y);
  const int right = std::min(a.right(), b.right());
  const int bottom = std::min(a.bottom(), b.bottom());
  return right > x && bottom > y ? Rect{x, y, right - x, bottom - y} : Rect{};
}

/// The smallest rectangle that holds both.
inline Rect hull(const Rect& a, const Rect& b) {
  if (a.empty()) return b;
  if (b.empty()) return a;
  const int x = std::min(a.x, b.x);
  const int y = std::min(a.y, b.y);
  return {x, y, std::max(a.right(), b.right()) - x, std::max(a.bottom(), b.bottom()) - y};
}

}  // namespace rubbersheet
