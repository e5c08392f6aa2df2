#include "maps/types/composed_map.h"

#include "maps/inverse/inverse_map.h"
#include "maps/map.h"

namespace rubbersheet {
namespace {

// True if the exact form of the step is a numerical search. inverse_of() makes one only for a map
// that has no known inverse, so this asks that of the map that the step inverts.
bool is_searched(const Step& step) { return !step.inverse->known_inverse(); }

class ComposedMap final : public Map {
 public:
  ComposedMap(std::vector<Step> steps, std::vector<Point> start, std::vector<Point> end)
      : steps_(std::move(steps)), start_(std::move(start)), end_(std::move(end)) {}

  Point at(Point p) const override {
    for (const Step& step : steps_) {
      if (is_finite(p)) p = step.map->at(p);
    }
    return p;
  }

  Jet jet_at(Point p) const override {
    Jet whole{p, {}};
    for (const Step& step : steps_) {
      if (!is_finite(whole.value)) break;
      const Jet next = step.map->jet_at(whole.value);
      whole = {next.value, next.jacobian * whole.jacobian};
    }
    return whole;
  }

  void evaluate_batch(std::span<Jet> run, bool with_jacobian) const override {
    for (const Step& step : steps_) step.map->evaluate_batch(run, with_jacobian);
  }

  double work_at(Point p) const override {
    double work = 0;
    for (const Step& step : steps_) {
      if (!is_finite(p)) break;
      work += step.map->work_at(p);
      p = step.map->at(p);
    }
    return work;
  }

  MapPtr approximation(const MapPtr& /*self*/, double tolerance) const override {
    const std::vector<double> magnifications = error_magnifications();
    std::vector<Step> quick = steps_;
    for (std::size_t i = 0; i < quick.size(); ++i) {
      // The steps' errors are independent, so they add up as a random walk.
      const double share =
          tolerance / (std::sqrt(static_cast<double>(quick.size())) * magnifications[i]);
      quick[i].map = is_searched(quick[i]) ? inverse_by_continuation(quick[i].map, share)
                                           : accelerated(quick[i].map, share);
    }
    return compose(std::move(quick), start_, end_);
  }

  SearchFunction search_function(double tolerance) const override {
    constexpr double kRoom = 16;
    if (std::ranges::none_of(steps_, is_searched)) return {};
    return {accelerated(known_inverse(), tolerance / kRoom), tolerance / kRoom, false};
  }

  std::vector<Point> singular_points() const override { return start_; }

  Motion motion_in(const Box& box) const override {
    Motion motion = Motion::none;
    for (const Step& step : steps_) motion = std::max(motion, step.map->motion_in(box));
    return motion;
  }

  // Each step is close to the identity and easy to invert, however much the whole distorts.
  MapPtr known_inverse() const override {
    std::vector<Step> back;
    for (const Step& step : steps_) back.insert(back.begin(), {step.inverse, step.map});
    return compose(std::move(back), end_, start_);
  }

 private:
  // For each step, the largest factor by which the later steps magnify its error at some sample
  // points. The samples may miss the worst place, but the steps' errors are far below their bounds
  // and seldom line up.
  std::vector<double> error_magnifications() const {
    constexpr std::size_t kProbes = 32;
    std::vector<double> magnifications(steps_.size(), 1);
    std::vector<Matrix2> jacobians(steps_.size());
    const std::size_t count = std::min(kProbes, start_.size());
    for (std::size_t probe = 0; probe < count; ++probe) {
      // The steps' own inverses need no search, so a searched whole is probed from its end.
      const bool backwards = std::ranges::any_of(steps_, is_searched);
      const std::vector<Point>& points = backwards ? end_ : start_;
      const std::size_t first = probe * points.size() / count;
      Point p = 0.5 * (points[first] + points[(first + 1) % points.size()]);
      for (std::size_t n = 0; n < steps_.size() && is_finite(p); ++n) {
        const std::size_t i = backwards ? steps_.size() - 1 - n : n;
        const Jet there = (backwards ? steps_[i].inverse : steps_[i].map)->jet_at(p);
        jacobians[i] = backwards ? inverse(there.jacobian) : there.jacobian;
        p = there.value;
      }
      Matrix2 later;
      for (std::size_t i = steps_.size(); i-- > 0; later = later * jacobians[i]) {
        if (std::isfinite(frobenius_norm(later)))
          magnifications[i] = std::max(magnifications[i], frobenius_norm(later));
      }
    }
    return magnifications;
  }

  std::vector<Step> steps_;
  std::vector<Point> start_;
  std::vector<Point> end_;
};

}  // namespace

MapPtr compose(std::vector<Step> steps, std::vector<Point> start, std::vector<Point> end) {
  return std::make_shared<ComposedMap>(std::move(steps), std::move(start), std::move(end));
}

}  // namespace rubbersheet
