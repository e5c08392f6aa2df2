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

}  // namespace

std::string as_json(const Findings& findings) {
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
  json["read_as"] = findings.fitted.read_as.empty() ? Json() : Json(findings.fitted.read_as);
  json["notices"] = findings.fitted.notices;
  json["rows"] = rows_json(findings);
  return json_text(json);
}

}  // namespace rubbersheet::cli
