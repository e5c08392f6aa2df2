// What is read off the table of options: their needs, their ranges, and the text of a model.
#include "rubbersheet/options.h"

#include <algorithm>

#include "base/failure.h"
#include "options/checks.h"
#include "rubbersheet/region.h"
#include "rubbersheet/warp.h"

namespace rubbersheet {
namespace {

void check_range(const OptionSpec& spec, double value) {
  const Range range =
      spec.choices.empty() ? spec.range : Range{0, static_cast<double>(spec.choices.size() - 1)};
  if (value >= range.low && value <= range.high) return;
  fail(error_codes::kBadOption, message("{0} is {1}, but must lie between {2} and {3}.", spec.name,
                                        exact_text(value), range.low, range.high));
}

std::string option_value_text(const OptionSpec& spec, const Options& options) {
  const Value value = spec.get(options);
  if (!spec.choices.empty()) return spec.choices[std::get<int>(value)].name;
  if (const bool* on = std::get_if<bool>(&value)) return *on ? "true" : "false";
  return std::visit([](const auto& v) { return blank_text(v); }, value);
}

}  // namespace

std::string OptionSpec::unmet_need(const Options& options) const {
  for (const Need& need : needs) {
    if (need.option == nullptr) continue;
    const OptionSpec& other = *find_option(need.option);
    const Value value = other.get(options);
    if (const std::string* text = std::get_if<std::string>(&value)) {
      if (text->empty()) return other.name;
      continue;
    }
    const int number =
        other.choices.empty() ? static_cast<int>(std::get<bool>(value)) : std::get<int>(value);
    if ((need.values >> number & 1) != 0) continue;
    if (other.choices.empty())
      return other.name + std::string(number == 0 ? " = true" : " = false");
    std::string names;
    for (std::size_t i = 0; i < other.choices.size(); ++i) {
      if ((need.values >> i & 1) != 0)
        names += (names.empty() ? " = " : ", ") + std::string(other.choices[i].name);
    }
    return other.name + names;
  }
  return {};
}

std::vector<const OptionSpec*> options_by_rank() {
  std::vector<const OptionSpec*> rows;
  for (const OptionSpec& spec : option_table()) rows.push_back(&spec);
  std::ranges::stable_sort(rows, {}, &OptionSpec::rank);
  return rows;
}

const OptionSpec* find_option(std::string_view name) {
  for (const OptionSpec& spec : option_table()) {
    if (name == spec.name) return &spec;
  }
  return nullptr;
}

Status validate(const Options& options) {
  return guarded([&] {
    for (const OptionSpec& spec : option_table()) {
      const Value value = spec.get(options);
      if (const int* whole = std::get_if<int>(&value)) check_range(spec, *whole);
      if (const double* real = std::get_if<double>(&value)) check_range(spec, *real);
    }
    points_size_of(options);
    unwrap(read_region(options.region));
    return Done{};
  });
}

std::vector<Notice> unused_option_notices(const Options& options) {
  std::vector<Notice> notices;
  for (const OptionSpec& spec : option_table()) {
    if (spec.stage != Stage::fit || spec.get(options) == spec.default_value()) continue;
    if (const std::string needed = spec.unmet_need(options); !needed.empty()) {
      notices.push_back(
          {notice_codes::kUnusedOption,
           message("The option {0} has no effect here. It needs {1}.", spec.name, needed)});
    }
  }
  if (options.tune == Tune::shape && !find_option("shape")->applies(options)) {
    notices.push_back(
        {notice_codes::kUnusedOption, message("There is no shape to tune. That needs {0}.",
                                              find_option("shape")->unmet_need(options))});
  }
  return notices;
}

Options without_unused(Options options) {
  for (const OptionSpec& spec : option_table()) {
    if (spec.stage == Stage::fit && !spec.applies(options)) spec.set(options, spec.default_value());
  }
  return options;
}

std::string model_text(const Options& options) {
  const OptionSpec* model = find_option("model");
  std::string text = option_value_text(*model, options);
  for (const OptionSpec* spec : options_by_rank()) {
    if (spec == model || spec->prominence == Prominence::none || !spec->applies(options)) continue;
    if (spec->prominence == Prominence::essential || spec->get(options) != spec->default_value())
      text += ' ' + std::string(spec->name) + '=' + option_value_text(*spec, options);
  }
  return text;
}

bool same_through(Stage stage, const Options& a, const Options& b) {
  return std::ranges::all_of(option_table(), [&](const OptionSpec& spec) {
    return spec.stage > stage || spec.get(a) == spec.get(b);
  });
}

}  // namespace rubbersheet
