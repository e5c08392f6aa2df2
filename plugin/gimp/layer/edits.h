// Changes to an image and its layers, and guards that restore the state around such changes.
#pragma once

#include <libgimp/gimp.h>

#include <vector>

#include "rubbersheet/geometry.h"
#include "rubbersheet/result.h"

namespace rubbersheet {

class UndoGroup {
 public:
  explicit UndoGroup(GimpImage* image) : image_(image) { gimp_image_undo_group_start(image_); }
  ~UndoGroup() { gimp_image_undo_group_end(image_); }
  UndoGroup(const UndoGroup&) = delete;
  UndoGroup& operator=(const UndoGroup&) = delete;

 private:
  GimpImage* image_;
};

/// A filter made under a selection sees coordinates relative to it on screen, but not after export
/// or reload. One made with no selection stays right whatever is selected later.
class SelectionSetAside {
 public:
  explicit SelectionSetAside(GimpImage* image);
  ~SelectionSetAside();
  SelectionSetAside(const SelectionSetAside&) = delete;
  SelectionSetAside& operator=(const SelectionSetAside&) = delete;

 private:
  GimpImage* image_;
  GimpChannel* saved_ = nullptr;
};

/// Selects the same layers again, or the copies that have taken their places. Selected channels
/// stay selected.
class SelectedLayersKept {
 public:
  explicit SelectedLayersKept(GimpImage* image);
  ~SelectedLayersKept();
  SelectedLayersKept(const SelectedLayersKept&) = delete;
  SelectedLayersKept& operator=(const SelectedLayersKept&) = delete;

 private:
  GimpImage* image_;
  std::vector<guint> tattoos_;
  std::vector<const GimpLayer*> layers_;
  std::vector<GimpChannel*> channels_;
};

/// Puts a copy in the layer's place, with its name and tattoo and those of its mask. A group's
/// children are not copied, but move over. What is then done to the copy's filters is undone with
/// the replacement. GIMP 3.0 redoes that without the filters, as it does for any duplicated layer.
/// It changes which layers are selected.
GimpLayer* replace_by_copy(GimpLayer* layer);

/// Resizes the layer and its mask to `to`, which is in the layer's plane. No selection may exist.
Status grow_layer(GimpDrawable* layer, const Rect& to);

/// Crops or extends the image's canvas to `rect`, which is in the layer's plane. The layer keeps
/// all its pixels, so its filters can still read them.
void set_canvas(GimpDrawable* layer, const Rect& rect);

}  // namespace rubbersheet
