#include "match/pictures/alignment.h"

#include <Eigen/LU>

#include "support/parallel.h"
#include "support/quantile.h"

namespace rubbersheet::pictures {
namespace {

using Eigen::Index;
using Blocks = std::vector<std::optional<BlockMatch>>;

// About so many blocks lie along the overlap's side, when it has room for them.
constexpr double kBlocksAlong = 20;

int block_side_for(double cells) { return cells < 150 ? 16 : cells < 400 ? 24 : 32; }

// Blocks that overlap, in two structures of the whole region.
Blocks match_all_over(const PicturePair& pictures, const Sheet& sheet, const Box& region,
                      double step, double gap, const BlockShape& shape, int threads) {
  const Grid grid = Grid::over(region.grown((kSearch + 2) * step), step);
  std::array<std::optional<Structure>, 2> both;
  parallel_for(2, threads, [&](std::size_t side, int) {
    both[side].emplace(side == 0 ? pictures.target.sample(grid)
                                 : pictures.source.sample(grid, std::cref(sheet)));
  });
  const auto starts = [&](Index length) {
    std::vector<Index> all;
    const auto room = static_cast<double>(length - shape.side - 2 * Index{kSearch});
    const double count = std::round(room / gap);
    for (int i = 0; room >= 0 && i <= count; ++i)
      all.push_back(kSearch + std::lround(count > 0 ? room * i / count : room / 2));
    return all;
  };
  const std::vector<Index> xs = starts(grid.width);
  const std::vector<Index> ys = starts(grid.height);
  Blocks blocks(xs.size() * ys.size());
  parallel_for(ys.size(), threads, [&](std::size_t row, int) {
    for (std::size_t i = 0; i < xs.size(); ++i)
      blocks[row * xs.size() + i] = match_block(*both[0], *both[1], grid, xs[i], ys[row], shape);
  });
  return blocks;
}

// Where in `cell` the picture varies most in its weaker direction (Shi and Tomasi, 1994).
Point best_corner_in(const Pyramid& picture, const Box& cell, double block_side) {
  constexpr Index kCells = 8;
  const Grid grid = Grid::over(cell, block_side / kCells);
  if (std::min(grid.width, grid.height) <= kCells + 1) return cell.centre();
  GreyPlane grey = picture.sample(grid);
  const Index w = grid.width - 1;
  const Index h = grid.height - 1;
  const GreyPlane dx = grey.block(1, 0, w, h) - grey.block(0, 0, w, h);
  const GreyPlane dy = grey.block(0, 1, w, h) - grey.block(0, 0, w, h);
  Point best = cell.centre();
  float most = 0;
  for (Index y = 0; y + kCells <= h; y += kCells / 2) {
    for (Index x = 0; x + kCells <= w; x += kCells / 2) {
      const auto across = dx.block<kCells, kCells>(x, y);
      const auto down = dy.block<kCells, kCells>(x, y);
      const float xx = across.square().sum();
      const float yy = down.square().sum();
      const float weaker = xx + yy - std::hypot(xx - yy, 2 * (across * down).sum());
      if (!(weaker > most)) continue;
      most = weaker;
      best = grid.at({static_cast<double>(x) + kCells / 2.0, static_cast<double>(y) + kCells / 2.0});
    }
  }
  return best;
}

// A block in each cell of a coarse grid, with only its surroundings read.
Blocks match_here_and_there(const PicturePair& pictures, const Sheet& sheet, const Box& region,
                            double step, double gap, const BlockShape& shape, int threads) {
  // Of a cell, in blocks: how much is searched for a corner.
  constexpr double kMostSearched = 6;
  const Grid grid = Grid::over(region, gap * step);
  Blocks blocks(grid.width * grid.height);
  parallel_for(blocks.size(), threads, [&](std::size_t i, int) {
    const auto [row, column] = std::div(static_cast<Index>(i), grid.width);
    const Point centre =
        region.at((static_cast<double>(column) + 0.5) / static_cast<double>(grid.width),
                  (static_cast<double>(row) + 0.5) / static_cast<double>(grid.height));
    const double searched = std::min(gap, kMostSearched * shape.side) * step;
    const Point place =
        best_corner_in(pictures.target, Box{centre, centre}.grown(searched / 2), shape.side * step);
    blocks[i] =
        match_block_at(pictures.target, pictures.source, std::cref(sheet), place, step, shape);
  });
  return blocks;
}

}  // namespace

Overlap::Overlap(const PicturePair& pictures, const Sheet& sheet) {
  // A wall seen at 80° is this much narrower than it is from the front.
  constexpr double kMostStretch = 6;
  constexpr double kSamplesAlong = 32;
  Box searched = pictures.target.frame();
  std::vector<double> areas;
  Grid grid{};
  std::size_t wild = 0;
  // A second look finds the outline of a small overlap.
  for (int look = 0; look < 2 && places.size() < 200; ++look) {
    grid = Grid::over(searched, side_of(searched) / kSamplesAlong);
    places = {};
    areas = {};
    box = {};
    wild = 0;
    for (Index i = 0; i < grid.width * grid.height; ++i) {
      const auto [row, column] = std::div(i, grid.width);
      const Point p = grid.at({static_cast<double>(column) + 0.5, static_cast<double>(row) + 0.5});
      if (!pictures.target.shows(p) || !pictures.source.shows(sheet(p))) continue;
      const Matrix2 slope = sheet.slope_at(p);
      const double area = std::copysign(1, sheet.flat.determinant()) * determinant(slope);
      if (!(std::pow(gain_of(slope), 2) < (kMostStretch + 1 / kMostStretch) * area)) ++wild;
      places.push_back(p);
      areas.push_back(area);
      box.add(p);
    }
    if (places.empty()) return;
    box = box.grown(grid.step);
    const Box& frame = pictures.target.frame();
    searched = box = {frame.nearest(box.low), frame.nearest(box.high)};
  }
  if (10 * wild > places.size()) {
    places.clear();
    return;
  }
  side = grid.step * std::sqrt(places.size());
  scale = std::sqrt(quantile(areas, 0.5));
  finest = std::max(pictures.target.finest(), pictures.source.finest() / scale);
  share = std::pow(
      side / std::min(side_of(pictures.target.frame()), side_of(pictures.source.frame()) / scale), 2);
}

std::optional<Alignment> improve(const PicturePair& pictures, const Guess& guess, double cells,
                                 int threads) {
  constexpr std::size_t kFewestBlocks = 6;
  // With less, a block's twin is as likely to be elsewhere.
  constexpr double kLeastLead = 0.01;
  const Overlap overlap(pictures, guess.sheet);
  if (overlap.places.empty()) return std::nullopt;
  Alignment result{guess, std::max(overlap.finest, overlap.side / cells)};
  result.cells = overlap.side / result.step;
  const BlockShape shape{block_side_for(result.cells), guess.polarity};
  const double gap = std::max(shape.side / 2.0, result.cells / kBlocksAlong);
  // From here on, most of a whole structure would go unused.
  const bool sparse = side_of(overlap.box) / result.step > 2.2 * shape.side * kBlocksAlong / 2;
  const Blocks blocks = (sparse ? match_here_and_there : match_all_over)(
      pictures, guess.sheet, overlap.box, result.step, gap, shape, threads);

  std::vector<Match> matches;
  double of_shades = 0;
  for (const std::optional<BlockMatch>& block : blocks) {
    if (!block) continue;
    result.tried.push_back(block->place);
    result.standing += block->standing;
    result.likeness += block->of_edges;
    of_shades += block->of_shades;
    const Point source = guess.sheet(block->twin);
    if (block->lead > kLeastLead && is_finite(source))
      matches.push_back({block->place, source, block->weight()});
  }
  if (matches.size() < kFewestBlocks) return std::nullopt;
  const auto count = static_cast<double>(result.tried.size());
  // Blocks that overlap count as fewer.
  result.evidence = result.standing / std::sqrt(count) * std::min(1.0, gap / shape.side);
  result.guess.polarity = std::clamp(of_shades / std::max(result.likeness, 0.1 * count), -1.0, 1.0);
  result.standing /= count;
  result.likeness /= count;

  const double cell = result.step * overlap.scale;
  const int waves = result.cells < 100 ? 0 : static_cast<int>(std::min(144.0, count / 3));
  const std::optional<SheetFit> fit = refit_sheet(guess.sheet, matches, overlap.box, waves, cell);
  if (!fit) return std::nullopt;
  result.guess.sheet = fit->sheet;
  result.miss = fit->miss;
  std::vector<double> moves;
  for (std::size_t i = 0; i < matches.size(); ++i) {
    const Match& match = matches[i];
    moves.push_back(distance(fit->sheet(match.from), guess.sheet(match.from)) / cell);
    if (fit->trust[i] > 0.2) result.matches.push_back({match.from, match.to, match.weight * fit->trust[i]});
  }
  result.moved = quantile(moves, 0.95);
  return result.matches.size() < kFewestBlocks ? std::nullopt : std::optional(std::move(result));
}

}  // namespace rubbersheet::pictures
