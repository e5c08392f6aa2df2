#include "match/pictures/keypoints.h"

#include <deque>
#include <numbers>

#include "match/spread.h"

namespace rubbersheet::pictures {
namespace {

using Eigen::Index;

constexpr int kLayers = 3;
constexpr double kBaseBlur = 1.6;
// A descriptor is a square of so many by so many histograms, each of so many directions.
constexpr int kSquares = 4;
constexpr int kDirections = 8;
static_assert(std::size_t{kSquares} * kSquares * kDirections == kDescriptorSize);

GreyPlane gaussian_blur(const GreyPlane& in, double sigma) {
  const auto reach = static_cast<Index>(std::ceil(2.5 * sigma));
  Eigen::ArrayXf taps = Eigen::ArrayXf::LinSpaced(
      reach + 1, 0, static_cast<float>(static_cast<double>(reach) / sigma));
  taps = (-0.5F * taps.square()).exp();
  taps /= 2 * taps.sum() - taps[0];
  const Index width = in.rows();
  GreyPlane out(width, in.cols());
  Eigen::ArrayXf line(width + 2 * reach);
  for (Index y = 0; y < in.cols(); ++y) {
    auto middle = line.segment(reach, width);
    middle = taps[0] * in.col(y);
    for (Index k = 1; k <= reach; ++k)
      middle +=
          taps[k] * (in.col(std::max<Index>(0, y - k)) + in.col(std::min(in.cols() - 1, y + k)));
    line.head(reach).setConstant(middle[0]);
    line.tail(reach).setConstant(middle[width - 1]);
    out.col(y) = taps[0] * middle;
    for (Index k = 1; k <= reach; ++k)
      out.col(y) += taps[k] * (line.segment(reach - k, width) + line.segment(reach + k, width));
  }
  return out;
}

// In the cells of its own layer, from the first one's centre.
struct Blob {
  const GreyPlane* layer;
  Point place;
  double sigma;
  int octave;
  float strength;
};

using Octave = std::array<GreyPlane, kLayers + 3>;

double blur_of(double layer) { return kBaseBlur * std::exp2(layer / kLayers); }

void add_blobs(const Octave& layers, int octave, std::vector<Blob>& blobs) {
  // Of the picture's range. Dark corners need a low one, and the strongest are chosen later.
  constexpr float kFaintest = 0.002F;
  // For curvatures in the ratio of 10: beyond it a blob is an edge.
  constexpr float kEdge = 12.1F;
  std::array<GreyPlane, kLayers + 2> steps;
  for (std::size_t i = 0; i < steps.size(); ++i) steps[i] = layers[i + 1] - layers[i];
  for (int k = 1; k <= kLayers; ++k) {
    const GreyPlane& d = steps[k];
    const Index inner = d.rows() - 6;
    for (Index y = 3; y < d.cols() - 3; ++y) {
      const auto row = [&](Index x, Index down) { return d.col(y + down).segment(3 + x, inner); };
      // Positive where the cell is above, or below, all four beside it.
      const Eigen::ArrayXf standing =
          (row(0, 0) - row(-1, 0).max(row(1, 0)).max(row(0, -1)).max(row(0, 1)).max(kFaintest))
              .max(row(-1, 0).min(row(1, 0)).min(row(0, -1)).min(row(0, 1)).min(-kFaintest) -
                   row(0, 0));
      for (Index x = 3; x < d.rows() - 3; ++x) {
        if (!(standing[x - 3] > 0)) continue;
        const float v = d(x, y);
        const auto tops = [&](const GreyPlane& plane) {
          return (v * plane.block<3, 3>(x - 1, y - 1)).maxCoeff() <= v * v;
        };
        if (!tops(d) || !tops(steps[k - 1]) || !tops(steps[k + 1])) continue;
        const double twist =
            (d(x + 1, y + 1) + d(x - 1, y - 1) - d(x + 1, y - 1) - d(x - 1, y + 1)) / 4;
        const Matrix2 bend{d(x + 1, y) + d(x - 1, y) - 2 * v, twist, twist,
                           d(x, y + 1) + d(x, y - 1) - 2 * v};
        if (!(std::pow(bend.xx + bend.yy, 2) < kEdge * determinant(bend))) continue;
        const Point offset =
            inverse(bend) * Point{(d(x - 1, y) - d(x + 1, y)) / 2, (d(x, y - 1) - d(x, y + 1)) / 2};
        const double below = steps[k - 1](x, y);
        const double above = steps[k + 1](x, y);
        const double between = (below - above) / (2 * (below + above - 2 * v));
        if (!(length(offset) < 1.5 && std::abs(between) <= 1)) continue;
        blobs.push_back({&layers[k], Point{static_cast<double>(x), static_cast<double>(y)} + offset,
                         blur_of(k + between), octave, std::abs(v)});
      }
    }
  }
}

// The angle of a vector in turns, from 0 to 1, within a thousandth.
float turns_of(float x, float y) {
  const float t =
      std::min(std::abs(x), std::abs(y)) / (std::max(std::abs(x), std::abs(y)) + 1e-20F);
  float turns = t * (0.125F + 0.0434F * (1 - t));
  if (std::abs(y) > std::abs(x)) turns = 0.25F - turns;
  if (x < 0) turns = 0.5F - turns;
  return y < 0 ? 1 - turns : turns;
}

// Calls `use(i, j, length, turns)` with the gradient at each of kCount squared places around a
// blob, `way` apart along the rows. The angle is from `way`.
template <int kCount, class Use>
void for_each_gradient(const Blob& blob, Point way, const Use& use) {
  const GreyPlane& layer = *blob.layer;
  const Point across{-way.y, way.x};
  Eigen::Array<float, kCount + 1, kCount + 1> patch;
  for (int j = 0; j <= kCount; ++j) {
    for (int i = 0; i <= kCount; ++i) {
      const Point p = blob.place + (i - kCount / 2.0) * way + (j - kCount / 2.0) * across;
      patch(i, j) = bilinear(layer, static_cast<float>(p.x), static_cast<float>(p.y));
    }
  }
  for (int j = 0; j < kCount; ++j) {
    for (int i = 0; i < kCount; ++i) {
      const float falling = patch(i + 1, j + 1) - patch(i, j);
      const float rising = patch(i + 1, j) - patch(i, j + 1);
      const float x = falling + rising;
      const float y = falling - rising;
      if (!std::isnan(x)) use(i, j, std::sqrt(x * x + y * y), turns_of(x, y));
    }
  }
}

template <int kCount>
const Eigen::Array<float, kCount, 1>& bell_over(float deviations) {
  using Row = Eigen::Array<float, kCount, 1>;
  static const Row bell = (-0.5F * Row::LinSpaced(-deviations, deviations).square()).exp();
  return bell;
}

// Unit vectors along the strongest gradients.
std::vector<Point> main_ways(const Blob& blob) {
  constexpr int kBins = 36;
  constexpr int kCount = 10;
  const auto& bell = bell_over<kCount>(2.4F);
  std::array<float, kBins> raw{};
  for_each_gradient<kCount>(
      blob, {0.8 * blob.sigma, 0}, [&](int i, int j, float size, float turns) {
        raw[static_cast<int>(turns * kBins) % kBins] += bell[i] * bell[j] * size;
      });
  const auto at = [](const auto& bins, int i) { return bins[(i + kBins) % kBins]; };
  std::array<float, kBins> bins{};
  for (int i = 0; i < kBins; ++i)
    bins[i] = at(raw, i - 2) + at(raw, i + 2) + 4 * (at(raw, i - 1) + at(raw, i + 1)) + 6 * raw[i];
  const float least = 0.8F * std::ranges::max(bins);
  std::vector<Point> ways;
  for (int i = 0; i < kBins && ways.size() < 2; ++i) {
    const float before = at(bins, i - 1);
    const float after = at(bins, i + 1);
    if (!(bins[i] > std::max({before, after, least}))) continue;
    const double bin = i + 0.5 + (before - after) / (2 * (before + after - 2 * bins[i]));
    ways.push_back({std::cos(2 * std::numbers::pi * bin / kBins),
                    std::sin(2 * std::numbers::pi * bin / kBins)});
  }
  return ways;
}

Descriptor describe(const Blob& blob, Point way) {
  constexpr int kPerSquare = 4;
  constexpr int kCount = kSquares * kPerSquare;
  const auto& bell = bell_over<kCount>(1);
  // With a border of squares that takes what spills over.
  std::array<std::array<std::array<float, kDirections>, kSquares + 2>, kSquares + 2> sums{};
  const auto split = [](float place) {
    const int whole = static_cast<int>(place);
    return std::pair(whole, place - static_cast<float>(whole));
  };
  for_each_gradient<kCount>(
      blob, 0.8 * blob.sigma * way, [&](int i, int j, float size, float turns) {
        const auto [x, right] = split((static_cast<float>(i) + 0.5F) / kPerSquare + 0.5F);
        const auto [y, down] = split((static_cast<float>(j) + 0.5F) / kPerSquare + 0.5F);
        const auto [direction, next] = split(turns * kDirections);
        for (int corner = 0; corner < 4; ++corner) {
          const float share = bell[i] * bell[j] * size * (corner % 2 != 0 ? right : 1 - right) *
                              (corner >= 2 ? down : 1 - down);
          auto& bins = sums[y + corner / 2][x + corner % 2];
          bins[direction % kDirections] += share * (1 - next);
          bins[(direction + 1) % kDirections] += share * next;
        }
      });
  Descriptor descriptor;
  for (std::size_t k = 0; k < kDescriptorSize; ++k)
    descriptor[k] =
        sums[1 + k / kDirections / kSquares][1 + k / kDirections % kSquares][k % kDirections];
  auto values = Eigen::Array<float, kDescriptorSize, 1>::Map(descriptor.data());
  values = values.min(0.2F * values.matrix().norm());
  values = (values / (values.sum() + 1e-20F)).sqrt();
  return descriptor;
}

}  // namespace

Keypoints find_keypoints(const Pyramid& picture, double cells, std::size_t count) {
  // A small picture has more to show when it is enlarged.
  const Grid grid =
      Grid::over(picture.frame(), std::max(side_of(picture.frame()) / cells, picture.finest() / 2));
  GreyPlane base = picture.sample(grid);
  base = gaussian_blur(base.isNaN().select(0.5F, base), 1.4);
  std::deque<Octave> octaves;
  std::vector<Blob> blobs;
  while (std::min(base.rows(), base.cols()) >= 16) {
    Octave& layers = octaves.emplace_back();
    layers[0] = std::move(base);
    for (int k = 1; k < std::ssize(layers); ++k)
      layers[k] = gaussian_blur(layers[k - 1],
                                std::sqrt(std::pow(blur_of(k), 2) - std::pow(blur_of(k - 1), 2)));
    add_blobs(layers, static_cast<int>(octaves.size()) - 1, blobs);
    base = layers[kLayers](Eigen::seq(0, Eigen::last, 2), Eigen::seq(0, Eigen::last, 2));
  }
  std::ranges::stable_sort(blobs, {}, [](const Blob& blob) { return -blob.strength; });
  std::vector<Point> places;
  for (const Blob& blob : blobs)
    places.push_back(grid.at(std::ldexp(1, blob.octave) * blob.place + Point{0.5, 0.5}));
  Keypoints found;
  if (blobs.empty()) return found;
  for (const std::size_t i : best_all_over(places, count)) {
    if (!picture.shows(places[i])) continue;
    for (const Point way : main_ways(blobs[i])) {
      found.points.push_back(
          {places[i], std::ldexp(grid.step * blobs[i].sigma, blobs[i].octave) * way});
      found.descriptors.push_back(describe(blobs[i], way));
    }
  }
  return found;
}

Descriptor transformed(const Descriptor& descriptor, bool mirrored, bool inverted) {
  Descriptor result;
  for (int k = 0; k < static_cast<int>(kDescriptorSize); ++k) {
    const int row = k / kDirections / kSquares;
    const int column = k / kDirections % kSquares;
    const int direction = k % kDirections;
    result[k] = descriptor[((mirrored != inverted ? kSquares - 1 - row : row) * kSquares +
                            (inverted ? kSquares - 1 - column : column)) *
                               kDirections +
                           (mirrored ? (kDirections - direction) % kDirections : direction)];
  }
  return result;
}

}  // namespace rubbersheet::pictures
