#include "base/limits.h"

#include "base/failure.h"

namespace rubbersheet {

void check_pair_count(std::size_t count) {
  if (count > limits::kPairs) {
    fail(error_code::kTooLarge,
         message("There are more than {0} pairs. Thin them out to that many.", limits::kPairs));
  }
}

}  // namespace rubbersheet
