// Errors and notices are values. Functions that return a Result or Status throw nothing.
#pragma once

#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "rubbersheet/codes.h"

namespace rubbersheet {

/// A value that would let the work go on.
struct Suggestion {
  std::string value;
  std::string meaning;
};

struct Error {
  /// The cause and what to do about it, in UTF-8 and in the user's language.
  std::string message;
  /// The pairs at fault, numbered from 1.
  std::vector<int> pairs = {};
  /// The option that has to be set before a file can be read, and values that it could have.
  std::string option = {};
  std::vector<Suggestion> suggestions = {};
  /// One of error_codes.
  Code code = {};
};

/// A value, or the reason why there is none. Test it before using the value.
template <class T>
class [[nodiscard]] Result {
 public:
  Result(T value) : content_(std::move(value)) {}
  Result(Error error) : content_(std::move(error)) {}

  explicit operator bool() const { return content_.index() == 0; }
  T& operator*() { return std::get<T>(content_); }
  const T& operator*() const { return std::get<T>(content_); }
  T* operator->() { return &**this; }
  const T* operator->() const { return &**this; }
  const Error& error() const { return std::get<Error>(content_); }

 private:
  std::variant<T, Error> content_;
};

using Done = std::monostate;
using Status = Result<Done>;

/// Something that the user should know about work that went ahead.
struct Notice {
  /// One of notice_codes.
  Code code;
  /// In UTF-8 and in the user's language.
  std::string message;

  friend bool operator==(const Notice&, const Notice&) = default;
};

/// The notices of anything that has some, each with its code: a Warp, a Morph, a PointSet, an
/// OutputExtent and so on.
template <class Holder>
std::vector<Notice> notices_of(const Holder& holder) {
  const auto zip = [](const std::vector<std::string>& messages, const std::vector<Code>& codes) {
    std::vector<Notice> notices;
    for (std::size_t i = 0; i < messages.size(); ++i)
      notices.push_back({i < codes.size() ? codes[i] : Code{}, messages[i]});
    return notices;
  };
  if constexpr (requires { holder.notice; }) {
    if (holder.notice.empty()) return {};
    return {{Holder::kNoticeCode, holder.notice}};
  } else if constexpr (requires { holder.notices(); }) {
    return zip(holder.notices(), holder.notice_codes());
  } else {
    return zip(holder.notices, holder.notice_codes);
  }
}

/// Appends to the `notices` and `notice_codes` of a PointSet, a Matching or the like.
template <class Holder>
void add_notices(Holder& holder, const std::vector<Notice>& notices) {
  for (const Notice& notice : notices) {
    holder.notice_codes.resize(holder.notices.size());
    holder.notice_codes.push_back(notice.code);
    holder.notices.push_back(notice.message);
  }
}

template <class Holder>
void add_notice(Holder& holder, Code code, std::string message) {
  add_notices(holder, {{code, std::move(message)}});
}

}  // namespace rubbersheet
