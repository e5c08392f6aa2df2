// model=mls-rigid, mls-similarity and mls-affine: moving least squares (Schaefer, McPhail and
// Warren, 2006). Each point gets the flat map that best fits the matches, weighted by the inverse
// square of their distance from it.
#include "fit/matches/degenerate.h"
#include "fit/matches/duplicates.h"
#include "fit/matches/flat_fit.h"
#include "fit/models/mls_sums.h"
#include "fit/models/models.h"

namespace rubbersheet {
namespace {

// A number with its derivatives by x and y.
struct Dual {
  double value;
  Point slope = {};
};
Dual operator+(Dual a, Dual b) { return {a.value + b.value, a.slope + b.slope}; }
Dual operator-(Dual a, Dual b) { return {a.value - b.value, a.slope - b.slope}; }
Dual operator*(Dual a, Dual b) {
  return {a.value * b.value, b.value * a.slope + a.value * b.slope};
}
Dual power_of(Dual a, double result, double exponent) {
  return {result, exponent * result / a.value * a.slope};
}
Dual reciprocal(Dual a) { return power_of(a, 1 / a.value, -1); }

Local solve_at(const MlsSums& sums, Model model) {
  const auto sum = [&](MlsTerm term) {
    return Dual{sums.value[term], {sums.d_dx[term], sums.d_dy[term]}};
  };
  const Dual share = reciprocal(sum(kOne));
  // Second moments about the weighted centroids.
  const auto moment = [&](MlsTerm product, MlsTerm a, MlsTerm b) {
    return sum(product) - sum(a) * sum(b) * share;
  };
  const Dual xx = moment(kXX, kX, kX);
  const Dual xy = moment(kXY, kX, kY);
  const Dual yy = moment(kYY, kY, kY);
  const Dual ux = moment(kUX, kU, kX);
  const Dual uy = moment(kUY, kU, kY);
  const Dual vx = moment(kVX, kV, kX);
  const Dual vy = moment(kVY, kV, kY);

  std::array<Dual, 4> m{};
  if (model == Model::mls_affine) {
    const Dual k = reciprocal(xx * yy - xy * xy);
    m = {k * (ux * yy - uy * xy), k * (uy * xx - ux * xy), k * (vx * yy - vy * xy),
         k * (vy * xx - vx * xy)};
  } else {
    const Dual a = ux + vy;
    const Dual b = vx - uy;
    const Dual square = a * a + b * b;
    const Dual k = model == Model::mls_similarity
                       ? reciprocal(xx + yy)
                       : power_of(square, 1 / std::sqrt(square.value), -0.5);
    m = {k * a, Dual{0} - k * b, k * b, k * a};
  }
  // Where the pulls cancel exactly, or a lone match gives none, there is no turn.
  if (!std::isfinite(m[0].value + m[1].value + m[2].value + m[3].value))
    m = {Dual{1}, Dual{0}, Dual{0}, Dual{1}};

  const Dual x = Dual{0, {1, 0}} - sum(kX) * share;
  const Dual y = Dual{0, {0, 1}} - sum(kY) * share;
  const Dual u = sum(kU) * share + m[0] * x + m[1] * y;
  const Dual v = sum(kV) * share + m[2] * x + m[3] * y;
  return {{u.value, v.value}, {u.slope.x, u.slope.y, v.slope.x, v.slope.y}};
}

class MlsMap final : public Map {
 public:
  MlsMap(std::span<const Match> matches, Model model)
      : model_(model),
        offset_(spread_of(matches, &Match::to).centroid),
        places_(side_of(matches, &Match::from)) {
    std::vector<Centre> centres;
    for (const Match& m : matches) {
      // Every match is met, so an exact one needs no more weight than the rest.
      centres.push_back(
          {m.from, {m.to.x - offset_.x, m.to.y - offset_.y, m.exact() ? 1 : m.weight}});
    }
    columns_.assign(centres);
  }

  Point at(Point p) const override { return evaluate(columns_, p, false).value; }
  Local local(Point p) const override { return evaluate(columns_, p, true); }
  std::vector<Point> rough_points() const override { return places_; }

  std::vector<double> leave_one_out(std::span<const Match> matches) const {
    const std::size_t needed = model_ == Model::mls_affine ? 3 : 2;
    std::vector<double> errors(matches.size(), kUnknown);
    CentreColumns others = columns_;
    for (std::size_t i = 0; i < matches.size() && matches.size() > needed; ++i) {
      others.weight[2][i] = 0;
      errors[i] = distance(evaluate(others, matches[i].from, false).value, matches[i].to);
      others.weight[2][i] = columns_.weight[2][i];
    }
    return errors;
  }

 private:
  Local evaluate(const CentreColumns& columns, Point p, bool with_jacobian) const {
    const Local local = solve_at(mls_sums(columns, p, with_jacobian), model_);
    return {offset_ + local.value, local.jacobian};
  }

  Model model_;
  Point offset_;
  std::vector<Point> places_;
  CentreColumns columns_;
};

}  // namespace

Fit fit_mls(std::span<const Match> matches, const Options& options, const Execution& execution) {
  MergedMatches merged = merge_duplicates(matches);
  refuse_clashes(merged.matches, options.direction, !options.reject_outliers);
  if (merged.matches.size() == 1) return fit_similarity_model(matches, options, execution);
  if (options.model == Model::mls_affine) add_anchors_off_line(merged.matches);
  const auto map = std::make_shared<MlsMap>(merged.matches, options.model);
  return {.map = map, .leave_one_out = [map, merged](const Execution&) {
            return merged.for_each_given(map->leave_one_out(merged.matches));
          }};
}

}  // namespace rubbersheet
