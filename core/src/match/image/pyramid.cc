#include "match/image/pyramid.h"

#include "base/numbers.h"
#include "base/parallel.h"

namespace rubbersheet {
namespace {

using Eigen::Index;

// Halves a plane with the binomial filter 1 3 3 1. Where the filter meets an absent cell, the
// result is the mean of the four central cells, provided that at least three of them are present.
GreyPlane reduced(const GreyPlane& in, int threads) {
  const Index width = in.rows();
  GreyPlane out(width / 2, in.cols() / 2);
  parallel_runs(out.cols(), 64, threads, [&](std::size_t begin, std::size_t end, int) {
    Eigen::ArrayXf line(width + 2);
    for (auto y = static_cast<Index>(begin); y < static_cast<Index>(end); ++y) {
      const auto row = [&](Index tap) {
        return in.col(std::clamp<Index>(2 * y + tap, 0, in.cols() - 1));
      };
      line.segment(1, width) = (row(-1) + row(2)) + 3 * (row(0) + row(1));
      line[0] = line[1];
      line[width + 1] = line[width];
      for (Index x = 0; x < out.rows(); ++x) {
        const float* taps = &line[2 * x];
        out(x, y) = ((taps[0] + taps[3]) + 3 * (taps[1] + taps[2])) * (1.0F / 64);
        if (!std::isnan(out(x, y))) continue;
        const auto four = in.block<2, 2>(2 * x, 2 * y);
        const Index present = four.isFinite().count();
        if (present > 2)
          out(x, y) = four.isFinite().select(four, 0).sum() / static_cast<float>(present);
      }
    }
  });
  return out;
}

std::pair<double, double> range_of(const GreyPlane& plane) {
  constexpr Index kSamples = 20'000;
  std::vector<double> values;
  for (Index i = 0; i < plane.size(); i += (plane.size() / kSamples) | 1) {
    if (std::isfinite(plane(i))) values.push_back(plane(i));
  }
  if (values.empty()) return {0, 0};
  const std::pair usual{quantile(values, 0.005), quantile(values, 0.995)};
  if (usual.second > usual.first) return usual;
  // The picture is plain but for a few marks, so those must set the range.
  return {plane.minCoeff<Eigen::PropagateNumbers>(), plane.maxCoeff<Eigen::PropagateNumbers>()};
}

}  // namespace

SampleGrid SampleGrid::over(const Box& box, double step) {
  const auto cells = [&](double side) { return std::max<Index>(1, std::lround(side / step)); };
  return {box.low, step, cells(box.size().x), cells(box.size().y)};
}

Pyramid::Pyramid(const GreyPlane& plane, const Box& bounds, double bin, int threads)
    : base_(plane), bounds_(bounds), bin_(bin) {
  for (const GreyPlane* last = &plane; std::min(last->rows(), last->cols()) >= 8;)
    last = &smaller_.emplace_back(reduced(*last, threads));
  std::tie(dark_, bright_) = range_of(plane);
}

// A smaller range than this is only the rounding error of one value.
bool Pyramid::is_blank() const { return !(bright_ - dark_ > 1e-6 * std::abs(bright_)); }

GreyPlane Pyramid::sample(const SampleGrid& grid, const PlaneMap& map) const {
  // The map is evaluated at nodes this many cells apart, and interpolated bilinearly between them.
  constexpr Index kSpan = 8;
  const Index columns = (grid.width - 1) / kSpan + 2;
  const Index rows = (grid.height - 1) / kSpan + 2;
  std::vector<Point> nodes;
  std::vector<double> areas;
  for (Index j = 0; j < rows; ++j) {
    for (Index i = 0; i < columns; ++i) {
      const Point cell{static_cast<double>(kSpan * i) + 0.5, static_cast<double>(kSpan * j) + 0.5};
      const Point p = nodes.emplace_back(map(grid.at(cell)));
      if (i == 0 || j == 0 || !bounds_.contains(p)) continue;
      const double area = cross(p - nodes.end()[-2], p - nodes.end()[-1 - columns]);
      if (std::isfinite(area)) areas.push_back(std::abs(area));
    }
  }
  // The choice leans to the coarser level, because a little blur does less harm than aliasing.
  constexpr double kCoarseBias = 0.35;
  const double step = areas.empty() ? bin_ : std::sqrt(quantile(areas, 0.5)) / kSpan;
  const int level = static_cast<int>(
      std::clamp(std::log2(step / bin_) + kCoarseBias, 0.0, static_cast<double>(smaller_.size())));
  for (Point& p : nodes) p = std::ldexp(1 / bin_, -level) * (p - bounds_.low) - Point{0.5, 0.5};

  const GreyPlane& plane = level == 0 ? base_ : smaller_[level - 1];
  GreyPlane out(grid.width, grid.height);
  for (Index y = 0; y < grid.height; ++y) {
    const double down = static_cast<double>(y % kSpan) / kSpan;
    const auto node = [&](Index i) {
      const Point* upper = &nodes[y / kSpan * columns + i];
      return *upper + down * (upper[columns] - *upper);
    };
    for (Index first = 0; first < grid.width; first += kSpan) {
      Point p = node(first / kSpan);
      const Point direction = (1.0 / kSpan) * (node(first / kSpan + 1) - p);
      for (Index x = first; x < std::min(grid.width, first + kSpan); ++x, p = p + direction)
        out(x, y) = bilinear(plane, static_cast<float>(p.x), static_cast<float>(p.y));
    }
  }
  const auto dark = static_cast<float>(dark_);
  const auto gain = static_cast<float>(is_blank() ? 0 : 1 / (bright_ - dark_));
  // Values are clamped so that a glint or a hot pixel cannot dominate its surroundings.
  for (float& value : std::span(out.data(), out.size()))
    value = std::clamp(gain * (value - dark), -1.0F, 2.0F);
  return out;
}

GreyPlane Pyramid::sample(const SampleGrid& grid) const {
  return sample(grid, [](Point p) { return p; });
}

bool Pyramid::shows(Point p) const {
  const Point cell = (1 / bin_) * (p - bounds_.low) - Point{0.5, 0.5};
  return !std::isnan(bilinear(base_, static_cast<float>(cell.x), static_cast<float>(cell.y)));
}

}  // namespace rubbersheet
