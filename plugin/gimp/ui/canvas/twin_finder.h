#pragma once

#include <atomic>

#include "editor/latest_worker.h"
#include "ui/shared/callbacks.h"
#include "ui/shared/workspace.h"

namespace rubbersheet {

/// Proposes the other end of the pair that is being placed, off the interface thread.
class TwinFinder {
 public:
  explicit TwinFinder(Workspace& workspace);
  ~TwinFinder() { ++pictures_; }
  TwinFinder(const TwinFinder&) = delete;
  TwinFinder& operator=(const TwinFinder&) = delete;

 private:
  void look();
  void propose(unsigned question, const std::optional<Twin>& twin);

  Workspace& workspace_;
  /// Counts the changes of picture. Only they stop a reading, which every later click would need.
  std::atomic<unsigned> pictures_ = 0;
  /// Counts the questions, so that the answer to an old one is dropped.
  unsigned question_ = 0;
  LatestWorker worker_{post_to_main_loop};
};

}  // namespace rubbersheet
