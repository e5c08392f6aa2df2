#include "match/pictures/keypoints.h"

#include <deque>
#include <numbers>
#include <numeric>

#include "base/parallel.h"
#include "match/coverage.h"

namespace rubbersheet::pictures {
namespace {

using Eigen::Index;

// Lowe's values for the layers per octave, and for the blur of an octave's first layer.
constexpr int kLayers = 3;
constexpr double kBaseBlur = 1.6;
// A descriptor is a grid of kSquares by kSquares histograms, each with kDirections bins.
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

// An extremum in scale space. Its position and sigma are in the cells of its own layer, with the
// first cell's centre at (0, 0).
struct Blob {
  const GreyPlane* layer;
  Point position;
  double sigma;
  int octave;
  float response;
};

using Octave = std::array<GreyPlane, kLayers + 3>;

double blur_of(double layer) { return kBaseBlur * std::exp2(layer / kLayers); }

void add_blobs(const Octave& layers, int octave, std::vector<Blob>& blobs) {
  // The least response, as a fraction of the picture's range. It is low so that dark parts get
  // keypoints too. The strongest are chosen later.
  constexpr float kLeastContrast = 0.002F;
  // Lowe's edge test: (r + 1)² / r, for principal curvatures in the ratio r = 10.
  constexpr float kEdge = 12.1F;
  std::array<GreyPlane, kLayers + 2> differences;
  for (std::size_t i = 0; i < differences.size(); ++i) differences[i] = layers[i + 1] - layers[i];
  for (int k = 1; k <= kLayers; ++k) {
    const GreyPlane& d = differences[k];
    const Index inner = d.rows() - 6;
    for (Index y = 3; y < d.cols() - 3; ++y) {
      const auto row = [&](Index x, Index down) { return d.col(y + down).segment(3 + x, inner); };
      // A quick first test, which is positive where a cell is above, or below, its four neighbours.
      const Eigen::ArrayXf excess =
          (row(0, 0) - row(-1, 0).max(row(1, 0)).max(row(0, -1)).max(row(0, 1)).max(kLeastContrast))
              .max(row(-1, 0).min(row(1, 0)).min(row(0, -1)).min(row(0, 1)).min(-kLeastContrast) -
                   row(0, 0));
      for (Index x = 3; x < d.rows() - 3; ++x) {
        if (!(excess[x - 3] > 0)) continue;
        const float v = d(x, y);
        const auto is_extremum = [&](const GreyPlane& plane) {
          return (v * plane.block<3, 3>(x - 1, y - 1)).maxCoeff() <= v * v;
        };
        if (!is_extremum(d) || !is_extremum(differences[k - 1]) || !is_extremum(differences[k + 1]))
          continue;
        const double mixed =
            (d(x + 1, y + 1) + d(x - 1, y - 1) - d(x + 1, y - 1) - d(x - 1, y + 1)) / 4;
        const Matrix2 hessian{d(x + 1, y) + d(x - 1, y) - 2 * v, mixed, mixed,
                              d(x, y + 1) + d(x, y - 1) - 2 * v};
        if (!(std::pow(hessian.xx + hessian.yy, 2) < kEdge * determinant(hessian))) continue;
        const Point offset = inverse(hessian) * Point{(d(x - 1, y) - d(x + 1, y)) / 2,
                                                      (d(x, y - 1) - d(x, y + 1)) / 2};
        const double below = differences[k - 1](x, y);
        const double above = differences[k + 1](x, y);
        const double between = (below - above) / (2 * (below + above - 2 * v));
        if (!(length(offset) < 1.5 && std::abs(between) <= 1)) continue;
        blobs.push_back({&layers[k], Point{static_cast<double>(x), static_cast<double>(y)} + offset,
                         blur_of(k + between), octave, std::abs(v)});
      }
    }
  }
}

// The angle of a vector in turns, from 0 to 1. This approximates atan2 to a thousandth of a turn.
float turns_of(float x, float y) {
  const float t =
      std::min(std::abs(x), std::abs(y)) / (std::max(std::abs(x), std::abs(y)) + 1e-20F);
  float turns = t * (0.125F + 0.0434F * (1 - t));
  if (std::abs(y) > std::abs(x)) turns = 0.25F - turns;
  if (x < 0) turns = 0.5F - turns;
  return y < 0 ? 1 - turns : turns;
}

// Calls `use(i, j, length, turns)` with the gradient at each point of a kCount by kCount grid
// around a blob. `direction` is the step along the grid's rows, and angles are measured from it.
template <int kCount, class Use>
void for_each_gradient(const Blob& blob, Point direction, const Use& use) {
  const GreyPlane& layer = *blob.layer;
  const Point across{-direction.y, direction.x};
  Eigen::Array<float, kCount + 1, kCount + 1> patch;
  for (int j = 0; j <= kCount; ++j) {
    for (int i = 0; i <= kCount; ++i) {
      const Point p = blob.position + (i - kCount / 2.0) * direction + (j - kCount / 2.0) * across;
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
const Eigen::Array<float, kCount, 1>& gaussian_window(float deviations) {
  using Row = Eigen::Array<float, kCount, 1>;
  static const Row window = (-0.5F * Row::LinSpaced(-deviations, deviations).square()).exp();
  return window;
}

// Unit vectors along at most two peaks of the blob's histogram of gradient directions.
std::vector<Point> dominant_directions(const Blob& blob) {
  constexpr int kBins = 36;
  constexpr int kCount = 10;
  const auto& window = gaussian_window<kCount>(2.4F);
  std::array<float, kBins> raw{};
  for_each_gradient<kCount>(
      blob, {0.8 * blob.sigma, 0}, [&](int i, int j, float size, float turns) {
        raw[static_cast<int>(turns * kBins) % kBins] += window[i] * window[j] * size;
      });
  const auto at = [](const auto& bins, int i) { return bins[(i + kBins) % kBins]; };
  std::array<float, kBins> bins{};
  for (int i = 0; i < kBins; ++i)
    bins[i] = at(raw, i - 2) + at(raw, i + 2) + 4 * (at(raw, i - 1) + at(raw, i + 1)) + 6 * raw[i];
  const float least = 0.8F * std::ranges::max(bins);
  std::vector<Point> directions;
  for (int i = 0; i < kBins && directions.size() < 2; ++i) {
    const float before = at(bins, i - 1);
    const float after = at(bins, i + 1);
    if (!(bins[i] > std::max({before, after, least}))) continue;
    const double bin = i + 0.5 + (before - after) / (2 * (before + after - 2 * bins[i]));
    directions.push_back({std::cos(2 * std::numbers::pi * bin / kBins),
                          std::sin(2 * std::numbers::pi * bin / kBins)});
  }
  return directions;
}

Descriptor describe(const Blob& blob, Point direction) {
  constexpr int kPerSquare = 4;
  constexpr int kCount = kSquares * kPerSquare;
  const auto& window = gaussian_window<kCount>(1);
  // The histograms have a border of one square, which takes what interpolation spills over the
  // edge.
  std::array<std::array<std::array<float, kDirections>, kSquares + 2>, kSquares + 2> sums{};
  const auto split = [](float position) {
    const int whole = static_cast<int>(position);
    return std::pair(whole, position - static_cast<float>(whole));
  };
  for_each_gradient<kCount>(
      blob, 0.8 * blob.sigma * direction, [&](int i, int j, float size, float turns) {
        const auto [x, right] = split((static_cast<float>(i) + 0.5F) / kPerSquare + 0.5F);
        const auto [y, down] = split((static_cast<float>(j) + 0.5F) / kPerSquare + 0.5F);
        const auto [bin, next] = split(turns * kDirections);
        for (int corner = 0; corner < 4; ++corner) {
          const float share = window[i] * window[j] * size * (corner % 2 != 0 ? right : 1 - right) *
                              (corner >= 2 ? down : 1 - down);
          auto& bins = sums[y + corner / 2][x + corner % 2];
          bins[bin % kDirections] += share * (1 - next);
          bins[(bin + 1) % kDirections] += share * next;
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

// The descriptor that the same blob would have in a mirror image, or in a negative. In a negative,
// the keypoint's direction is reversed too.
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

struct KeypointMatch {
  Keypoint source;
  Keypoint target;
  /// Lowe's ratio: the distance to the nearest descriptor, over the distance to the second nearest.
  double ratio = 1;
};

// Matches each keypoint of the target with its nearest in the source, and returns those that pass
// the ratio test, the most distinctive first. No keypoint is used twice.
std::vector<KeypointMatch> match_descriptors(const Keypoints& source, const Keypoints& target,
                                             bool mirrored, bool inverted, int threads) {
  constexpr double kLargestRatio = 0.9;
  constexpr std::size_t kMost = 600;
  std::vector<KeypointMatch> all(target.points.size());
  std::vector<std::size_t> chosen(all.size());
  parallel_runs(all.size(), 64, threads, [&](std::size_t begin, std::size_t end, int) {
    std::vector<float> scores(source.points.size());
    for (std::size_t i = begin; i < end; ++i) {
      dot_products(transformed(target.descriptors[i], mirrored, inverted),
                   source.descriptors.data(), scores.size(), scores.data());
      auto array = Eigen::ArrayXf::Map(scores.data(), std::ssize(scores));
      const float best = array.maxCoeff();
      chosen[i] = std::ranges::find(scores, best) - scores.begin();
      scores[chosen[i]] = 0;
      all[i] = {source.points[chosen[i]], target.points[i],
                std::sqrt((1.001 - best) / (1.001 - array.maxCoeff()))};
      if (inverted) all[i].target.direction = -1 * all[i].target.direction;
    }
  });
  std::vector<std::size_t> order(all.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t i) { return all[i].ratio; });
  std::vector<bool> taken(source.points.size());
  std::vector<KeypointMatch> distinct;
  for (const std::size_t i : order) {
    if (all[i].ratio > kLargestRatio || distinct.size() == kMost) break;
    if (!taken[chosen[i]]) distinct.push_back(all[i]);
    taken[chosen[i]] = true;
  }
  return distinct;
}

struct Consensus {
  CosineHomography map;
  std::vector<std::size_t> inliers;
};

// The positions, scales and directions of one match give a similarity. The matches that roughly
// agree with it give a better map, and this is repeated with a tighter tolerance.
Consensus grow_consensus(const KeypointMatch& seed, std::span<const KeypointMatch> all,
                         bool mirrored) {
  const auto local_axes = [](Point direction, double handedness) {
    return Matrix2{direction.x, -handedness * direction.y, direction.y, handedness * direction.x};
  };
  Consensus consensus{
      CosineHomography(affine_through(seed.target.position, seed.source.position,
                                      local_axes(seed.source.direction, mirrored ? -1 : 1) *
                                          inverse(local_axes(seed.target.direction, 1)))),
      {}};
  // `slack` is the tolerance per pixel of distance from the seed.
  for (const double slack : {0.4, 0.15, 0.08, 0.04, 0.02}) {
    const Matrix2 jacobian = consensus.map.jacobian_at(seed.target.position);
    // Gradients transform by the inverse transpose of the Jacobian.
    const Matrix2 of_gradients = inverse({jacobian.xx, jacobian.yx, jacobian.xy, jacobian.yy});
    const double scale = std::sqrt(std::abs(determinant(jacobian)));
    std::vector<Match> matches;
    consensus.inliers.clear();
    for (std::size_t i = 0; i < all.size(); ++i) {
      const Keypoint& source = all[i].source;
      const Point direction = scale * scale * (of_gradients * all[i].target.direction);
      const double sizes = length(direction) / length(source.direction);
      if (!(dot(direction, source.direction) > 0.8 * length(direction) * length(source.direction) &&
            sizes > 0.55 && sizes < 1.8))
        continue;
      const double tolerance =
          slack * distance(source.position, seed.source.position) + 1.5 * length(source.direction);
      if (!(distance(consensus.map(all[i].target.position), source.position) < tolerance)) continue;
      consensus.inliers.push_back(i);
      matches.push_back({all[i].target.position, source.position, 1 / tolerance});
    }
    const std::optional<CosineHomography> better = fit_global_map(matches, mirrored, slack < 0.1);
    if (!better) return {};
    consensus.map = *better;
  }
  return consensus;
}

}  // namespace

Keypoints find_keypoints(const Pyramid& picture, double cells, std::size_t count) {
  // A small picture is enlarged up to twice, because it then yields more keypoints.
  const SampleGrid grid = SampleGrid::over(
      picture.bounds(), std::max(mean_side(picture.bounds()) / cells, picture.finest() / 2));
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
  std::ranges::stable_sort(blobs, {}, [](const Blob& blob) { return -blob.response; });
  std::vector<Point> positions;
  for (const Blob& blob : blobs)
    positions.push_back(grid.at(std::ldexp(1, blob.octave) * blob.position + Point{0.5, 0.5}));
  Keypoints found;
  if (blobs.empty()) return found;
  for (const std::size_t i : select_evenly(positions, count)) {
    if (!picture.shows(positions[i])) continue;
    for (const Point direction : dominant_directions(blobs[i])) {
      found.points.push_back(
          {positions[i], std::ldexp(grid.step * blobs[i].sigma, blobs[i].octave) * direction});
      found.descriptors.push_back(describe(blobs[i], direction));
    }
  }
  return found;
}

std::vector<Hypothesis> hypotheses_from_keypoints(const Keypoints& source, const Keypoints& target,
                                                  bool mirrored, bool inverted, int threads) {
  constexpr std::size_t kSeeds = 150;
  constexpr std::size_t kFewestInliers = 6;
  constexpr std::size_t kMostGuesses = 3;
  if (std::min(source.points.size(), target.points.size()) < kFewestInliers) return {};
  const std::vector<KeypointMatch> all =
      match_descriptors(source, target, mirrored, inverted, threads);
  std::vector<int> times_used(all.size());
  std::vector<Consensus> sets;
  for (std::size_t i = 0; i < std::min(kSeeds, all.size()); ++i) {
    if (times_used[i] >= 2) continue;
    sets.push_back(grow_consensus(all[i], all, mirrored));
    for (const std::size_t inlier : sets.back().inliers) ++times_used[inlier];
  }
  std::ranges::stable_sort(sets, std::greater(),
                           [](const Consensus& s) { return s.inliers.size(); });
  std::vector<bool> taken(all.size());
  std::vector<Hypothesis> hypotheses;
  for (const Consensus& consensus : sets) {
    const auto fresh = static_cast<std::size_t>(
        std::ranges::count_if(consensus.inliers, [&](std::size_t i) { return !taken[i]; }));
    if (fresh < kFewestInliers || 2 * fresh < consensus.inliers.size()) continue;
    for (const std::size_t inlier : consensus.inliers) taken[inlier] = true;
    if (hypotheses.size() < kMostGuesses)
      hypotheses.push_back({consensus.map, inverted ? -0.5 : 0.5});
  }
  return hypotheses;
}

}  // namespace rubbersheet::pictures
