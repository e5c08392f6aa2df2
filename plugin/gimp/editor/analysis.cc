#include "editor/analysis.h"

#include <algorithm>
#include <clocale>

#include "editor/page_mode.h"
#include "rubbersheet/message.h"

namespace rubbersheet {

bool Analysis::is_outlier(std::size_t index) const {
  return !error && pairs && index < pairs->rows.size() && pairs->rows[index].outlier;
}

bool Analysis::is_at_fault(std::size_t index) const {
  return error && std::ranges::count(error->pairs, static_cast<int>(index + 1)) > 0;
}

std::string status_text(const Document& document, const Analysis& analysis, bool aligns) {
  if (analysis.error) return with_local_numbers(analysis.error->message);
  const Options& options = document.options;
  const auto count = std::ranges::count_if(document.pairs, &Pair::in_use);
  std::string text =
      aligns ? counted("{0} pair", "{0} pairs", count) : counted("{0} pin", "{0} pins", count);
  if (is_straightening(document) && options.extent == Extent::custom)
    text = message("A page of {0} × {1} pixels", options.width, options.height);
  const auto add = [&](const std::string& part) { text += "  ·  " + with_local_numbers(part); };
  if (aligns && analysis.pairs && analysis.pairs->used > 0) {
    add(message("error {0} px", fixed_text(analysis.pairs->rms, 2)));
    if (const auto left_out = analysis.pairs->leave_one_out_rms)
      add(message("leave-one-out {0} px", fixed_text(*left_out, 2)));
  }
  if (analysis.has_folds()) add(message("the picture folds over itself"));
  if (analysis.warp) std::ranges::for_each(analysis.warp->notices(), add);
  return text;
}

Options with_chosen_model(Options options, const Warp& warp) {
  if (options.model != Model::automatic) return options;
  return with_choices_of(warp, std::move(options));
}

Options with_tuned_values(Options options, const Warp& warp) {
  if (options.model == Model::automatic) return with_chosen_model(options, warp);
  if (options.tune == Tune::none) return options;
  if (options.tune != Tune::shape) options.smoothing = warp.smoothing();
  if (options.tune != Tune::smoothing) options.shape = warp.shape();
  options.tune = Tune::none;
  return options;
}

std::optional<Options> provisional_options(const Document& before, const Document& now,
                                           const Warp& warp) {
  const bool chooses = now.options.model == Model::automatic || now.options.tune != Tune::none;
  if (!chooses || before.pairs.size() != now.pairs.size() ||
      !same_through(Stage::fit, before.options, now.options))
    return std::nullopt;
  return with_tuned_values(now.options, warp);
}

std::string decimal_mark() { return std::localeconv()->decimal_point; }

std::string with_local_numbers(std::string_view text, std::string_view mark) {
  constexpr std::string_view kDigits = "0123456789";
  std::string local;
  for (std::size_t start = 0; (start = text.find_first_of(kDigits)) != std::string_view::npos;) {
    const std::string_view run = text.substr(0, text.find_first_not_of("0123456789.,-", start));
    std::string part(run.substr(0, run.find_last_of(kDigits) + 1));
    text.remove_prefix(part.size());
    const std::string_view number = std::string_view(part).substr(start);
    if (std::ranges::count(number, '.') == 1 && std::ranges::count(number, ',') == 0)
      part.replace(part.rfind('.'), 1, mark);
    local += part;
  }
  return local += text;
}

}  // namespace rubbersheet
