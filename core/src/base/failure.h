// Inside the core a failure is thrown. Every public function turns it into a value with guarded().
#pragma once

#include <exception>
#include <new>
#include <type_traits>

#include "rubbersheet/message.h"
#include "rubbersheet/result.h"

namespace rubbersheet {

class Failure : public std::exception {
 public:
  explicit Failure(Error error) : error_(std::move(error)) {}
  const Error& error() const { return error_; }
  const char* what() const noexcept override { return error_.message.c_str(); }

 private:
  Error error_;
};

[[noreturn]] inline void fail(std::string reason, std::vector<int> pairs = {}) {
  throw Failure({std::move(reason), std::move(pairs)});
}

/// The value of `result`, or its error thrown again.
template <class T>
T unwrap(Result<T> result) {
  if (!result) throw Failure(result.error());
  return std::move(*result);
}

template <class Work>
Result<std::invoke_result_t<Work>> guarded(const Work& work) {
  try {
    return work();
  } catch (const Failure& failure) {
    return failure.error();
  } catch (const std::bad_alloc&) {
    return Error{message("There is not enough memory. Use fewer pairs or a smaller image.")};
  } catch (const std::exception& unexpected) {
    return Error{message("Unexpected error: {0}", unexpected.what())};
  }
}

}  // namespace rubbersheet
