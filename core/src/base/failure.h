// Inside the core a failure is thrown. Each public function that returns a Result turns it into a
// value with guarded().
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

/// `pairs` are those at fault, numbered from 1.
[[noreturn]] inline void fail(Code code, std::string reason, std::vector<int> pairs = {}) {
  throw Failure({.message = std::move(reason), .pairs = std::move(pairs), .code = code});
}

/// The value of `result`, or its error thrown again.
template <class T>
T unwrap(Result<T> result) {
  if (!result) throw Failure(result.error());
  return std::move(*result);
}

/// For public functions: the result of `work`, with anything that it throws as an error.
template <class Work>
Result<std::invoke_result_t<Work>> guarded(const Work& work) {
  try {
    return work();
  } catch (const Failure& failure) {
    return failure.error();
  } catch (const std::bad_alloc&) {
    return Error{
        .message = message("There is not enough memory. Use fewer pairs or a smaller image."),
        .code = error_codes::kOutOfMemory};
  } catch (const std::exception& unexpected) {
    return Error{.message = message("Unexpected error: {0}", unexpected.what()),
                 .code = error_codes::kUnexpected};
  } catch (...) {
    return Error{.message = message("Unexpected error: {0}", "?"),
                 .code = error_codes::kUnexpected};
  }
}

/// For code that has another way to try: the result of `work`, or its reason for refusing the
/// input. Cancellation, lack of memory and faults are thrown on, because to try another way after
/// those would make the result depend on the machine.
template <class Work>
Result<std::invoke_result_t<Work>> attempt(const Work& work) {
  try {
    return work();
  } catch (const Failure& failure) {
    const Code code = failure.error().code;
    if (code == error_codes::kCancelled || code == error_codes::kOutOfMemory ||
        code == error_codes::kUnexpected)
      throw;
    return failure.error();
  }
}

}  // namespace rubbersheet
