#include "maps/composed_map.h"

namespace rubbersheet {
namespace {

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

  Local local(Point p) const override {
    Local whole{p, {}};
    for (const Step& step : steps_) {
      if (!is_finite(whole.value)) break;
      const Local next = step.map->local(whole.value);
      whole = {next.value, next.jacobian * whole.jacobian};
    }
    return whole;
  }

  std::vector<Point> rough_points() const override { return start_; }

  Motion motion_in(const Box& box) const override {
    Motion motion = Motion::none;
    for (const Step& step : steps_) motion = std::max(motion, step.map->motion_in(box));
    return motion;
  }

  // Each step is gentle and easy to invert, however the whole swirls.
  MapPtr own_inverse() const override {
    std::vector<Step> back;
    for (const Step& step : steps_) back.insert(back.begin(), {step.inverse, step.map});
    return compose(std::move(back), end_, start_);
  }

 private:
  std::vector<Step> steps_;
  std::vector<Point> start_;
  std::vector<Point> end_;
};

}  // namespace

MapPtr compose(std::vector<Step> steps, std::vector<Point> start, std::vector<Point> end) {
  return std::make_shared<ComposedMap>(std::move(steps), std::move(start), std::move(end));
}

}  // namespace rubbersheet
