// What the operation has worked out for its present options and input.
#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <optional>

#include "graph.h"
#include "rubbersheet/placement.h"
#include "rubbersheet/render.h"

namespace rubbersheet {

/// The number of threads that GEGL is set to use.
int gegl_threads();

/// All that rendering needs. Immutable, so a render is safe while options change.
struct Job {
  /// With `points-size` applied, if the points are usable.
  Options options;
  Rect input;
  /// The input's rectangle if the points are unusable.
  Rect output;
  /// Both are empty if the points are unusable.
  std::optional<Warp> warp;
  std::optional<Renderer> renderer;
  /// Why the image passes through, if it does. Otherwise the next two say how the warp was made.
  std::optional<Error> error;
  std::string read_as;
  std::vector<Notice> notices;

  /// The renderer for one of GEGL's reduced levels, which is made once. Needs a `warp`.
  Result<Renderer> renderer_at(int level) const;

 private:
  mutable std::mutex mutex_;
  mutable std::map<int, Result<Renderer>> reduced_;
};

/// GEGL prepares an operation many times, with half-set properties and no input. So nothing is
/// worked out until it is needed, and no step is repeated while what it depends on is unchanged.
class JobCache {
 public:
  explicit JobCache(Options options = {}) : options_(std::move(options)) {}

  Value get(const OptionSpec& spec) const;
  void set(const OptionSpec& spec, const Value& value);
  /// Takes these pairs, or this reason for having none, in place of the options of the points
  /// stage.
  void set_points(Result<PointSet> points);
  /// Unless it is empty, the output covers `rect` whatever the options say.
  void set_output(const std::optional<Rect>& rect);
  /// Unless it is empty, `points-size` is compared with this layer and not with the input.
  void set_layer(const std::optional<GimpLayerPlace>& layer);

  std::shared_ptr<const Job> job_for(const Rect& input);
  /// Null if job_for() would have work to do.
  std::shared_ptr<const Job> finished_job_for(const Rect& input) const;

  /// The job's error or notices, for the log. Empty if the last call gave the same text.
  std::string new_report(const Job& job);

 private:
  /// The last fit, after all that it was made from.
  struct Fitted {
    std::vector<Pair> pairs;
    Options options;
    Rect input;
    Result<Warp> warp;
  };

  Status complete(Job& job);
  Result<Placed> place(const Rect& input) const;
  const Result<Warp>& warp_for(const std::vector<Pair>& pairs, const Job& job);

  mutable std::mutex mutex_;
  Options options_;
  std::optional<Result<PointSet>> points_;
  std::optional<Rect> output_;
  std::optional<GimpLayerPlace> layer_;
  std::optional<Fitted> fitted_;
  std::shared_ptr<const Job> job_;
  std::string reported_;
};

}  // namespace rubbersheet
