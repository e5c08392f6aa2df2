#include "io/formats/records.h"

#include "base/failure.h"
#include "io/lines.h"
#include "io/words.h"

namespace rubbersheet {

std::optional<std::array<std::size_t, 2>> chosen_records(const std::string& records,
                                                         const std::vector<std::string>& names,
                                                         int first) {
  if (trimmed(records).empty()) return std::nullopt;
  const auto index_of = [&](std::string_view word) -> std::size_t {
    const double index = parse_number(word).value_or(-1e9) - first;
    if (index >= 0 && index < static_cast<double>(names.size()) && index == std::floor(index)) {
      return static_cast<std::size_t>(index);
    }
    const auto named = std::ranges::find(names, word);
    if (named != names.end() && !word.empty()) return named - names.begin();
    fail(error_code::kBadOption,
         message("records is “{0}”, but should be two numbers from {1} to {2}, or two image names, "
                 "with a comma between them.",
                 excerpt(records), first, std::ssize(names) - 1 + first));
  };
  const std::string_view both = records;
  const std::size_t comma = std::min(both.find(','), both.size());
  return std::array{index_of(trimmed(both.substr(0, comma))),
                    index_of(trimmed(both.substr(std::min(comma + 1, both.size()))))};
}

void ask_for_records(Code code, std::string question, std::vector<Suggestion> suggestions) {
  constexpr std::size_t kMostListed = 30;
  for (std::size_t i = 0; i < std::min(kMostListed, suggestions.size()); ++i)
    question += "\n  " + suggestions[i].value + "  " + suggestions[i].meaning;
  if (suggestions.size() > kMostListed) question += "\n  …";
  ask_for_option("records", code, std::move(question), std::move(suggestions));
}

}  // namespace rubbersheet
