// Reports on how a warp fits its pairs: residuals, leave-one-out errors, and the bending energy.
#include <numbers>

#include "fit/folds/unfold.h"
#include "fit/record.h"
#include "fit/selection/leave_one_out.h"
#include "maps/types/radial_sum.h"
#include "rubbersheet/inspect.h"

namespace rubbersheet {
namespace {

std::optional<double> if_finite(double value) {
  return std::isfinite(value) ? std::optional(value) : std::nullopt;
}

// Empty unless every pair has the error, since a mean over the easy ones would flatter the model.
std::optional<double> rms_of(std::span<const PairReport> rows,
                             std::optional<double> PairReport::* error) {
  double sum = 0;
  double count = 0;
  for (const PairReport& row : rows) {
    if (!row.used) continue;
    sum += std::pow((row.*error).value_or(kUnknown), 2);
    ++count;
  }
  return if_finite(std::sqrt(sum / count));
}

// The integral of the squared second derivatives of a thin-plate spline is 8π wᵀ K w.
double energy_of(const RadialSum& sum) {
  double energy = 0;
  for (const Centre& centre : sum.centres()) {
    const Channels value = sum.kernel_sum(centre.place, false).value;
    energy += centre.weight[0] * value[0] + centre.weight[1] * value[1];
  }
  return std::max(0.0, 8 * std::numbers::pi * energy / std::pow(sum.basis().unit, 2));
}

}  // namespace

Result<PairsReport> inspect_pairs(const Warp& warp, const FitContext& context) {
  return guarded([&] {
    const FitRecord& record = record_of(warp);
    // The counted seconds for refits: about as long as someone will wait for a report.
    constexpr double kSeconds = 3;
    const std::vector<double> left_out =
        leave_one_out(record.merged.matches, record.fit, fit_unfolded, record.options, kSeconds,
                      {context.threads, context.progress});
    PairsReport report{std::vector<PairReport>(record.pair_count)};
    for (std::size_t i = 0; i < record.matches.size(); ++i) {
      const Match& match = record.matches[i];
      if (match.number == 0) continue;
      report.rows[match.number - 1] = {
          .used = true,
          .residual = if_finite(residual_of(match, *record.fit.map)),
          .leave_one_out = if_finite(left_out[record.merged.index_of[i]])};
      ++report.used;
    }
    for (const Match& match : record.outliers) {
      const std::optional<double> residual = if_finite(residual_of(match, *record.fit.map));
      report.rows[match.number - 1] = {
          .outlier = true, .residual = residual, .leave_one_out = residual};
    }
    report.rms = rms_of(report.rows, &PairReport::residual).value_or(0);
    report.leave_one_out_rms = rms_of(report.rows, &PairReport::leave_one_out);
    return report;
  });
}

std::vector<Candidate> candidates_of(const Warp& warp) { return record_of(warp).candidates; }

std::optional<double> bending_energy(const Warp& warp) {
  // A fit of this many takes a fifth of a second.
  constexpr std::size_t kMostRefitted = 3000;
  const FitRecord& record = record_of(warp);
  const auto* sum = dynamic_cast<const RadialSum*>(record.fit.map.get());
  if (sum != nullptr && sum->basis().kernel == Kernel::thin_plate) return energy_of(*sum);
  if (record.matches.size() > kMostRefitted) return std::nullopt;
  // Any other warp is measured by the thin-plate spline that moves its points alike. This public
  // function cannot return an error, so it gives nothing after one.
  const Result<double> energy = guarded([&] {
    std::vector<Match> moves;
    for (const Match& match : record.matches) {
      const Point to = record.fit.map->at(match.from);
      if (is_finite(to)) moves.push_back({match.from, to});
    }
    return energy_of(
        dynamic_cast<const RadialSum&>(*fit_model(merge_duplicates(moves).matches, {}, {}).map));
  });
  return energy ? std::optional(*energy) : std::nullopt;
}

std::optional<Surface> surface_of(const Warp& warp) {
  std::optional<Surface> surface = record_of(warp).fit.surface;
  if (surface && record_of(warp).options.direction == Direction::backward) {
    auto& f = surface->fundamental;
    std::swap(f[0][1], f[1][0]);
    std::swap(f[0][2], f[2][0]);
    std::swap(f[1][2], f[2][1]);
  }
  return surface;
}

}  // namespace rubbersheet
