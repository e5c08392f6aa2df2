#include "maps/inverse/inverse_map.h"

#include "maps/inverse/root_search.h"
#include "maps/map.h"

namespace rubbersheet {
namespace {

class InverseMap final : public Map {
 public:
  // With a `tolerance` of 0, it is the exact inverse.
  InverseMap(MapPtr map, std::shared_ptr<const RootSearch> search, double tolerance)
      : map_(std::move(map)),
        search_(std::move(search)),
        tolerance_(tolerance),
        fine_error_(tolerance / (kFineRoom * frobenius_norm(search_->inverse_trend().linear))),
        fine_(accelerated(map_, fine_error_)) {}

  Point at(Point value) const override {
    if (map_->motion_in({value, value}) == Motion::none) return value;
    const std::optional<Root> root = root_for(value);
    return root ? root->place : kNowhere;
  }

  Jet jet_at(Point value) const override {
    if (map_->motion_in({value, value}) == Motion::none) return {value, {}};
    const std::optional<Root> root = root_for(value);
    return root ? Jet{root->place, inverse(root->jacobian)} : Jet{kNowhere, {}};
  }

  bool is_ambiguous(Point value) const override { return search_->finds_another(value, at(value)); }

  std::vector<Point> singular_points() const override {
    std::vector<Point> points = map_->singular_points();
    for (Point& p : points) p = search_->guide()->at(p);
    return points;
  }

  double work_at(Point value) const override {
    if (map_->motion_in({value, value}) == Motion::none) return kWorkOfACall;
    const std::optional<Root> root = search_->find(value);
    return search_->work_at(value) +
           (root && !suffices(*root) ? 2 * fine_->work_at(root->place) : 0);
  }

  MapPtr approximation(const MapPtr& /*self*/, double tolerance) const override {
    if (search_->guide_error() == 0) return nullptr;
    return std::make_shared<InverseMap>(map_, search_, tolerance);
  }

  Motion motion_in(const Box& box) const override { return map_->motion_in(box); }
  MapPtr known_inverse() const override { return map_; }
  bool is_searched() const override { return true; }

  Inverted search_function(double tolerance) const override {
    // Room for the map to squeeze this many times more than its trend.
    constexpr double kRoom = 4;
    const double error = tolerance / (kRoom * frobenius_norm(search_->inverse_trend().linear));
    if (search_->guide_error() <= error) return {search_->guide(), search_->guide_error()};
    return {accelerated(map_, error / 2), error / 2};
  }

 private:
  // Refined roots are within tolerance until the map squeezes this many times more than its trend,
  // which it does only along the crease of a fold.
  static constexpr double kFineRoom = 300;

  bool suffices(const Root& root) const {
    const double error = search_->guide_error();
    return (error == 0 && root.converged) ||
           (error + root.miss) * frobenius_norm(inverse(root.jacobian)) <= tolerance_;
  }

  std::optional<Root> root_for(Point value) const {
    const std::optional<Root> root = search_->find(value);
    if (!root || suffices(*root)) return root;
    return search_->refined(*root, *fine_, value, fine_error_);
  }

  MapPtr map_;
  std::shared_ptr<const RootSearch> search_;
  double tolerance_;
  double fine_error_;
  MapPtr fine_;
};

}  // namespace

MapPtr inverse_of(const MapPtr& map, std::vector<Match> landmarks, const Move& trend) {
  if (MapPtr own = map->known_inverse()) return own;
  return std::make_shared<InverseMap>(
      map, std::make_shared<RootSearch>(map, std::move(landmarks), trend), 0);
}

}  // namespace rubbersheet
