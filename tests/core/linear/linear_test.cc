// The expected values come from Eigen's own routines, and from fitting again.
#include <gtest/gtest.h>

#include <Eigen/Cholesky>
#include <random>

#include "linear/cholesky.h"
#include "linear/least_squares.h"
#include "linear/multifrontal.h"

namespace rubbersheet::test {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

MatrixXd random_matrix(Index rows, Index columns) {
  std::mt19937 random(rows * 1000 + columns);
  MatrixXd m(rows, columns);
  for (double& value : std::span(m.data(), m.size()))
    value = std::uniform_real_distribution(-1.0, 1.0)(random);
  return m;
}

// Symmetric, and definite because its diagonal dominates.
MatrixXd definite_matrix(Index size) {
  const MatrixXd m = random_matrix(size, size);
  return m + m.transpose() + 2.0 * static_cast<double>(size + 1) * MatrixXd::Identity(size, size);
}

MatrixXd eigen_solve(const MatrixXd& matrix, const MatrixXd& values) {
  return matrix.llt().solve(values);
}

double relative_error(const MatrixXd& found, const MatrixXd& expected) {
  return (found - expected).norm() / expected.norm();
}

// The sizes lie on both sides of each tile and panel.
TEST(Product, AgreesWithEigenAndLeavesTheRestOfTheMatrixAlone) {
  for (const auto [rows, columns, depth] :
       {std::array<Index, 3>{1, 1, 1}, {23, 9, 5}, {24, 8, 256}, {193, 3, 257}, {50, 61, 0}}) {
    const MatrixXd a = random_matrix(rows, depth);
    const MatrixXd b = random_matrix(columns, depth);
    MatrixXd found = random_matrix(rows + 3, columns + 2);
    MatrixXd expected = found;
    expected.block(2, 1, rows, columns) -= 0.5 * a.lazyProduct(b.transpose());
    add_product(block_of(found).part(2, 1, rows, columns), -0.5, block_of(a), block_of(b));
    EXPECT_LT(relative_error(found, expected), 1e-14) << rows;
  }
}

TEST(Cholesky, SolvesAndInvertsAsEigenDoesOnAnyNumberOfThreads) {
  for (const Index size : {1, 16, 17, 100, 270}) {
    const MatrixXd matrix = definite_matrix(size);
    MatrixXd factor = matrix.triangularView<Eigen::Lower>();
    MatrixXd threaded = factor;
    ASSERT_TRUE(cholesky(factor, {.threads = 1}));
    ASSERT_TRUE(cholesky(threaded, {.threads = 3}));
    EXPECT_EQ(factor, threaded);

    MatrixXd solution = random_matrix(size, 2);
    const MatrixXd expected = eigen_solve(matrix, solution);
    cholesky_solve(factor, solution);
    EXPECT_LT(relative_error(solution, expected), 1e-13) << size;
    const MatrixXd inverse = eigen_solve(matrix, MatrixXd::Identity(size, size));
    EXPECT_LT(relative_error(cholesky_inverse(factor, {}), inverse), 1e-13) << size;
    EXPECT_LT(relative_error(cholesky_inverse_diagonal(factor, {}), inverse.diagonal()), 1e-13);
  }
}

TEST(Cholesky, RefusesAMatrixThatIsNotDefinite) {
  for (const double last : {-1.0, kUnknown}) {
    MatrixXd matrix = definite_matrix(270);
    matrix(269, 269) = last;
    EXPECT_FALSE(cholesky(matrix, {}));
  }
}

TEST(Multifrontal, SolvesAndInvertsAsTheDenseFactorisationDoes) {
  // Two clouds that do not touch, so that one separator is empty.
  constexpr Index kSize = 240;
  const MatrixXd xy = random_matrix(kSize, 2);
  std::vector<Point> points;
  for (Index i = 0; i < kSize; ++i) points.push_back({xy(i, 0) + (i % 2 == 0 ? 0 : 5), xy(i, 1)});
  SparseRows sparse{std::vector<std::vector<SparseRows::Entry>>(kSize)};
  MatrixXd dense = MatrixXd::Zero(kSize, kSize);
  for (std::uint32_t i = 0; i < kSize; ++i) {
    for (std::uint32_t j = 0; j < kSize; ++j) {
      // Askey's kernel is positive definite in the plane.
      const double rest = 1 - distance(points[i], points[j]) / 0.4;
      if (rest > 0) sparse.rows[i].push_back({j, dense(i, j) = rest * rest});
    }
  }
  Multifrontal factor(dissect(sparse, points));
  ASSERT_TRUE(factor.factorise(sparse, {}));
  EXPECT_LT(factor.entries(), kSize * kSize / 4);
  EXPECT_LT(relative_error(factor.solve(xy), eigen_solve(dense, xy)), 1e-11);

  const MatrixXd inverse = eigen_solve(dense, MatrixXd::Identity(kSize, kSize));
  EXPECT_LT(relative_error(factor.inverse_diagonal({}), inverse.diagonal()), 1e-11);
  SparseRows selected = sparse;
  factor.invert_on(selected, {});
  for (Index i = 0; i < kSize; ++i) {
    for (const auto& [j, value] : selected.rows[i]) ASSERT_NEAR(value, inverse(i, j), 1e-9);
  }

  sparse.rows[7] = {{7, -1}};
  EXPECT_FALSE(Multifrontal(dissect(sparse, points)).factorise(sparse, {}));
}

// Rosenbrock's valley, whose minimum is 0 at (1, 1).
struct Rosenbrock final : LeastSquaresProblem {
  Rosenbrock() {
    observations = 1;
    penalty = MatrixXd::Zero(2, 2);
  }
  bool evaluate(const VectorXd& x, Index, VectorXd& residuals,
                MatrixXd* derivatives) const override {
    residuals << 10 * (x[1] - x[0] * x[0]), 1 - x[0];
    if (derivatives != nullptr) *derivatives << -20 * x[0], -1, 10, 0;
    return true;
  }
};

TEST(LevenbergMarquardt, FollowsACurvedValleyToItsMinimum) {
  VectorXd x = Eigen::Vector2d(-1.2, 1);
  EXPECT_LT(minimise(Rosenbrock(), x, 200, {}).value(), 1e-20);
  EXPECT_LT(distance({x[0], x[1]}, {1, 1}), 1e-9);
}

// Ridge regression. `design` has a column for each residual.
struct Ridge final : LeastSquaresProblem {
  Ridge() {
    observations = design.cols() / 2;
    penalty = 0.3 * MatrixXd::Identity(5, 5);
  }
  bool evaluate(const VectorXd& x, Index first, VectorXd& residuals,
                MatrixXd* derivatives) const override {
    const MatrixXd part = design.middleCols(2 * first, residuals.size());
    residuals = part.transpose().lazyProduct(x) - values.segment(2 * first, residuals.size());
    if (derivatives != nullptr) *derivatives = part;
    return true;
  }
  VectorXd solution_for(const MatrixXd& used) const {
    return eigen_solve(used.lazyProduct(used.transpose()) + penalty, used.lazyProduct(values));
  }

  MatrixXd design = random_matrix(5, 600);
  VectorXd values = random_matrix(600, 1);
};

TEST(LevenbergMarquardt, DeletedResidualsAreThoseOfFittingAgain) {
  const Ridge problem;
  VectorXd x = VectorXd::Zero(5);
  ASSERT_TRUE(minimise(problem, x, 10, {}));
  EXPECT_LT(relative_error(x, problem.solution_for(problem.design)), 1e-6);
  const std::vector<DeletedResidual> deleted = deleted_residuals(problem, x, {});
  for (const Index i : {0, 255, 256, 299}) {
    MatrixXd others = problem.design;
    others.middleCols(2 * i, 2).setZero();
    VectorXd residuals(2);
    problem.evaluate(problem.solution_for(others), i, residuals, nullptr);
    EXPECT_NEAR(deleted.at(i).length, residuals.norm(), 1e-10) << i;
  }
}

}  // namespace
}  // namespace rubbersheet::test
