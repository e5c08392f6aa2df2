// The state that all parts of a dialog share. A part changes it, announces the kind of change, and
// watches for the kinds that it has to show.
#pragma once

#include <libgimp/gimp.h>

#include <utility>

#include "editor/analysis.h"
#include "editor/background_fit.h"
#include "editor/document.h"
#include "editor/editor_state.h"
#include "editor/page_mode.h"
#include "editor/presets.h"
#include "filter/apply.h"
#include "rubbersheet/region.h"
#include "ui/preview/context.h"
#include "ui/preview/image.h"
#include "ui/preview/paint.h"

namespace rubbersheet {

struct ViewSettings {
  bool grid = false;
  bool arrows = true;
  bool folds = true;
  bool original = false;
  bool brightened = false;
  /// The layers below and above.
  bool context = false;
  bool table = false;
  /// A drag on the picture draws a band, and adds no pin.
  bool selects = false;
  Comparison comparison = Comparison::blended;
  /// The first click of a pair that is being placed side by side.
  std::optional<PendingPair> pending_pair;
  Subject subject = Subject::automatic;
};

enum Change : unsigned {
  kDocument = 1,
  kSelection = 2,
  kWarp = 4,
  kReports = 8,
  kView = 16,
  kProgress = 32,
  /// Another reference, or other pixels of the layer itself.
  kPictures = 64
};

class Workspace {
 public:
  /// `pixels` are those that the requested warp reads, if the caller has fetched them already.
  Workspace(GimpDrawable* edited, const WarpRequest& request, const LayerTraits& layer_traits,
            std::shared_ptr<PreviewImage> pixels = nullptr);

  GimpDrawable* const drawable;
  const Rect layer;
  const LayerTraits traits;
  /// The image's, in the layer's plane.
  const Rect canvas;
  EditorState state;
  ViewSettings view;
  /// True if the reference is the second picture of a morph. It then keeps its own coordinates.
  bool morphs = false;
  /// True while pairs are being searched for, and so are about to join the document's.
  bool searching = false;
  /// The last search ended with a warning or an error.
  bool search_warned = false;

  /// `listener` is called now, and after any of the `changes`.
  void watch(unsigned changes, std::function<void()> listener);
  void announce(unsigned changes);

  const Options& options() const { return state.document().options; }
  const Analysis& analysis() const { return fit_.analysis(); }
  /// Null unless the warp on show is the present document's.
  const Warp* current_warp() const { return fit_.current_warp(); }
  bool is_fitting() const { return fit_.is_fitting(); }
  bool is_busy() const { return fit_.is_busy(); }
  double progress() const { return fit_.progress(); }
  void stop() { fit_.stop(); }

  /// For background work that the warp does not depend on, such as drawing a preview. The status
  /// line shows the error until the document changes.
  void report_failure(const Error& error);
  const std::optional<Error>& failure() const { return failure_; }

  /// True where the job is alignment, and so errors mean something.
  bool aligns() const { return !morphs && (reference_ || is_alignment(state.document())); }
  bool is_straightening() const;

  /// Replaces the document, as one undo step.
  void start_from(Document fresh);
  /// The outline of the document's region.
  const std::vector<Ring>& outline() const { return outline_; }

  /// Tunes the smoothing and the shape, and then writes the chosen values into the options.
  void auto_tune();

  /// How to apply the document. A change of these can change which filters lie beneath.
  WarpRequest request() const;
  void change_request(bool WarpRequest::* field, bool value);
  bool warps_mask() const { return request_.warp_mask; }

  const std::shared_ptr<PreviewImage>& pixels() const { return pixels_; }
  /// Null if there is none. Its corner is at reference_corner() in the layer's plane.
  const std::shared_ptr<PreviewImage>& reference() const { return reference_; }
  Point reference_corner() const { return reference_corner_; }
  Rect reference_rect() const;
  void set_reference(GimpDrawable* other);
  bool is_side_by_side() const {
    return reference_ && view.comparison == Comparison::side_by_side && !is_straightening();
  }

  bool shows_context() const { return view.context && !reference_; }
  /// Null unless shows_context(). The other layers are read when they are first shown.
  std::shared_ptr<const PreviewContext> shown_context();

 private:
  /// The table opens when the job becomes alignment, and makes room again when it ends.
  void update_table_visibility();
  /// Fetches the pixels that the warp will read. False if the ones in hand are still right.
  bool load_pixels();
  void refit();
  void receive_warp();

  WarpRequest request_;
  std::vector<std::pair<unsigned, std::function<void()>>> listeners_;
  std::optional<Error> failure_;
  std::string outlined_region_;
  std::vector<Ring> outline_;
  bool keeps_tuned_values_ = false;
  std::shared_ptr<PreviewImage> pixels_;
  std::size_t skipped_filters_ = 0;
  std::optional<LayerMove> followed_;
  std::shared_ptr<PreviewImage> reference_;
  Point reference_corner_;
  std::shared_ptr<const PreviewContext> context_;
  bool aligned_ = false;
  BackgroundFit fit_;
};

}  // namespace rubbersheet
