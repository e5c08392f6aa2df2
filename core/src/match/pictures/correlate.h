// The sums on which matching pictures spends its time, in vector code.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace rubbersheet::pictures {

/// How many cells a block is moved each way.
inline constexpr int kSearch = 5;
inline constexpr int kWindow = 2 * kSearch + 1;
/// A value for each move, by rows.
using Window = std::array<float, std::size_t{kWindow} * kWindow>;

/// Adds `weight` times the sum of products of a square block with `other`, for each move of the
/// latter. Both point at the block's top left. `side` is a multiple of 8.
void add_correlation(const float* block, const float* other, std::ptrdiff_t stride, int side,
                     float weight, Window& sums);

inline constexpr std::size_t kDescriptorSize = 128;
using Descriptor = std::array<float, kDescriptorSize>;

/// The scalar product of `one` with each of `count` others.
void likenesses(const Descriptor& one, const Descriptor* others, std::size_t count, float* out);

}  // namespace rubbersheet::pictures
