// Scripts read these keys: add to them, and never rename one.
#include "check.h"
#include "json.h"
#include "option_text.h"

namespace rubbersheet::cli {
namespace {

Json or_null(const std::optional<double>& value) { return value ? Json(*value) : Json(); }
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

// Null where the option has no effect.
Json option_json(const Options& options, const char* name) {
  const OptionSpec& spec = *find_option(name);
  if (!spec.applies(options)) return {};
  if (!spec.choices.empty()) return choice_name(options, name);
  return std::visit([](const auto& value) { return Json(value); }, spec.get(options));
}

Json candidates_json(const Warp& warp) {
  Json list;
  for (const Candidate& candidate : candidates_of(warp)) {
    Json row;
    for (const char* name : {"model", "kernel", "smoothing", "degree", "mirror"})
      row[name] = option_json(candidate.options, name);
    row["loo_rms"] = candidate.error;
    list.push_back(std::move(row));
  }
  return list;
}

}  // namespace

std::string as_json(const Findings& findings) {
  const std::optional<FoldReport>& folds = findings.folds;
  Json json;
  json["pairs"] = findings.pairs.used;
  json["rms"] = findings.pairs.rms;
  json["loo_rms"] = or_null(findings.pairs.leave_one_out_rms);
  json["outliers"] = findings.fitted.warp.outliers();
  json["model"] = choice_name(findings.options, "model");
  json["kernel"] = option_json(findings.options, "kernel");
  json["smoothing"] = findings.fitted.warp.smoothing();
  json["shape"] = findings.fitted.warp.shape();
  for (const char* name : {"degree", "falloff", "spacing", "mirror"})
    json[name] = option_json(findings.options, name);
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
  json["read_as"] = findings.fitted.read_as.empty() ? Json() : Json(findings.fitted.read_as);
  json["notices"] = findings.fitted.notices;
  json["rows"] = rows_json(findings);
  return json_text(json);
}

}  // namespace rubbersheet::cli
