#pragma once

#include <functional>
#include <mutex>

#include "geometry/neighbours.h"
#include "maps/inverse/inverse_map.h"
#include "maps/inverse/newton.h"

namespace rubbersheet {

/// Finds roughly which point a map takes to a value. It searches on a quick stand-in for the map,
/// the same at every tolerance, so exact and approximate inverses choose the same layer of a fold.
class RootSearch {
 public:
  RootSearch(const MapPtr& map, std::vector<Match> landmarks, const Move& trend);

  /// A root that is the right way up, if one is found, and otherwise the first that is not.
  std::optional<Root> find(Point value) const;
  /// Whether the search meets a root that is clearly not `known`.
  bool finds_another(Point value, Point known) const;
  /// `root` improved on `map`, until it misses by `converged` or as little as it can.
  Root refined(const Root& root, const Map& map, Point value, double converged) const;
  /// The work of find().
  double work_at(Point value) const;

  const MapPtr& guide() const { return guide_; }
  /// How far guide() may be from the map. It is 0 if they are the same.
  double guide_error() const { return guide_error_; }
  const Move& inverse_trend() const { return overall_; }

 private:
  using Accept = std::function<bool(const Root&)>;
  /// Samples of the map where it is the right way up, to be found by their images.
  struct Atlas {
    std::vector<Point> places;
    std::unique_ptr<Neighbours> images;
  };

  Newton towards(Point value, int& evaluations_left) const;
  bool is_upright(const Matrix2& jacobian) const;
  std::optional<Root> choose(const Newton& newton) const;
  bool search(const Newton& newton, const Accept& accept) const;
  Match landmark_near(Point value) const;
  Point guess_from(const Match& landmark, Point value) const;
  bool search_widely(const Newton& newton, const Match& nearest, const Accept& accept) const;
  Point walk(const Match& start, Point value, int& evaluations_left) const;
  bool is_tangled() const;
  Atlas make_atlas() const;

  std::vector<Match> landmarks_;
  Neighbours near_to_;
  Move overall_;
  /// What counts as a pixel on each side of the map, whose units may be degrees or metres.
  double from_pixel_;
  double to_pixel_;
  MapPtr guide_;
  double guide_error_;
  /// Made at the first search, and only for a tangled map.
  mutable std::once_flag surveyed_;
  mutable Atlas atlas_;
};

}  // namespace rubbersheet
