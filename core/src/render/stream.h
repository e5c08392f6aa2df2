#pragma once

#include <cstddef>

namespace rubbersheet {

template <class Float>
struct FloatRows {
  Float* first;
  std::size_t stride;
};

/// Copies past the processor's caches, which spares reading what is about to be overwritten.
void stream_rows(FloatRows<const float> from, FloatRows<float> to, std::size_t length, int rows);

}  // namespace rubbersheet
