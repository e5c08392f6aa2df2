#include "maps/map.h"

#include <gtest/gtest.h>

#include "maps/inverse/inverse_map.h"
#include "maps/types/mls_map.h"
#include "maps/types/radial_sum.h"
#include "maps/warp_state.h"
#include "support/samples.h"

namespace rubbersheet::test {
namespace {

constexpr Rect kAcceleratedFrame{-100, 50, 800, 600};

// Random places in and around the frame, and on and beside the cusps.
std::vector<Point> places_to_try(const Map& map) {
  Random random(3);
  std::vector<Point> places;
  const std::vector<Point> rough = map.singular_points();
  for (std::size_t i = 0; i < 150; ++i) {
    places.push_back(random.in(kAcceleratedFrame));
    if (i % 10 == 0) places.push_back(random.jitter(3000));
    places.push_back(rough[i % rough.size()] + random.jitter(0.3));
  }
  return places;
}

void expect_close_to_exact(const MapPtr& map, double tolerance, const std::string& what) {
  const MapPtr quick = accelerated(map, tolerance);
  ASSERT_NE(quick, map) << what;
  for (const Point p : places_to_try(*map)) {
    const Jet exact = map->jet_at(p);
    const Jet near = quick->jet_at(p);
    ASSERT_EQ(is_finite(exact.value), is_finite(near.value)) << what;
    if (!is_finite(exact.value)) continue;
    ASSERT_LE(distance(quick->at(p), exact.value), tolerance) << what;
    Jet carried{p, {}};
    quick->evaluate_batch({&carried, 1}, false);
    ASSERT_LE(distance(carried.value, exact.value), tolerance) << what;
    for (const Point way : {Point{1, 0}, Point{0, 1}}) {
      ASSERT_LE(distance(near.jacobian * way, exact.jacobian * way),
                1e-3 * frobenius_norm(exact.jacobian))
          << what;
    }
  }
}

TEST(Accelerated, EveryKernelAndModelStaysWithinTolerance) {
  std::vector<std::string> settings = every("kernel");
  settings.insert(settings.end(),
                  {"model=mls-rigid", "model=mls-similarity", "model=mls-affine", "model=surface",
                   "model=spline-perspective centres=150", "kernel=wendland-c2 shape=500",
                   "direction=forward", "direction=forward model=mls-rigid"});
  for (const std::string& setting : settings) {
    auto pairs = grid_pairs(400, kAcceleratedFrame, 0.1, 1);
    // Parallax has one direction, or there is no surface.
    for (Pair& pair : pairs)
      pair.target.y = setting == "model=surface" ? pair.source.y : pair.target.y;
    const MapPtr map = fitted(pairs, options_of(setting)).state().backward;
    for (const double tolerance : {0.1, 1e-3, 1e-5}) expect_close_to_exact(map, tolerance, setting);
  }
}

TEST(Accelerated, MovingLeastSquaresStaysWithinItWhateverTheMoves) {
  for (const std::string setting : {"model=mls-affine", "model=mls-rigid"}) {
    for (const double far_move : {0.0, 300.0}) {
      auto pairs = grid_pairs(1500, kAcceleratedFrame, 0.3, 5);
      for (std::size_t i = 0; i < pairs.size(); i += 7) pairs[i].source.x += far_move;
      const MapPtr map = fitted(pairs, options_of(setting)).state().backward;
      for (double tolerance = 0.2; tolerance > 3e-4; tolerance /= 2)
        expect_close_to_exact(map, tolerance, setting);
    }
  }
}

TEST(Accelerated, ValuesDoNotDependOnTheOrderOfCalls) {
  const MapPtr map = fitted(grid_pairs(400, kAcceleratedFrame, 0.2, 2)).state().backward;
  const std::vector<Point> places = places_to_try(*map);
  const MapPtr forwards = accelerated(map, 0.01);
  const MapPtr backwards = accelerated(map, 0.01);
  for (std::size_t i = places.size(); i-- > 0;) backwards->at(places[i]);
  for (const Point p : places) ASSERT_EQ(forwards->at(p), backwards->at(p));
}

TEST(Accelerated, AQuickMapIsReturnedAsItIs) {
  const MapPtr map = fitted(grid_pairs(20, kAcceleratedFrame, 0.2, 2)).state().backward;
  EXPECT_EQ(accelerated(map, 0.01), map);
}

TEST(MlsMap, MeetsEveryPairWhateverTheWeightsAndUnits) {
  for (const Model model : {Model::mls_rigid, Model::mls_similarity, Model::mls_affine}) {
    for (const double unit : {1e-7, 1.0, 1e5}) {
      std::vector<Match> pairs;
      for (const Pair& pair : grid_pairs(20, kAcceleratedFrame, 0.3, 4)) {
        pairs.push_back({unit * pair.target, pair.source,
                         std::pow(1e12, static_cast<double>(pairs.size() % 3) - 1)});
      }
      const MlsMap map(pairs, model);
      for (const Match& pair : pairs) EXPECT_LT(distance(map.at(pair.from), pair.to), 1e-9) << unit;
    }
  }
}

// p -> (x², y) has no root left of 0, and two to the right of it.
class Crease final : public Map {
 public:
  Crease(double from_unit, double to_unit) : from_(from_unit), to_(to_unit) {}
  Jet jet_at(Point p) const override {
    ++calls;
    const Point q = (1 / from_) * p;
    return {to_ * Point{q.x * q.x / 1000, q.y}, {to_ / from_ * q.x / 500, 0, 0, to_ / from_}};
  }
  mutable int calls = 0;

 private:
  double from_;
  double to_;
};

TEST(InverseMap, JudgesRootsInEachSidesOwnUnitsAndGivesUpInTime) {
  for (const auto& [from, to] :
       {std::pair{1.0, 1.0}, {1.0, 5e-6}, {5e-6, 1.0}, {1.0, 1e4}, {1e4, 1.0}}) {
    const auto map = std::make_shared<Crease>(from, to);
    std::vector<Match> landmarks;
    for (const Point p : {Point{-900, 0}, Point{1000, 0}, Point{1400, 2000}}) {
      landmarks.push_back({from * p, map->at(from * p)});
    }
    const MapPtr back = inverse_of(map, landmarks, {{to / from, 0, 0, to / from}});
    EXPECT_LT(distance(back->at(to * Point{250, 70}), from * Point{500, 70}), 1e-6 * from);
    EXPECT_TRUE(back->is_ambiguous(to * Point{250, 70}));
    map->calls = 0;
    EXPECT_FALSE(is_finite(back->at(to * Point{-0.1, 70})));
    EXPECT_LE(map->calls, 800);
  }
}

}  // namespace
}  // namespace rubbersheet::test
