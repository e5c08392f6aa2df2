#include "linear/multifrontal.h"

#include <numeric>
#include <ranges>
#include <utility>

#include "geometry/box.h"
#include "linear/cholesky.h"

namespace rubbersheet {
namespace {

class Dissector {
 public:
  Dissector(const SparseRows& matrix, std::span<const Point> places)
      : matrix_(matrix), places_(places), mark_(places.size()) {}

  std::vector<Front> run() && {
    std::vector<std::uint32_t> all(places_.size());
    std::iota(all.begin(), all.end(), 0);
    split(all);
    find_couplings();
    return std::move(fronts_);
  }

 private:
  std::size_t split(std::span<std::uint32_t> points) {
    constexpr std::size_t kLeaf = 48;
    Front front;
    if (points.size() > kLeaf) {
      Box box;
      for (const std::uint32_t i : points) box.add(places_[i]);
      const auto axis = box.size().x > box.size().y ? &Point::x : &Point::y;
      const std::size_t half = points.size() / 2;
      std::ranges::nth_element(points, points.begin() + static_cast<std::ptrdiff_t>(half), {},
                               [&](std::uint32_t i) { return std::pair(places_[i].*axis, i); });
      const std::span<std::uint32_t> second = points.subspan(half);
      const std::size_t stamp = ++stamp_;
      for (const std::uint32_t i : second) mark_[i] = stamp;
      const auto cut = std::ranges::partition(points.first(half), [&](std::uint32_t i) {
        return std::ranges::none_of(
            matrix_.rows[i], [&](const auto& entry) { return mark_[entry.column] == stamp; });
      });
      // A front needs an unknown of its own, even where nothing crosses the cut.
      const std::size_t inside = std::min(half - 1, half - cut.size());
      if (inside > 0) front.children.push_back(split(points.first(inside)));
      front.children.push_back(split(second));
      points = points.subspan(inside, half - inside);
    }
    front.own.assign(points.begin(), points.end());
    fronts_.push_back(std::move(front));
    return fronts_.size() - 1;
  }

  void find_couplings() {
    std::vector<std::size_t> turn(places_.size());
    std::size_t next = 0;
    for (const Front& front : fronts_) {
      for (const std::uint32_t i : front.own) turn[i] = next++;
    }
    for (Front& front : fronts_) {
      const std::size_t stamp = ++stamp_;
      const auto couple = [&](std::uint32_t i) {
        if (turn[i] > turn[front.own.back()] && std::exchange(mark_[i], stamp) != stamp)
          front.rest.push_back(i);
      };
      for (const std::size_t child : front.children)
        std::ranges::for_each(fronts_[child].rest, couple);
      for (const std::uint32_t i : front.own) {
        for (const SparseRows::Entry& entry : matrix_.rows[i]) couple(entry.column);
      }
      std::ranges::sort(front.rest, {}, [&](std::uint32_t i) { return turn[i]; });
    }
  }

  const SparseRows& matrix_;
  std::span<const Point> places_;
  std::vector<std::size_t> mark_;
  std::size_t stamp_ = 0;
  std::vector<Front> fronts_;
};

}  // namespace

std::vector<Front> dissect(const SparseRows& matrix, std::span<const Point> places) {
  return Dissector(matrix, places).run();
}

namespace {

using Eigen::Index;
using Eigen::MatrixXd;

// Multiplications that take as long as starting a thread does, several times over.
constexpr Index kWorthThreads = 10'000'000;

MatrixXd rows_of(const MatrixXd& values, std::span<const std::uint32_t> which) {
  MatrixXd part(which.size(), values.cols());
  for (Index i = 0; i < part.rows(); ++i) part.row(i) = values.row(which[i]);
  return part;
}

}  // namespace

double Multifrontal::entries() const {
  double sum = 0;
  for (const Front& front : fronts_)
    sum += static_cast<double>(front.own.size() * (front.own.size() + front.rest.size()));
  return sum;
}

double Multifrontal::seconds() const {
  double sum = 0;
  for (const Front& front : fronts_) {
    const auto own = static_cast<double>(front.own.size());
    const auto rest = static_cast<double>(front.rest.size());
    sum += cholesky_seconds(own) + product_seconds(1.5 * own * rest * (own + rest)) +
           memory_seconds(3 * (own + rest) * (own + rest));
  }
  return sum;
}

void Multifrontal::number(const Front& front, std::vector<Index>& position) const {
  position.resize(size_);
  Index next = 0;
  for (const std::uint32_t i : front.own) position[i] = next++;
  for (const std::uint32_t i : front.rest) position[i] = next++;
}

// Fresh memory for every front would cost more in page faults than the arithmetic does. So they
// share one buffer, and their updates wait on one stack, as lower triangles.
bool Multifrontal::factorise(const SparseRows& matrix, const Execution& execution) {
  size_ = matrix.rows.size();
  execution.spend(seconds());
  std::size_t widest = 0;
  for (const Front& front : fronts_)
    widest = std::max(widest, front.own.size() + front.rest.size());
  std::vector<double> buffer(widest * widest);
  std::vector<double> updates;
  std::vector<Index> position;
  std::vector<bool> eliminated(size_);
  for (const Front& front : fronts_) {
    execution.checkpoint(static_cast<double>(blocks_.size()) / static_cast<double>(fronts_.size()));
    const Index own = std::ssize(front.own);
    const Index rest = std::ssize(front.rest);
    number(front, position);
    Eigen::Map<MatrixXd> whole(buffer.data(), own + rest, own + rest);
    whole.triangularView<Eigen::Lower>().setZero();
    for (const std::uint32_t j : front.own) {
      for (const auto& [i, value] : matrix.rows[j]) {
        if (!eliminated[i]) whole(position[i], position[j]) = value;
      }
      eliminated[j] = true;
    }
    for (const std::size_t child : std::views::reverse(front.children)) {
      std::vector<Index> to;
      for (const std::uint32_t i : fronts_[child].rest) to.push_back(position[i]);
      const std::size_t start = updates.size() - to.size() * (to.size() + 1) / 2;
      for (std::size_t j = 0, next = start; j < to.size(); ++j) {
        for (std::size_t i = j; i < to.size(); ++i) whole(to[i], to[j]) += updates[next++];
      }
      updates.resize(start);
    }

    Blocks& blocks = blocks_.emplace_back(
        Blocks{whole.topLeftCorner(own, own).triangularView<Eigen::Lower>(), {}});
    if (!cholesky(blocks.own, {.threads = execution.threads})) return false;
    if (rest == 0) continue;
    blocks.coupling = whole.bottomLeftCorner(rest, own);
    const int threads = own * rest * rest > kWorthThreads ? execution.threads : 1;
    const Block<double> below = block_of(whole).part(own, 0, rest, own);
    whiten_rows(block_of(blocks.own), below, threads);
    add_square(block_of(whole).part(own, own, rest, rest), -1, below, threads);
    for (Index j = own; j < own + rest; ++j)
      updates.insert(updates.end(), &whole(j, j), &whole(own + rest - 1, j) + 1);
  }
  return true;
}

MatrixXd Multifrontal::solve(MatrixXd values) const {
  for (std::size_t f = 0; f < fronts_.size(); ++f) {
    if (fronts_[f].rest.empty()) continue;
    MatrixXd own = rows_of(values, fronts_[f].own);
    cholesky_solve(blocks_[f].own, own);
    for (Index c = 0; c < values.cols(); ++c) {
      const Eigen::VectorXd passed = blocks_[f].coupling * own.col(c);
      for (Index i = 0; i < passed.size(); ++i) values(fronts_[f].rest[i], c) -= passed[i];
    }
  }
  for (std::size_t f = fronts_.size(); f-- > 0;) {
    MatrixXd own = rows_of(values, fronts_[f].own);
    if (!fronts_[f].rest.empty())
      own -= blocks_[f].coupling.transpose().lazyProduct(rows_of(values, fronts_[f].rest));
    cholesky_solve(blocks_[f].own, own);
    for (Index i = 0; i < own.rows(); ++i) values.row(fronts_[f].own[i]) = own.row(i);
  }
  return values;
}

// Selected inversion, by Takahashi's recurrence, from the root down. With Z the inverse on a
// front's `rest`, and W = A⁻¹ Cᵀ, the inverse on the whole front is (A⁻¹ + W Z Wᵀ, -W Z; -Z Wᵀ, Z),
// and each child's Z is a part of that.
void Multifrontal::for_each_inverse_front(const Execution& execution, const FrontUse& use) const {
  execution.spend(2 * seconds());
  std::vector<MatrixXd> on_rest(fronts_.size());
  std::vector<Index> position;
  for (std::size_t f = fronts_.size(); f-- > 0;) {
    execution.checkpoint(1 - static_cast<double>(f) / static_cast<double>(fronts_.size()));
    const Front& front = fronts_[f];
    const Index own = std::ssize(front.own);
    const Index rest = std::ssize(front.rest);
    const MatrixXd alone = cholesky_inverse(blocks_[f].own, {.threads = execution.threads});
    MatrixXd whole = MatrixXd::Zero(own + rest, own + rest);  // Only its upper triangle counts.
    whole.topLeftCorner(own, own) = alone;
    if (rest > 0) {
      const MatrixXd z = std::move(on_rest[f]);
      whole.bottomRightCorner(rest, rest) = z;
      MatrixXd w = MatrixXd::Zero(own, rest);
      const Block<double> across = block_of(whole).part(0, own, own, rest);
      add_product(block_of(w), 1, block_of(alone), block_of(blocks_[f].coupling));
      add_product(across, -1, block_of(w), block_of(z));
      add_product(block_of(whole).part(0, 0, own, own), -1, across, block_of(w));
    }
    number(front, position);
    use(front, whole, position);
    for (const std::size_t child : front.children) {
      const std::vector<std::uint32_t>& theirs = fronts_[child].rest;
      MatrixXd& z = on_rest[child];
      z.resize(std::ssize(theirs), std::ssize(theirs));
      for (Index j = 0; j < z.cols(); ++j) {
        for (Index i = 0; i <= j; ++i)
          z(i, j) = z(j, i) = whole(position[theirs[i]], position[theirs[j]]);
      }
    }
  }
}

Eigen::VectorXd Multifrontal::inverse_diagonal(const Execution& execution) const {
  Eigen::VectorXd diagonal(size_);
  for_each_inverse_front(execution,
                         [&](const Front& front, const MatrixXd& whole, auto /*position*/) {
                           for (Index i = 0; i < std::ssize(front.own); ++i)
                             diagonal[front.own[i]] = whole(i, i);
                         });
  return diagonal;
}

// An entry lies in the front of whichever of its two unknowns is eliminated first. Fronts come root
// first, so the other is then one that has been seen.
void Multifrontal::invert_on(SparseRows& pattern, const Execution& execution) const {
  std::vector<bool> seen(size_);
  for_each_inverse_front(execution, [&](const Front& front, const MatrixXd& whole, auto position) {
    for (const std::uint32_t j : front.own) seen[j] = true;
    for (const std::uint32_t j : front.own) {
      for (auto& [i, value] : pattern.rows[j]) {
        if (!seen[i]) continue;
        value = whole(std::min(position[i], position[j]), std::max(position[i], position[j]));
        std::ranges::lower_bound(pattern.rows[i], j, {}, &SparseRows::Entry::column)->value = value;
      }
    }
  });
}

}  // namespace rubbersheet
