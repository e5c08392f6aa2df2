// Fits the document on a worker thread as it is edited, and then inspects the warp for folds and
// residuals. Every fit ends in a warp or an error, which OK waits for.
#pragma once

#include <atomic>
#include <functional>
#include <optional>
#include <span>

#include "editor/analysis.h"
#include "editor/document.h"
#include "editor/latest_worker.h"

namespace rubbersheet {

class BackgroundFit {
 public:
  using FitFunction =
      std::function<Result<Warp>(std::span<const Pair>, const Options&, const FitContext&)>;

  /// `fit_function` takes the place of the core's fit(), for tests.
  BackgroundFit(const Rect& layer, PostFunction post, FitFunction fit_function = {});

  /// Called when a warp or an error has arrived.
  std::function<void()> on_warp = [] {};
  /// Called when the inspection has ended, with the error if it failed. The warp stays usable.
  std::function<void(const Status&)> on_reports = [](const Status&) {};

  /// Starts a fit, unless `document` would give the same warp as the last one.
  void update(const Document& document);
  /// Makes the next update() fit, whatever the document.
  void invalidate() { submitted_.reset(); }
  /// Gives up the work in hand. An unfinished fit ends with error_codes::kCancelled.
  void stop();

  const Analysis& analysis() const { return analysis_; }
  /// Null unless the warp on show is that of the last document.
  const Warp* current_warp() const;
  bool is_fitting() const { return fitting_; }
  bool is_busy() const { return fitting_ || inspecting_; }
  double progress() const { return progress_; }

 private:
  void submit(Document document);
  void fit_and_inspect(const Document& document, const std::optional<Options>& provisional,
                       unsigned revision, const LatestWorker::Ticket& ticket);
  void receive_warp(const Result<Warp>& warp, unsigned revision);
  void receive_failure(const Error& error);

  Rect layer_;
  FitFunction fit_;
  Analysis analysis_;
  /// The document last sent to the worker, and its number.
  std::optional<Document> submitted_;
  unsigned revision_ = 0;
  bool fitting_ = false;
  bool inspecting_ = false;
  std::atomic<double> progress_ = 0;
  LatestWorker worker_;
};

}  // namespace rubbersheet
