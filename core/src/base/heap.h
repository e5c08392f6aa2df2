#pragma once

#include <cstdlib>

namespace rubbersheet {

/// glibc returns freed memory to the system at once, until it has seen a large block freed. A fit
/// that makes and frees its matrices many times then spends most of its time on page faults. This
/// shows it such a block, as any picture would, without touching the memory.
inline void keep_freed_memory() {
  constexpr std::size_t kLargeBlock = 8 << 20;
  void* volatile block = std::malloc(kLargeBlock);
  std::free(block);
}

}  // namespace rubbersheet
