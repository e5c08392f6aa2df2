// Times our linear algebra beside Eigen's, for run.py. Both run on one thread, as Eigen's has no
// more. It prints a line of JSON for each job. Usage: linear-bench
#include <hwy/targets.h>

#include <Eigen/Cholesky>
#include <Eigen/SparseCholesky>
#include <ctime>
#include <iostream>
#include <random>

#include "geometry/neighbours.h"
#include "linear/cholesky.h"
#include "linear/multifrontal.h"

namespace rubbersheet::test {
namespace {

using Eigen::MatrixXd;

const Execution kOneThread{.threads = 1};

// Processor time, which other programs disturb less than they do the clock's.
template <class Work>
double seconds_of(const Work& work) {
  const std::clock_t start = std::clock();
  work();
  return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
}

// Each returns its answer. They take turns, since the machine's speed drifts.
template <class Ours, class Eigens>
void compare(const std::string& job, const Ours& ours, const Eigens& eigens) {
  MatrixXd our_answer;
  MatrixXd eigens_answer;
  double our_best = HUGE_VAL;
  double eigens_best = HUGE_VAL;
  for (int run = 0; run < 5; ++run) {
    our_best = std::min(our_best, seconds_of([&] { our_answer = ours(); }));
    eigens_best = std::min(eigens_best, seconds_of([&] { eigens_answer = eigens(); }));
  }
  // The lowest bit is the best instruction set.
  const auto targets = hwy::SupportedTargets() & HWY_TARGETS;
  std::cout << R"({"job": ")" << job << R"(", "target": ")" << hwy::TargetName(targets & -targets)
            << R"(", "ours": )" << our_best << R"(, "eigen": )" << eigens_best
            << R"(, "difference": )" << (our_answer - eigens_answer).norm() / eigens_answer.norm()
            << "}\n";
}

void compare_products() {
  constexpr int kSide = 1500;
  const MatrixXd a = MatrixXd::Random(kSide, kSide);
  const MatrixXd b = MatrixXd::Random(kSide, kSide);
  const auto ours = [&] {
    MatrixXd c = MatrixXd::Zero(kSide, kSide);
    add_product(block_of(c), 1, block_of(a), block_of(b));
    return c;
  };
  compare("product", ours, [&] { return MatrixXd(a * b.transpose()); });
}

void compare_dense() {
  constexpr int kSide = 3000;
  // A dominant diagonal makes it positive definite. Only the lower triangle is read.
  const MatrixXd matrix = MatrixXd::Random(kSide, kSide) + kSide * MatrixXd::Identity(kSide, kSide);
  const MatrixXd values = MatrixXd::Random(kSide, 2);
  // Both keep their memory between runs, so that page faults are not timed.
  MatrixXd factor;
  Eigen::LLT<MatrixXd> llt;
  const auto ours = [&] {
    factor = matrix;
    MatrixXd answer = values;
    if (cholesky(factor, kOneThread)) cholesky_solve(factor, answer);
    return answer;
  };
  compare("dense", ours, [&] { return MatrixXd(llt.compute(matrix).solve(values)); });
}

// Rows of unit spacing, each point moved by up to 0.3 on each axis.
std::vector<Point> jittered_grid(int columns, int rows) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> jitter(-0.3, 0.3);
  std::vector<Point> places;
  for (int y = 0; y < rows; ++y) {
    for (int x = 0; x < columns; ++x) places.push_back({x + jitter(random), y + jitter(random)});
  }
  return places;
}

// For wendland-c2, with the radius that its rule gives: three times the mean gap to a neighbour.
SparseRows wendland_matrix(const std::vector<Point>& places) {
  const Neighbours index(places);
  double gaps = 0;
  for (const Point place : places) gaps += distance(place, places[index.nearest(place, 2)[1]]);
  const double radius = 3 * gaps / static_cast<double>(places.size());
  SparseRows matrix;
  std::vector<std::uint32_t> near;
  for (const Point place : places) {
    index.within(place, radius, near);
    auto& row = matrix.rows.emplace_back();
    for (const std::uint32_t i : near) {
      const double s = distance(place, places[i]) / radius;
      row.push_back({i, std::pow(1 - s, 4) * (4 * s + 1)});
    }
  }
  return matrix;
}

void compare_sparse() {
  using Sparse = Eigen::SparseMatrix<double>;
  const std::vector<Point> places = jittered_grid(250, 200);
  const SparseRows matrix = wendland_matrix(places);
  const int n = static_cast<int>(places.size());
  std::vector<Eigen::Triplet<double>> entries;
  for (int i = 0; i < n; ++i) {
    for (const auto& entry : matrix.rows[i]) entries.emplace_back(i, entry.column, entry.value);
  }
  Sparse same(n, n);
  same.setFromTriplets(entries.begin(), entries.end());
  const MatrixXd values = MatrixXd::Random(n, 2);
  const auto ours = [&] {
    Multifrontal factor(dissect(matrix, places));
    return factor.factorise(matrix, kOneThread) ? factor.solve(values) : values;
  };
  compare("sparse", ours, [&] {
    const Eigen::SimplicialLLT<Sparse, Eigen::Lower, Eigen::AMDOrdering<int>> factor(same);
    return MatrixXd(factor.solve(values));
  });
}

}  // namespace
}  // namespace rubbersheet::test

int main() {
  try {
    rubbersheet::test::compare_products();
    rubbersheet::test::compare_dense();
    rubbersheet::test::compare_sparse();
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
