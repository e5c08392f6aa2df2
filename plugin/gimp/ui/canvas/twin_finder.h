// Side by side, a click on a feature in one picture starts a search for its twin, which is the
// same feature in the other picture.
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
  void search_for_twin();
  void propose(unsigned request_number, const std::optional<Twin>& twin);

  Workspace& workspace_;
  /// Counts the changes of picture. Only such a change stops the finding of features, because every
  /// later click would need them.
  std::atomic<unsigned> pictures_ = 0;
  /// Counts the searches, so that the result of an old one is dropped.
  unsigned request_number_ = 0;
  LatestWorker worker_{post_to_main_loop};
};

}  // namespace rubbersheet
