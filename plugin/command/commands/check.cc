// rubbersheet check: fits the warp, and reports on it as a table or as JSON.
#include "commands/commands.h"
#include "commands/json.h"

namespace rubbersheet::cli {
namespace {

struct Findings {
  /// Those in effect.
  Options options;
  Fitted fitted;
  PairsReport pairs;
  std::optional<double> bending_energy;
  /// Empty without --size.
  std::optional<FoldReport> folds;
};

// The table.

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

std::string findings_table(const Findings& findings) {
  return pair_lines(findings) + '\n' + candidate_lines(findings.fitted.warp) +
         summary_lines(findings);
}

// The JSON.

Json point_json(Point p, bool placed = true) { return placed ? Json::array({p.x, p.y}) : Json(); }

Json points_json(std::span<const Point> points) {
  Json list = Json::array();
  for (const Point p : points) list.push_back(point_json(p));
  return list;
}

Json rows_json(const Findings& findings) {
  Json rows = Json::array();
  for (std::size_t i = 0; i < findings.pairs.rows.size(); ++i) {
    const Pair& pair = findings.fitted.pairs[i];
    const PairReport& report = findings.pairs.rows[i];
    Json row;
    row["number"] = i + 1;
    row["name"] = pair.name;
    row["source"] = point_json(pair.source, pair.has_source);
    row["target"] = point_json(pair.target, pair.has_target);
    row["used"] = report.used;
    row["outlier"] = report.outlier;
    row["residual"] = or_null(report.residual);
    row["loo_error"] = or_null(report.leave_one_out);
    rows.push_back(std::move(row));
  }
  return rows;
}

// Adds the options of at least that prominence. One that has no effect is null.
void add_options(Json& json, const Options& options, Prominence least) {
  for (const OptionSpec& spec : option_table()) {
    if (spec.prominence < least) continue;
    std::string key = spec.name;
    std::ranges::replace(key, '-', '_');
    if (!spec.applies(options)) {
      json[key] = nullptr;
    } else if (!spec.choices.empty()) {
      json[key] = choice_name(options, spec.name);
    } else {
      std::visit([&](const auto& value) { json[key] = value; }, spec.get(options));
    }
  }
}

Json candidates_json(const Warp& warp) {
  Json list;
  for (const Candidate& candidate : candidates_of(warp)) {
    Json row;
    add_options(row, candidate.options, Prominence::compared);
    row["loo_rms"] = candidate.error;
    list.push_back(std::move(row));
  }
  return list;
}

std::string findings_json(const Findings& findings) {
  const std::optional<FoldReport>& folds = findings.folds;
  Json json;
  json["pairs"] = findings.pairs.used;
  json["rms"] = findings.pairs.rms;
  json["loo_rms"] = or_null(findings.pairs.leave_one_out_rms);
  json["outliers"] = findings.fitted.warp.outliers();
  // These keys lead the options, in this order.
  for (const char* key : {"model", "kernel", "smoothing"}) json[key] = nullptr;
  add_options(json, findings.options, Prominence::reported);
  // These two are what the fit came to, and are numbers for every model.
  json["smoothing"] = findings.fitted.warp.smoothing();
  json["shape"] = findings.fitted.warp.shape();
  json["candidates"] = candidates_json(findings.fitted.warp);
  json["bending_energy"] = or_null(findings.bending_energy);
  json["min_jacobian"] = folds ? Json(folds->min_jacobian) : Json();
  json["max_jacobian"] = folds ? Json(folds->max_jacobian) : Json();
  json["mirrored"] = folds ? Json(folds->mirrored) : Json();
  json["folded_fraction"] = folds ? Json(folds->folded_fraction) : Json();
  json["folds"] = folds ? points_json(folds->folds) : Json();
  const std::optional<Surface> surface = surface_of(findings.fitted.warp);
  json["fundamental"] = surface ? Json(surface->fundamental) : Json();
  json["centres"] = surface ? points_json(surface->centres) : Json();
  json["depths"] = surface ? Json(surface->depths) : Json();
  json["read_as"] = text_or_null(findings.fitted.read_as);
  set_notices(json, findings.fitted.notices);
  json["rows"] = rows_json(findings);
  return json_text(json);
}

}  // namespace

Status run_check(const Arguments& arguments) {
  const Result<Fitted> fitted = fit_from(arguments);
  if (!fitted) return fitted.error();
  const Result<PairsReport> pairs = inspect_pairs(fitted->warp);
  if (!pairs) return pairs.error();
  Findings findings{fitted->warp.options(), *fitted, *pairs, bending_energy(fitted->warp), {}};
  if (arguments.size) {
    const Result<FoldReport> folds = inspect_folds(fitted->warp, *arguments.size);
    if (!folds) return folds.error();
    findings.folds = *folds;
  }
  std::cout << (arguments.json ? findings_json(findings) : findings_table(findings));
  return Done{};
}

}  // namespace rubbersheet::cli
