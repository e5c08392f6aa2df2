// Computes a Structure in one pass over the rows. Each filter runs a few rows behind the one that
// feeds it, so that all intermediate rows stay in the cache.
#include <vector>

#include "match/pictures/structure.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "match/pictures/structure_hwy.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace rubbersheet::pictures::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;
using Eigen::Index;
using Floats = hn::CappedTag<float, 16>;
using Vector = hn::Vec<Floats>;
constexpr Index kStep = hn::MaxLanes(Floats());

// A ring buffer that holds the latest rows of a plane. The plane's edges are repeated.
class RecentRows {
 public:
  RecentRows(Index width, Index height, Index kept)
      : width_(width), height_(height), kept_(kept), values_(kept * (width + 2 * kRoom)) {}

  float* operator[](Index y) {
    return &values_[std::clamp<Index>(y, 0, height_ - 1) % kept_ * (width_ + 2 * kRoom) + kRoom];
  }
  void repeat_ends(Index y) {
    float* row = (*this)[y];
    std::fill_n(row - kRoom, kRoom, row[0]);
    std::fill_n(row + width_, kRoom, row[width_ - 1]);
  }

 private:
  /// Padding at each end of a row, for a vector's overhang and a filter's reach.
  static constexpr Index kRoom = 24;
  Index width_;
  Index height_;
  Index kept_;
  std::vector<float> values_;
};

HWY_INLINE Vector at(const float* values) { return hn::LoadU(Floats(), values); }
HWY_INLINE Vector all(float value) { return hn::Set(Floats(), value); }
HWY_INLINE void put(Vector vector, float* values) { hn::StoreU(vector, Floats(), values); }

HWY_INLINE Vector binomial(const std::array<const float*, 5>& taps, Index x) {
  const Vector outer = hn::Mul(hn::Add(at(taps[0] + x), at(taps[4] + x)), all(1.0F / 16));
  return hn::MulAdd(at(taps[2] + x), all(6.0F / 16),
                    hn::MulAdd(hn::Add(at(taps[1] + x), at(taps[3] + x)), all(4.0F / 16), outer));
}

class StructureRows {
 public:
  StructureRows(Index width, Index height) : width_(width), height_(height) {}

  // Reads one row, and overwrites `grey` with 1 where it is present and 0 elsewhere.
  void take(Index y, float* grey) {
    float* values = values_[y];
    float* present = present_[y];
    std::copy_n(grey, width_, values);
    for (Index x = 0; x < width_; x += kStep) {
      const auto known = hn::Eq(at(values + x), at(values + x));
      put(hn::IfThenElseZero(known, at(values + x)), values + x);
      put(hn::IfThenElseZero(known, all(1)), present + x);
    }
    std::copy_n(present, width_, grey);
  }

  // A normalised convolution: the mean is taken over the cells that are present.
  void smooth_values(Index y) {
    float* fine = smooth(values_, y, 1, fine_[y]);
    const float* share = smooth(present_, y, 1, spare_[0]);
    const float* present = present_[y];
    float* present_fine = present_fine_[y];
    for (Index x = 0; x < width_; x += kStep) {
      put(hn::Div(at(fine + x), hn::Max(at(share + x), all(1e-6F))), fine + x);
      put(hn::Mul(at(fine + x), at(present + x)), present_fine + x);
    }
    fine_.repeat_ends(y);
  }

  void measure_gradients(Index y) {
    const std::array<const float*, 3> fine{fine_[y - 1], fine_[y], fine_[y + 1]};
    const float* present = present_[y];
    float* energy = energy_[y];
    for (Index x = 0; x < width_; x += kStep) {
      const Vector dx = half_difference(fine[1] + x + 1, fine[1] + x - 1);
      const Vector dy = half_difference(fine[2] + x, fine[0] + x);
      put(hn::Mul(hn::MulAdd(dx, dx, hn::Mul(dy, dy)), at(present + x)), energy + x);
    }
  }

  void smooth_energy(Index y) { smooth(energy_, y, 1, near_energy_[y]); }

  void finish(Index y, Structure& out) {
    // A gradient below this fraction of the picture's range per cell is only 8-bit rounding, and is
    // not amplified.
    constexpr float kPlain = 1e-3F;
    // This factor gives the intensity about the same variance as the edges.
    constexpr float kIntensityGain = 0.5F;
    const std::array<const float*, 3> fine{fine_[y - 1], fine_[y], fine_[y + 1]};
    const float* present = present_[y];
    const std::array rows{smooth(present_, y, 2, spare_[0]), smooth(near_energy_, y, 2, spare_[1]),
                          smooth(present_fine_, y, 2, spare_[2])};
    for (Index x = 0; x < width_; x += kStep) {
      const Vector over_share = hn::Div(all(1), hn::Max(at(rows[0] + x), all(1e-6F)));
      const Vector around = hn::MulAdd(at(rows[1] + x), over_share, all(kPlain * kPlain));
      const Vector high_pass = hn::NegMulAdd(at(rows[2] + x), over_share, at(fine[1] + x));
      const Vector dx = half_difference(fine[1] + x + 1, fine[1] + x - 1);
      const Vector dy = half_difference(fine[2] + x, fine[0] + x);
      const Vector gain = hn::Div(at(present + x), hn::MulAdd(dx, dx, hn::MulAdd(dy, dy, around)));
      put(hn::Mul(hn::NegMulAdd(dy, dy, hn::Mul(dx, dx)), gain), rows[0] + x);
      put(hn::Mul(hn::Mul(hn::Add(dx, dx), dy), gain), rows[1] + x);
      put(hn::Div(hn::Mul(hn::Mul(high_pass, all(kIntensityGain)), at(present + x)),
                  hn::Sqrt(hn::MulAdd(high_pass, high_pass, around))),
          rows[2] + x);
    }
    std::copy_n(rows[0], width_, &out.edges[0](0, y));
    std::copy_n(rows[1], width_, &out.edges[1](0, y));
    std::copy_n(rows[2], width_, &out.intensity(0, y));
  }

 private:
  static HWY_INLINE Vector half_difference(const float* a, const float* b) {
    return hn::Mul(hn::Sub(at(a), at(b)), all(0.5F));
  }

  // Computes one row of the binomial filter 1 4 6 4 1 along both axes, with its taps `gap` apart.
  float* smooth(RecentRows& in, Index y, Index gap, float* out) {
    float* line = line_[0];
    const std::array<const float*, 5> down{in[y - 2 * gap], in[y - gap], in[y], in[y + gap],
                                           in[y + 2 * gap]};
    for (Index x = 0; x < width_; x += kStep) put(binomial(down, x), line + x);
    line_.repeat_ends(0);
    const std::array<const float*, 5> across{line - 2 * gap, line - gap, line, line + gap,
                                             line + 2 * gap};
    for (Index x = 0; x < width_; x += kStep) put(binomial(across, x), out + x);
    return out;
  }

  Index width_;
  Index height_;
  RecentRows values_{width_, height_, 8};
  RecentRows present_{width_, height_, 16};
  RecentRows fine_{width_, height_, 16};
  RecentRows present_fine_{width_, height_, 16};
  RecentRows energy_{width_, height_, 8};
  RecentRows near_energy_{width_, height_, 16};
  RecentRows line_{width_, 1, 1};
  RecentRows spare_{width_, 3, 3};
};

void fill_structure(Structure& out) {
  const Index height = out.present.cols();
  StructureRows rows(out.present.rows(), height);
  const auto exists = [&](Index y) { return y >= 0 && y < height; };
  for (Index y = 0; y < height + 9; ++y) {
    if (exists(y)) rows.take(y, &out.present(0, y));
    if (exists(y - 2)) rows.smooth_values(y - 2);
    if (exists(y - 3)) rows.measure_gradients(y - 3);
    if (exists(y - 5)) rows.smooth_energy(y - 5);
    if (exists(y - 9)) rows.finish(y - 9, out);
  }
}

}  // namespace rubbersheet::pictures::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rubbersheet::pictures {

HWY_EXPORT(fill_structure);

Structure::Structure(GreyPlane grey) : present(std::move(grey)) {
  for (GreyPlane* plane : {&edges.front(), &edges.back(), &intensity}) plane->resizeLike(present);
  HWY_DYNAMIC_DISPATCH(fill_structure)(*this);
}

}  // namespace rubbersheet::pictures
#endif
