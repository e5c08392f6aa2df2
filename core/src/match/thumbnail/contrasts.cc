#include "match/thumbnail/contrasts.h"

namespace rubbersheet {
namespace {

// Paint on what was blank says little against a match.
constexpr float kWeightOfBlank = 0.1F;
constexpr float kBlankStep = 0.05F;

// `use` gets NaN for a step that leaves the grid or the picture.
template <class Use>
void for_each_step(const Cells& cells, const Use& use) {
  for (int y = 0; y < cells.rows; ++y) {
    for (int x = 0; x < cells.columns; ++x) {
      use(x + 1 < cells.columns ? cells.at(x + 1, y) - cells.at(x, y) : NAN);
      use(y + 1 < cells.rows ? cells.at(x, y + 1) - cells.at(x, y) : NAN);
    }
  }
}

// The size that a fifth of the steps pass, leaving aside those that are only rounding.
float marked_step_of(const Cells& cells) {
  constexpr float kRounding = 1e-6F;
  std::vector<float> sizes;
  for_each_step(cells, [&](float step) {
    if (std::abs(step) > kRounding) sizes.push_back(std::abs(step));
  });
  if (sizes.empty()) return 1;
  const auto marked = sizes.begin() + std::ssize(sizes) * 4 / 5;
  std::ranges::nth_element(sizes, marked);
  return *marked;
}

}  // namespace

Contrasts::Contrasts(const Cells& cells) : Contrasts(cells, marked_step_of(cells), true) {}

Contrasts::Contrasts(const Cells& cells, const Contrasts& before)
    : Contrasts(cells, before.marked_step_, false) {}

Contrasts::Contrasts(const Cells& cells, float marked_step, bool is_old)
    : columns_(cells.columns), rows_(cells.rows), marked_step_(marked_step) {
  steps_.reserve(2 * cells.means.size());
  for_each_step(cells, [&](float step) {
    const float value = step / std::sqrt(step * step + marked_step * marked_step);
    const float weight = std::abs(value) < kBlankStep ? kWeightOfBlank : 1;
    if (std::isnan(value)) {
      steps_.push_back({});
    } else if (is_old) {
      steps_.push_back({weight * value, weight * value * value, weight, 0});
    } else {
      steps_.push_back({value, 1, value * value, 0});
    }
  });
}

Contrasts::Likeness Contrasts::compare(const Contrasts& after, int x, int y) const {
  const int left = std::max(0, -x);
  const int count = 2 * (std::min(columns_, after.columns_ - x) - left);
  std::array<double, 3> sums{};
  for (int row = std::max(0, -y); count > 0 && row < std::min(rows_, after.rows_ - y); ++row) {
    const Step* a = &steps_[std::size_t{2} * (row * columns_ + left)];
    const Step* b = &after.steps_[std::size_t{2} * ((row + y) * after.columns_ + left + x)];
    Step across{};
    Step down{};
    for (int i = 0; i < count; i += 2) {
      for (int lane = 0; lane < 4; ++lane) across[lane] += a[i][lane] * b[i][lane];
      for (int lane = 0; lane < 4; ++lane) down[lane] += a[i + 1][lane] * b[i + 1][lane];
    }
    for (int lane = 0; lane < 3; ++lane) sums[lane] += across[lane] + down[lane];
  }
  const auto [both, own, other] = sums;
  // Less than this is no step at all, and would correlate by accident.
  constexpr double kLeastContrast = 0.05;
  if (std::min(own, other) < kLeastContrast) return {1, own};
  return {std::max(0.0, 1 - both / std::sqrt(own * other)), own};
}

void Contrasts::ignore_changes(const Contrasts& after) {
  constexpr float kPlainDifference = 0.6F;
  std::vector<int> changed;
  for (int i = 0; i < std::ssize(steps_); ++i) {
    const Step& was = steps_[i];
    const Step& now = after.steps_[i];
    const bool on_border = was[2] == 0 || i / 2 < columns_ || i / 2 % columns_ == 0;
    if (on_border || (now[1] > 0 && std::abs(was[0] / was[2] - now[0]) > kPlainDifference))
      changed.push_back(i / 2);
  }
  for (const int cell : changed) {
    const int x = cell % columns_;
    const int y = cell / columns_;
    const Rect around = intersection({x - 1, y - 1, 3, 3}, {0, 0, columns_, rows_});
    for (int row = around.y; row < around.bottom(); ++row)
      std::fill_n(&steps_[std::size_t{2} * (row * columns_ + around.x)], 2 * around.width, Step{});
  }
}

double Contrasts::total() const {
  double sum = 0;
  for (const Step& step : steps_) sum += step[1];
  return sum;
}

double Contrasts::at_cell(int x, int y) const {
  const Step* steps = &steps_[std::size_t{2} * (y * columns_ + x)];
  return steps[0][1] + steps[1][1];
}

}  // namespace rubbersheet
