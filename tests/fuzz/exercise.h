// Options -> fit -> inspect -> render, all decided by some bytes. The fuzzer and the seeded
// property test share it.
#pragma once

#include <array>
#include <cstdint>
#include <cstdio>
#include <cstdlib>

#include "rubbersheet/inspect.h"
#include "rubbersheet/message.h"
#include "rubbersheet/render.h"

namespace rubbersheet::test {

class Decisions {
 public:
  explicit Decisions(std::span<const std::uint8_t> bytes) : bytes_(bytes) {}

  int byte() { return next_ < bytes_.size() ? bytes_[next_++] : 0; }

  /// Mostly ordinary, and sometimes at or past the limits.
  double number() {
    constexpr std::array kOdd{0.0,   1e-300, 1e-12, 1e-6, 1e-3, 0.5,  1.0,  2.0,
                              3.999, 1e3,    1e6,   1e8,  -1e8, -1.0, 1e15, 1e300};
    const int kind = byte();
    return kind < 240 ? kind / 4.0 - 10 : kOdd[kind - 240];
  }

  Options options() {
    Options options;
    for (const OptionSpec& spec : option_table()) {
      const int pick = spec.stage == Stage::points ? 0 : byte();
      const Value initial = spec.default_value();
      if (pick < 128) continue;
      if (!spec.choices.empty()) {
        spec.set(options, pick % static_cast<int>(spec.choices.size()));
      } else if (std::holds_alternative<bool>(initial)) {
        spec.set(options, pick % 2 == 0);
      } else if (std::holds_alternative<std::string>(initial)) {
        // The one text here is the region. Most jobs have none.
        for (int number_of = 0; pick > 220 && number_of < 6 + pick % 4 * 2; ++number_of)
          options.region += exact_text(number()) + ' ';
      } else {
        const double value = std::clamp(number(), spec.range.low, spec.range.high);
        spec.set(options, std::holds_alternative<int>(initial) ? Value(static_cast<int>(value))
                                                               : Value(value));
      }
    }
    return options;
  }

  std::vector<Pair> pairs() {
    std::vector<Pair> pairs(byte() % 14);
    const int style = byte();
    for (Pair& pair : pairs) {
      pair.source = {number(), number()};
      pair.target = {number(), number()};
      if (style % 2 == 0) pair.target = pair.source + 0.05 * pair.target;
      const int extra = byte();
      pair.weight = extra > 245 ? kExact : extra > 235 ? std::abs(number()) + 1e-12 : 1;
    }
    return pairs;
  }

 private:
  std::span<const std::uint8_t> bytes_;
  std::size_t next_ = 0;
};

struct Exercised {
  /// What went wrong, or nothing. A clean refusal is not wrong.
  std::string fault = {};
  /// True if the job got as far as its pixels.
  bool rendered = false;
};

inline Exercised exercise_warp(std::span<const std::uint8_t> bytes) {
  Decisions decide(bytes);
  const Options options = decide.options();
  const std::vector<Pair> pairs = decide.pairs();
  const auto fault = [&](const std::string& what) {
    std::string text = what + '\n' + format_points(pairs);
    for (const OptionSpec& spec : option_table()) {
      if (spec.get(options) == spec.default_value()) continue;
      text += std::string(" ") + spec.name + '=' +
              std::visit([](const auto& v) { return blank_text(v); }, spec.get(options));
    }
    return Exercised{text};
  };
  const auto if_unexpected = [&](const Error& error) {
    return error.code == error_codes::kUnexpected || error.code == Code{} ? fault(error.message)
                                                                          : Exercised{};
  };

  const Rect input{-3, 2, 24, 16};
  const Result<Warp> warp = fit(pairs, options, {.input = input, .threads = 1});
  if (!warp) return if_unexpected(warp.error());
  const Result<PairsReport> report = inspect_pairs(*warp, {.threads = 1});
  if (!report) return fault(report.error().message);
  const bool warned = std::ranges::count(warp->notice_codes(), notice_codes::kPairsNotMet) > 0;
  for (std::size_t i = 0; i < pairs.size() && !warned; ++i) {
    if (pairs[i].weight == kExact && !(report->rows[i].residual.value_or(1) <= 0.01))
      return fault("an exact pair is missed without a word");
  }
  const Result<OutputExtent> extent = output_extent(*warp, options, input);
  if (!extent) return if_unexpected(extent.error());

  const Rect region = intersection(extent->rect, {extent->rect.x, extent->rect.y, 6, 5});
  std::vector<float> in(std::size_t{4} * 24 * 16, 0.5F);
  std::vector<float> out(std::size_t{4} * 6 * 5);
  const MemoryImage source(in.data(), input);
  MemoryImage sink(out.data(), region);
  const Result<Renderer> renderer = Renderer::create(*warp, options, input);
  if (!renderer) return fault(renderer.error().message);
  if (const Status status = renderer->render(region, source, sink, 1); !status)
    return fault(status.error().message);
  return std::ranges::all_of(out, [](float v) { return std::isfinite(v); })
             ? Exercised{.rendered = true}
             : fault("a pixel is not finite");
}

}  // namespace rubbersheet::test
