#include "linear/cholesky.h"

#include "base/parallel.h"

namespace rubbersheet {
namespace {

using Eigen::Index;

// As deep as the product packs at once.
constexpr Index kPanel = 256;
// Below this, packing for the product costs more than it saves.
constexpr Index kSmall = 8;
// The rows that one thread takes: as many as the product packs at once.
constexpr Index kStrip = 192;

template <class T>
auto column_of(Block<T> m, Index column, Index top = 0) {
  using Vector = std::conditional_t<std::is_const_v<T>, const Eigen::VectorXd, Eigen::VectorXd>;
  return Eigen::Map<Vector>(m.data + column * m.stride + top, m.rows - top);
}

Index first_half(Index n) { return std::max(kSmall, n / 2 / kSmall * kSmall); }

void whiten(Block<const double> l, Block<double> x) {
  const Index n = l.rows;
  if (n <= kSmall) {
    for (Index j = 0; j < n; ++j) {
      for (Index k = 0; k < j; ++k) column_of(x, j) -= l(j, k) * column_of(x, k);
      column_of(x, j) *= 1 / l(j, j);
    }
    return;
  }
  const Index h = first_half(n);
  const Block<double> left = x.part(0, 0, x.rows, h);
  const Block<double> right = x.part(0, h, x.rows, n - h);
  whiten(l.part(0, 0, h, h), left);
  add_product(right, -1, left, l.part(h, 0, n - h, h));
  whiten(l.part(h, h, n - h, n - h), right);
}

bool factorise_small(Block<double> a) {
  for (Index j = 0; j < a.rows; ++j) {
    for (Index k = 0; k < j; ++k) column_of(a, j, j) -= a(j, k) * column_of(a, k, j);
    if (!(a(j, j) > 0)) return false;
    column_of(a, j, j) *= 1 / std::sqrt(a(j, j));
  }
  return true;
}

bool factorise_in_panels(Block<double> a, const Execution& execution) {
  const Index n = a.rows;
  if (n <= 2 * kSmall) return factorise_small(a);
  const Index panel = n > kPanel ? kPanel : first_half(n);
  for (Index k = 0; k < n; k += panel) {
    const Index width = std::min(panel, n - k);
    const Index rest = n - k - width;
    execution.checkpoint(1 - std::pow(static_cast<double>(n - k) / static_cast<double>(n), 3));
    if (!factorise_in_panels(a.part(k, k, width, width), {.threads = 1})) return false;
    if (rest == 0) break;
    const Block<double> below = a.part(k + width, k, rest, width);
    whiten_rows(a.part(k, k, width, width), below, execution.threads);
    add_square(a.part(k + width, k + width, rest, rest), -1, below, execution.threads);
  }
  return true;
}

// Calls `use(first, rows)` for strips of L⁻ᵀ, without the zeros left of column `first`.
template <class Use>
void for_inverse_rows(const Eigen::MatrixXd& factor, const Execution& execution, const Use& use) {
  const Index n = factor.rows();
  execution.spend(cholesky_seconds(static_cast<double>(n)));
  parallel_for((n + kStrip - 1) / kStrip, execution.threads, [&](std::size_t strip, int worker) {
    const Index first = static_cast<Index>(strip) * kStrip;
    const Index rest = n - first;
    if (worker == 0) execution.checkpoint(static_cast<double>(first) / static_cast<double>(n));
    Eigen::MatrixXd rows = Eigen::MatrixXd::Identity(std::min(kStrip, rest), rest);
    whiten(block_of(factor).part(first, first, rest, rest), block_of(rows));
    use(first, rows);
  });
}

}  // namespace

bool cholesky(Eigen::MatrixXd& matrix, const Execution& execution) {
  execution.checkpoint(0);
  execution.spend(cholesky_seconds(static_cast<double>(matrix.rows())));
  return factorise_in_panels(block_of(matrix), execution);
}

void cholesky_solve(const Eigen::MatrixXd& factor, Eigen::Ref<Eigen::MatrixXd> values) {
  const Index n = factor.rows();
  for (Index j = 0; j < n; ++j) {
    for (Index c = 0; c < values.cols(); ++c) {
      values(j, c) /= factor(j, j);
      values.col(c).tail(n - j - 1) -= values(j, c) * factor.col(j).tail(n - j - 1);
    }
  }
  for (Index j = n - 1; j >= 0; --j) {
    for (Index c = 0; c < values.cols(); ++c) {
      values(j, c) -= factor.col(j).tail(n - j - 1).dot(values.col(c).tail(n - j - 1));
      values(j, c) /= factor(j, j);
    }
  }
}

void whiten_rows(Block<const double> factor, Block<double> rows, int threads) {
  parallel_for((rows.rows + kStrip - 1) / kStrip, threads, [&](std::size_t strip, int /*worker*/) {
    const Index first = static_cast<Index>(strip) * kStrip;
    whiten(factor, rows.part(first, 0, std::min(kStrip, rows.rows - first), rows.columns));
  });
}

Eigen::MatrixXd cholesky_inverse(const Eigen::MatrixXd& factor, const Execution& execution) {
  const Index n = factor.rows();
  Eigen::MatrixXd half = Eigen::MatrixXd::Zero(n, n);
  for_inverse_rows(factor, execution, [&](Index first, const Eigen::MatrixXd& rows) {
    half.block(first, first, rows.rows(), rows.cols()) = rows;
  });
  Eigen::MatrixXd inverse = Eigen::MatrixXd::Zero(n, n);
  add_square(block_of(inverse), 1, block_of(half), execution.threads);
  return inverse.selfadjointView<Eigen::Lower>();
}

Eigen::VectorXd cholesky_inverse_diagonal(const Eigen::MatrixXd& factor,
                                          const Execution& execution) {
  Eigen::VectorXd diagonal(factor.rows());
  for_inverse_rows(factor, execution, [&](Index first, const Eigen::MatrixXd& rows) {
    diagonal.segment(first, rows.rows()) = rows.rowwise().squaredNorm();
  });
  return diagonal;
}

}  // namespace rubbersheet
