#include "match/thumbnail/gradient_field.h"

#include <array>

namespace rubbersheet {
namespace {

// Where the old picture was blank, new paint says little against a match, so it gets less weight.
constexpr float kWeightOfBlank = 0.1F;
constexpr float kBlankGradient = 0.05F;

// Calls `use` with each cell's difference to the right and downwards. The difference is NaN if it
// leaves the grid or the picture.
template <class Use>
void for_each_difference(const Cells& cells, const Use& use) {
  for (int y = 0; y < cells.rows; ++y) {
    for (int x = 0; x < cells.columns; ++x) {
      use(x + 1 < cells.columns ? cells.at(x + 1, y) - cells.at(x, y) : NAN);
      use(y + 1 < cells.rows ? cells.at(x, y + 1) - cells.at(x, y) : NAN);
    }
  }
}

// The 80th percentile of the gradients' magnitudes, ignoring those that are only rounding errors.
float gradient_scale_of(const Cells& cells) {
  constexpr float kRounding = 1e-6F;
  std::vector<float> sizes;
  for_each_difference(cells, [&](float difference) {
    if (std::abs(difference) > kRounding) sizes.push_back(std::abs(difference));
  });
  if (sizes.empty()) return 1;
  const auto at = sizes.begin() + std::ssize(sizes) * 4 / 5;
  std::ranges::nth_element(sizes, at);
  return *at;
}

}  // namespace

GradientField::GradientField(const Cells& cells)
    : GradientField(cells, gradient_scale_of(cells), true) {}

GradientField::GradientField(const Cells& cells, const GradientField& before)
    : GradientField(cells, before.scale_, false) {}

GradientField::GradientField(const Cells& cells, float scale, bool is_old)
    : columns_(cells.columns), rows_(cells.rows), scale_(scale) {
  terms_.reserve(2 * cells.means.size());
  for_each_difference(cells, [&](float difference) {
    const float value = difference / std::sqrt(difference * difference + scale * scale);
    const float weight = std::abs(value) < kBlankGradient ? kWeightOfBlank : 1;
    if (std::isnan(value)) {
      terms_.push_back(Terms{});
    } else if (is_old) {
      terms_.push_back(Terms{weight * value, weight * value * value, weight, 0});
    } else {
      terms_.push_back(Terms{value, 1, value * value, 0});
    }
  });
}

GradientField::Score GradientField::compare(const GradientField& after, int x, int y) const {
  const int left = std::max(0, -x);
  const int count = 2 * (std::min(columns_, after.columns_ - x) - left);
  std::array<double, 3> sums{};
  for (int row = std::max(0, -y); count > 0 && row < std::min(rows_, after.rows_ - y); ++row) {
    const Terms* a = &terms_[std::size_t{2} * (row * columns_ + left)];
    const Terms* b = &after.terms_[std::size_t{2} * ((row + y) * after.columns_ + left + x)];
    Terms across{};
    Terms down{};
    for (int i = 0; i < count; i += 2) {
      across += a[i] * b[i];
      down += a[i + 1] * b[i + 1];
    }
    for (int lane = 0; lane < 3; ++lane) sums[lane] += across[lane] + down[lane];
  }
  const auto [both, own, other] = sums;
  // With less energy than this a picture is blank, and would correlate only by accident.
  constexpr double kLeastContrast = 0.05;
  if (std::min(own, other) < kLeastContrast) return {1, own};
  return {std::max(0.0, 1 - both / std::sqrt(own * other)), own};
}

void GradientField::ignore_changes(const GradientField& after) {
  constexpr float kPlainDifference = 0.6F;
  std::vector<int> changed;
  for (int i = 0; i < std::ssize(terms_); ++i) {
    const Terms& was = terms_[i];
    const Terms& now = after.terms_[i];
    const bool on_border = was[2] == 0 || i / 2 < columns_ || i / 2 % columns_ == 0;
    if (on_border || (now[1] > 0 && std::abs(was[0] / was[2] - now[0]) > kPlainDifference))
      changed.push_back(i / 2);
  }
  for (const int cell : changed) {
    const int x = cell % columns_;
    const int y = cell / columns_;
    const Rect around = intersection({x - 1, y - 1, 3, 3}, {0, 0, columns_, rows_});
    for (int row = around.y; row < around.bottom(); ++row)
      std::fill_n(&terms_[std::size_t{2} * (row * columns_ + around.x)], 2 * around.width, Terms{});
  }
}

double GradientField::total() const {
  double sum = 0;
  for (const Terms& difference : terms_) sum += difference[1];
  return sum;
}

double GradientField::at_cell(int x, int y) const {
  const Terms* terms = &terms_[std::size_t{2} * (y * columns_ + x)];
  return terms[0][1] + terms[1][1];
}

}  // namespace rubbersheet
