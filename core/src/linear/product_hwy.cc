// Matrix multiplication after Goto and van de Geijn (2008): both operands are packed into panels
// that fit the caches, and a tile of the result stays in registers.
#include <algorithm>
#include <memory>

#include "base/parallel.h"
#include "linear/product.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "linear/product_hwy.cc"
#include <hwy/foreach_target.h>

#include <hwy/aligned_allocator.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace rubbersheet::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;
using Index = std::ptrdiff_t;
using Tag = hn::CappedTag<double, 8>;

constexpr Index kProductLanes = hn::MaxLanes(Tag());
// With the columns below, the tile fills the registers but for the operands.
constexpr Index kVectors = 3;
constexpr Index kTileRows = kVectors * kProductLanes;
constexpr Index kTileColumns = kProductLanes == 8 ? 8 : 4;  // AVX-512 has twice the registers.
// A panel of b then stays in the first cache, and one of a in the second.
constexpr Index kDepth = 256;
constexpr Index kRowsAtOnce = 192;

template <Index kPanel>
HWY_INLINE void pack(Block<const double> m, double* HWY_RESTRICT out) {
  for (Index k = 0; k < m.columns; ++k) {
    for (Index top = 0; top < m.rows; top += kPanel) {
      double* to = out + top * m.columns + k * kPanel;
      const double* from = &m(top, k);
      if (top + kPanel <= m.rows) {
        for (Index i = 0; i < kPanel; ++i) to[i] = from[i];
      } else {
        for (Index i = 0; i < kPanel; ++i) to[i] = top + i < m.rows ? from[i] : 0;
      }
    }
  }
}

HWY_INLINE void multiply_tile(const double* a, const double* b, Index depth, double factor,
                              Block<double> c) {
  const Tag d;
  hn::Vec<Tag> sum[kTileColumns][kVectors];
  // Unless every loop over them is unrolled, GCC also stores the sums at each step: half the speed.
#pragma GCC unroll 8
  for (auto& column : sum) {
#pragma GCC unroll 3
    for (auto& vector : column) vector = hn::Zero(d);
  }
  for (Index k = 0; k < depth; ++k, a += kTileRows, b += kTileColumns) {
#pragma GCC unroll 8
    for (Index j = 0; j < kTileColumns; ++j) {
#pragma GCC unroll 3
      for (Index v = 0; v < kVectors; ++v) {
        sum[j][v] = hn::MulAdd(hn::Load(d, a + v * kProductLanes), hn::Set(d, b[j]), sum[j][v]);
      }
    }
  }
  HWY_ALIGN double tile[kTileColumns][kTileRows];
#pragma GCC unroll 8
  for (Index j = 0; j < kTileColumns; ++j) {
#pragma GCC unroll 3
    for (Index v = 0; v < kVectors; ++v) hn::Store(sum[j][v], d, &tile[j][v * kProductLanes]);
  }
  for (Index j = 0; j < c.columns; ++j) {
    Index i = 0;
    for (; i + kProductLanes <= c.rows; i += kProductLanes) {
      hn::StoreU(hn::MulAdd(hn::Set(d, factor), hn::Load(d, &tile[j][i]), hn::LoadU(d, &c(i, j))),
                 d, &c(i, j));
    }
    for (; i < c.rows; ++i) c(i, j) += factor * tile[j][i];
  }
}

void multiply_add(Block<double> c, double factor, Block<const double> a, Block<const double> b) {
  if (c.rows == 0 || c.columns == 0 || a.columns == 0) return;
  const Index deepest = std::min(kDepth, a.columns);
  const auto packed_a = hwy::AllocateAligned<double>(kRowsAtOnce * deepest);
  const auto packed_b = hwy::AllocateAligned<double>((c.columns + kTileColumns) * deepest);
  if (!packed_a || !packed_b) throw std::bad_alloc();
  for (Index k = 0; k < a.columns; k += kDepth) {
    const Index depth = std::min(kDepth, a.columns - k);
    pack<kTileColumns>(b.part(0, k, c.columns, depth), packed_b.get());
    for (Index top = 0; top < c.rows; top += kRowsAtOnce) {
      const Index rows = std::min(kRowsAtOnce, c.rows - top);
      pack<kTileRows>(a.part(top, k, rows, depth), packed_a.get());
      for (Index j = 0; j < c.columns; j += kTileColumns) {
        for (Index i = 0; i < rows; i += kTileRows) {
          multiply_tile(packed_a.get() + i * depth, packed_b.get() + j * depth, depth, factor,
                        c.part(top + i, j, std::min(kTileRows, rows - i),
                               std::min(kTileColumns, c.columns - j)));
        }
      }
    }
  }
}

}  // namespace rubbersheet::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rubbersheet {

HWY_EXPORT(multiply_add);

void add_product(Block<double> c, double factor, Block<const double> a, Block<const double> b) {
  HWY_DYNAMIC_DISPATCH(multiply_add)(c, factor, a, b);
}

void add_square(Block<double> c, double factor, Block<const double> a, int threads) {
  constexpr std::ptrdiff_t kStrip = 192;
  parallel_for((c.columns + kStrip - 1) / kStrip, threads, [&](std::size_t strip, int /*worker*/) {
    const std::ptrdiff_t first = static_cast<std::ptrdiff_t>(strip) * kStrip;
    const std::ptrdiff_t width = std::min(kStrip, c.columns - first);
    add_product(c.part(first, first, c.rows - first, width), factor,
                a.part(first, 0, c.rows - first, a.columns), a.part(first, 0, width, a.columns));
  });
}

}  // namespace rubbersheet
#endif
