// Errors in the plug-in. A refusal is returned as an Error. An exception means a fault, such as
// lack of memory, and caught() turns it into an Error wherever it must go no further: at the end of
// a worker's job, and before it would reach the C code of GTK or libgimp.
#pragma once

#include <exception>
#include <string>
#include <utility>

#include "rubbersheet/message.h"
#include "rubbersheet/result.h"

namespace rubbersheet {

inline Error make_error(Code code, std::string text) {
  return {.message = std::move(text), .code = code};
}

/// An Error from the core that is no verdict on the input, on its way to caught().
class ThrownError : public std::exception {
 public:
  explicit ThrownError(Error error) : error_(std::move(error)) {}
  const Error& error() const { return error_; }
  const char* what() const noexcept override { return error_.message.c_str(); }

 private:
  Error error_;
};

/// For callers that have a fallback if the core refuses their input. Lack of memory and unexpected
/// errors are thrown, because to fall back after those would hide them, and could store another
/// warp.
template <class T>
Result<T> throw_if_fault(Result<T> result) {
  if (!result && (result.error().code == error_codes::kOutOfMemory ||
                  result.error().code == error_codes::kUnexpected))
    throw ThrownError(result.error());
  return result;
}

/// Runs `work`, and returns whatever it throws as an error.
template <class Work>
Status caught(const Work& work) {
  try {
    work();
    return Done{};
  } catch (const ThrownError& thrown) {
    return thrown.error();
  } catch (const std::bad_alloc&) {
    return make_error(error_codes::kOutOfMemory,
                      message("There is not enough memory. Use fewer pairs or a smaller image."));
  } catch (const std::exception& unexpected) {
    return make_error(error_codes::kUnexpected,
                      message("Unexpected error: {0}", unexpected.what()));
  } catch (...) {
    return make_error(error_codes::kUnexpected, message("Unexpected error: {0}", "?"));
  }
}

}  // namespace rubbersheet
