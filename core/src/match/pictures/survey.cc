#include "match/pictures/survey.h"

#include "base/parallel.h"

namespace rubbersheet::pictures {
namespace {

using Eigen::Index;
using Blocks = std::vector<std::optional<BlockMatch>>;

// Blocks that overlap, in two structures of the whole region.
Blocks match_all_over(const PicturePair& pictures, const Sheet& sheet, const Box& region,
                      double step, double gap, const BlockShape& shape, int threads) {
  // Blocks overhang the edge, which brings pairs closer to it.
  const Grid grid = Grid::over(region.grown((kSearch + shape.side / 4.0) * step), step);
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
  const GreyPlane grey = picture.sample(grid);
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
      best =
          grid.at({static_cast<double>(x) + kCells / 2.0, static_cast<double>(y) + kCells / 2.0});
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
    if (!pictures.target.shows(centre) || !pictures.source.shows(sheet(centre))) return;
    const double searched = std::min(gap, kMostSearched * shape.side) * step;
    const Point place =
        best_corner_in(pictures.target, Box{centre, centre}.grown(searched / 2), shape.side * step);
    blocks[i] =
        match_block_at(pictures.target, pictures.source, std::cref(sheet), place, step, shape);
  });
  return blocks;
}

}  // namespace

Survey survey_blocks(const PicturePair& pictures, const Sheet& sheet, const Overlap& overlap,
                     double step, double polarity, int threads) {
  // About so many blocks lie along the overlap's side, when it has room for them.
  constexpr double kBlocksAlong = 20;
  const double cells = overlap.side / step;
  const BlockShape shape{cells < 150 ? 16 : cells < 400 ? 24 : 32, polarity};
  const double gap = std::max(shape.side / 2.0, cells / kBlocksAlong);
  // From here on, most of a whole structure would go unused.
  const bool sparse = side_of(overlap.box) / step > 1.5 * shape.side * kBlocksAlong;
  Survey survey{{}, gap / shape.side};
  for (std::optional<BlockMatch>& block : (sparse ? match_here_and_there : match_all_over)(
           pictures, sheet, overlap.box, step, gap, shape, threads)) {
    if (block) survey.blocks.push_back(std::move(*block));
  }
  return survey;
}

}  // namespace rubbersheet::pictures
