#include "maps/types/mls_map.h"

#include "maps/map.h"
#include "maps/summation/treecode.h"
#include "maps/types/mls_sums.h"

namespace rubbersheet {
namespace {

Dual operator+(Dual a, Dual b) { return {a.value + b.value, a.gradient + b.gradient}; }
Dual operator-(Dual a, Dual b) { return {a.value - b.value, a.gradient - b.gradient}; }
Dual operator*(Dual a, Dual b) {
  return {a.value * b.value, b.value * a.gradient + a.value * b.gradient};
}
Dual power_of(Dual a, double result, double exponent) {
  return {result, exponent * result / a.value * a.gradient};
}
Dual reciprocal(Dual a) { return power_of(a, 1 / a.value, -1); }

// The closed-form solution from the weighted sums, with its derivatives by dual numbers.
Jet solve_at(Point p, const Match& origin, const MlsSums& sums, Model model) {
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
  // Where the moments cancel exactly, or there is only one pair, the rotation is undefined.
  if (!std::isfinite(m[0].value + m[1].value + m[2].value + m[3].value))
    m = {Dual{1}, Dual{0}, Dual{0}, Dual{1}};

  const Dual x = Dual{p.x - origin.from.x, {1, 0}} - sum(kX) * share;
  const Dual y = Dual{p.y - origin.from.y, {0, 1}} - sum(kY) * share;
  const Dual u = sum(kU) * share + m[0] * x + m[1] * y;
  const Dual v = sum(kV) * share + m[2] * x + m[3] * y;
  return {origin.to + Point{u.value, v.value},
          {u.gradient.x, u.gradient.y, v.gradient.x, v.gradient.y}};
}

// The work of one pair's terms, and of solve_at().
constexpr double kWorkOfAPair = 1.5;
constexpr double kWorkOfSolving = 100;

Point to_of(const Centre& pair) { return {pair.weight[0], pair.weight[1]}; }

// The same sums about an origin that is further on by `from` and `to`.
MlsSums::Terms recentred(const MlsSums::Terms& t, Point from, Point to) {
  MlsSums::Terms r = t;
  r[kX] -= from.x * t[kOne];
  r[kY] -= from.y * t[kOne];
  r[kU] -= to.x * t[kOne];
  r[kV] -= to.y * t[kOne];
  r[kXX] -= from.x * (t[kX] + r[kX]);
  r[kXY] -= from.x * t[kY] + from.y * r[kX];
  r[kYY] -= from.y * (t[kY] + r[kY]);
  r[kUX] -= to.x * t[kX] + from.x * r[kU];
  r[kUY] -= to.x * t[kY] + from.y * r[kU];
  r[kVX] -= to.y * t[kX] + from.x * r[kV];
  r[kVY] -= to.y * t[kY] + from.y * r[kV];
  return r;
}

// The treecode of the weighted sums. Interpolating the sums of distant pairs only changes each
// pair's weight by a small fraction, and the result by that fraction of the extent of the points or
// of their moves. So distance alone decides which pairs are far.
class FastMls final : public Approximation, private Summand {
 public:
  FastMls(const MapPtr& owner, std::span<const Centre> pairs, Model model, double tolerance)
      : Approximation(owner), model_(model), tree_(*this, pairs, terms_for(model)) {
    Box from;
    Box to;
    Box moves;
    for (const Centre& pair : pairs) {
      from.add(pair.place);
      to.add(to_of(pair));
      moves.add(to_of(pair) - pair.place);
    }
    middle_ = {from.centre(), to.centre()};
    // A rigid fit keeps the size of `from`, whatever the size of `to`.
    const double extent =
        std::min(2 * length(moves.size()),
                 std::max(length(to.size()), model == Model::mls_rigid ? length(from.size()) : 0));
    // At g cell widths, degrees() give 1 / r² to this factor times (4 g + 2) to the power of -8.
    constexpr double kErrorFactor = 90;
    // Any nearer, and the Jacobian suffers.
    constexpr double kLeastGap = 1.5;
    far_gap_ = std::clamp((std::pow(kErrorFactor * extent / tolerance, 0.125) - 2) / 4, kLeastGap,
                          kWellSeparated);
  }

  Point at(Point p) const override { return evaluate(p, false).value; }
  Jet jet_at(Point p) const override { return evaluate(p, true); }
  void evaluate_batch(std::span<Jet> run, bool with_jacobian) const override {
    if (with_jacobian) return Map::evaluate_batch(run, true);
    tree_.for_each_leaf(run, [this](const Treecode::Leaf* leaf, const PointBatch& batch,
                                    std::span<BatchValues> sums) {
      if (leaf != nullptr) solve_mls(model_, leaf->near, batch, middle_, sums);
      for (std::size_t i = 0; i < batch.count; ++i) {
        const Point value{sums[0][i], sums[1][i]};
        batch.owners[i]->value = leaf != nullptr && is_finite(value) ? value : at(batch[i]);
      }
    });
  }
  double work_at(Point p) const override {
    const Treecode::Leaf* leaf = tree_.leaf_at(p);
    if (leaf == nullptr) return exact().work_at(p);
    return 3 * kWorkOfSolving + kWorkOfAPair * static_cast<double>(leaf->near.x.size());
  }

 private:
  double separation(const Centre& pair, const Box& box) const override {
    const double widths = box.distance_to(pair.place) / box.size().x;
    return widths >= far_gap_ ? kWellSeparated : 0;
  }
  void accumulate(const CentreColumns& pairs, const PointBatch& batch,
                  std::span<BatchValues> channels) const override {
    add_mls_sums(pairs, batch, middle_, channels);
  }
  // With fewer in a leaf, its polynomials would cost more than they save.
  std::size_t leaf_size() const override { return 40; }
  Degrees degrees() const override { return Degrees::low; }

  Jet evaluate(Point p, bool with_jacobian) const {
    const Treecode::Leaf* leaf = tree_.leaf_at(p);
    if (leaf == nullptr) return exact().jet_at(p);
    const Match origin = leaf->near.x.empty() ? middle_ : strongest_pair(leaf->near, p);
    MlsSums sums = mls_sums(leaf->near, p, origin, with_jacobian);
    std::array<Dual, kMlsTerms> far{};
    leaf->far_at(p, far.data());
    const auto add = [&](MlsSums::Terms& total, const auto& part_of) {
      MlsSums::Terms terms;
      std::ranges::transform(far, terms.begin(), part_of);
      terms = recentred(terms, origin.from - middle_.from, origin.to - middle_.to);
      for (std::size_t t = 0; t < kMlsTerms; ++t) total[t] += terms[t];
    };
    add(sums.value, [](const Dual& s) { return s.value; });
    if (with_jacobian) {
      add(sums.d_dx, [](const Dual& s) { return s.gradient.x; });
      add(sums.d_dy, [](const Dual& s) { return s.gradient.y; });
    }
    return solve_at(p, origin, sums, model_);
  }

  Model model_;
  Match middle_;
  double far_gap_;
  Treecode tree_;
};

Jet mls_at(const CentreColumns& pairs, Model model, Point p, bool with_jacobian) {
  const Match origin = strongest_pair(pairs, p);
  return solve_at(p, origin, mls_sums(pairs, p, origin, with_jacobian), model);
}

}  // namespace

MlsMap::MlsMap(std::span<const Match> pairs, Model model) : model_(model) {
  for (const Match& pair : pairs)
    pairs_.push_back({pair.from, {pair.to.x, pair.to.y, pair.weight}});
  columns_.assign(pairs_);
}

Point MlsMap::at(Point p) const { return mls_at(columns_, model_, p, false).value; }

Jet MlsMap::jet_at(Point p) const { return mls_at(columns_, model_, p, true); }

std::vector<Point> MlsMap::singular_points() const {
  std::vector<Point> places;
  for (const Centre& pair : pairs_) places.push_back(pair.place);
  return places;
}

double MlsMap::work_at(Point /*p*/) const {
  return kWorkOfSolving + kWorkOfAPair * static_cast<double>(pairs_.size());
}

MapPtr MlsMap::approximation(const MapPtr& self, double tolerance) const {
  // With fewer, twelve polynomials cost as much as the pairs that they stand for.
  constexpr std::size_t kWorthATree = 300;
  // Distant pairs are summed about one origin, where a pair this much heavier than the rest
  // rounds their moments away.
  constexpr double kWidestWeights = 1e8;
  if (pairs_.size() < kWorthATree) return nullptr;
  const auto [lightest, heaviest] =
      std::ranges::minmax(std::span(columns_.weight[2]).first(pairs_.size()));
  if (heaviest > kWidestWeights * lightest) return nullptr;
  return std::make_shared<FastMls>(self, pairs_, model_, tolerance);
}

std::vector<double> MlsMap::leave_one_out() const {
  const std::size_t needed = model_ == Model::mls_affine ? 3 : 2;
  std::vector<double> errors(pairs_.size(), kUnknown);
  CentreColumns others = columns_;
  for (std::size_t i = 0; i < pairs_.size() && pairs_.size() > needed; ++i) {
    others.weight[2][i] = 0;
    errors[i] = distance(mls_at(others, model_, pairs_[i].place, false).value, to_of(pairs_[i]));
    others.weight[2][i] = columns_.weight[2][i];
  }
  return errors;
}

}  // namespace rubbersheet
