#pragma once

#include "dialog/frame.h"
#include "dialog/workspace.h"
#include "rubbersheet/morph.h"

namespace rubbersheet {

/// Any moment of the morph from a workspace's layer to its reference, off the interface thread.
class MorphPreview {
 public:
  /// `options` gives the morph's, and is not called until there is a reference.
  MorphPreview(Workspace& workspace, std::function<Options()> options);

  /// A small view, the slider, and what there is to say of the morph.
  GtkWidget* panel() const { return panel_; }
  /// While this is shown, it takes the small view's place.
  GtkWidget* large_view() const { return large_; }

  /// Call it when the options change other than through the workspace.
  void refit();
  /// Waits for the preview, and fails if the morph does.
  Status settle();

 private:
  struct Job {
    std::vector<Pair> pairs;
    Options options;
    std::shared_ptr<PreviewImage> first;
    std::shared_ptr<PreviewImage> second;
    /// Made by the worker, once for all moments.
    std::optional<Morph> morph = {};
  };

  GtkWidget* make_view(int height);
  GtkWidget* view_on_show() const;
  void request_moment();
  void show(const Result<PlacedSurface>& picture, std::span<const std::string> notices);

  Workspace& workspace_;
  std::function<Options()> options_;
  GtkWidget* small_;
  GtkWidget* large_;
  GtkWidget* slider_;
  GtkWidget* remarks_;
  GtkWidget* panel_;
  std::shared_ptr<Job> job_;
  Frame frame_;
  std::optional<Error> error_;
  /// The number of the last request, and of the last that was answered.
  unsigned asked_ = 0;
  unsigned answered_ = 0;
  Mailbox mailbox_;
  LatestWorker worker_;  // Last, so that it stops before the rest goes.
};

}  // namespace rubbersheet
