#include "check.h"
#include "option_text.h"
#include "rubbersheet/message.h"
#include "terminal.h"

namespace rubbersheet::cli {
namespace {

using Line = std::vector<std::string>;

// The first `right` columns are aligned right.
std::string aligned(const std::vector<Line>& lines, std::size_t right) {
  std::vector<std::size_t> widths(lines[0].size());
  for (const Line& line : lines) {
    for (std::size_t i = 0; i < line.size(); ++i)
      widths[i] = std::max(widths[i], width_of(line[i]));
  }
  std::string text;
  for (const Line& line : lines) {
    for (std::size_t i = 0; i < line.size(); ++i) {
      const std::string padding(widths[i] - width_of(line[i]), ' ');
      if (widths[i] > 0) text += (i < right ? padding + line[i] : line[i] + padding) + "  ";
    }
    text.erase(text.find_last_not_of(' ') + 1);
    text += '\n';
  }
  return text;
}

std::string number_or_dash(std::optional<double> value, int places) {
  return value ? fixed_text(*value, places) : "-";
}

std::string pair_lines(const Findings& findings) {
  const std::vector<PairReport>& rows = findings.pairs.rows;
  const auto error_of = [](const PairReport& row) {
    return row.used ? row.leave_one_out.value_or(row.residual.value_or(0)) : 0;
  };
  const auto worst = std::ranges::max_element(rows, {}, error_of);
  const bool named =
      std::ranges::any_of(findings.fitted.pairs, [](const Pair& p) { return !p.name.empty(); });
  std::vector<Line> lines{{message("Pair"), message("Source x"), message("Source y"),
                           message("Target x"), message("Target y"), message("Residual"),
                           message("Leave-one-out"), named ? message("Name") : "", ""}};
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const Pair& pair = findings.fitted.pairs[i];
    const auto coordinate = [](bool placed, double value) {
      return placed ? fixed_text(value, 2) : "-";
    };
    std::string remark;
    if (!pair.in_use()) remark = pair.enabled ? message("half placed") : message("off");
    if (rows[i].outlier) remark = message("outlier");
    if (&rows[i] == &*worst && error_of(*worst) >= 5e-4) remark = message("<- worst");
    lines.push_back(
        {std::to_string(i + 1), coordinate(pair.has_source, pair.source.x),
         coordinate(pair.has_source, pair.source.y), coordinate(pair.has_target, pair.target.x),
         coordinate(pair.has_target, pair.target.y), number_or_dash(rows[i].residual, 3),
         number_or_dash(rows[i].leave_one_out, 3), printable(pair.name), remark});
  }
  return aligned(lines, 7);
}

std::string fold_text(const FoldReport& report, bool prevented) {
  if (report.folds.empty())
    return report.mirrored ? message("none (a mirror image)") : message("none");
  std::string places;
  for (const Point p : report.folds)
    places += " (" + fixed_text(p.x, 0) + ", " + fixed_text(p.y, 0) + ')';
  // A fold can be smaller than the grid that measures the share.
  const std::string share =
      report.folded_fraction > 0 ? rounded_text(100 * report.folded_fraction, 2) : "<0.1";
  if (prevented)
    return message("{0}% of the image, near{1}. Move or remove pairs there.", share, places);
  return message("{0}% of the image, near{1}. Try --prevent-folds.", share, places);
}

// Empty for a switch that is off.
std::string setting_text(const OptionSpec& spec, const Options& options) {
  if (!spec.choices.empty()) return choice_name(options, spec.name);
  const Value value = spec.get(options);
  if (const bool* on = std::get_if<bool>(&value)) return *on ? message("yes") : "";
  const std::string text = std::visit([](const auto& v) { return blank_text(v); }, value);
  return spec.is_length ? message("{0} px", text) : text;
}

std::string summary_lines(const Findings& findings) {
  const auto pixels = [](std::optional<double> value) {
    return value ? message("{0} px", fixed_text(*value, 3)) : "-";
  };
  const Warp& warp = findings.fitted.warp;
  std::vector<Line> lines{{message("Pairs in use"), std::to_string(findings.pairs.used)},
                          {message("RMS residual"), pixels(findings.pairs.rms)},
                          {message("RMS leave-one-out"), pixels(findings.pairs.leave_one_out_rms)},
                          {message("Bending energy"),
                           findings.bending_energy ? rounded_text(*findings.bending_energy) : "-"}};
  Options options = findings.options;
  options.smoothing = warp.smoothing();
  for (const OptionSpec* spec : options_by_rank()) {
    // The shape that the fit came to has a line further down.
    if (spec->prominence < Prominence::reported || spec == find_option("shape")) continue;
    const std::string value = setting_text(*spec, options);
    if (spec->applies(options) && !value.empty()) lines.push_back({translate(spec->label), value});
  }
  if (findings.options.reject_outliers)
    lines.push_back({message("Outliers"), std::to_string(warp.outliers().size())});
  if (warp.shape() > 0) lines.push_back({message("Shape"), message("{0} px", warp.shape())});
  if (findings.folds) {
    lines.push_back({message("Jacobian"), message("{0} to {1}", findings.folds->min_jacobian,
                                                  findings.folds->max_jacobian)});
  }
  lines.push_back({message("Folds"), findings.folds
                                         ? fold_text(*findings.folds, options.prevent_folds)
                                         : message("not checked: give --size WxH")});
  return aligned(lines, 0);
}

std::string candidate_lines(const Warp& warp) {
  std::vector<Line> lines{{message("Leave-one-out"), message("Models tried"), ""}};
  for (const Candidate& candidate : candidates_of(warp)) {
    lines.push_back({fixed_text(candidate.error, 3), model_text(candidate.options),
                     lines.size() == 1 ? message("<- chosen") : ""});
  }
  return lines.size() > 1 ? aligned(lines, 1) + '\n' : "";
}

}  // namespace

std::string as_table(const Findings& findings) {
  return pair_lines(findings) + '\n' + candidate_lines(findings.fitted.warp) +
         summary_lines(findings);
}

}  // namespace rubbersheet::cli
