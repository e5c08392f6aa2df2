// Changes to an image's state that last for a scope.
#pragma once

#include <libgimp/gimp.h>

#include <vector>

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
  std::vector<GimpChannel*> channels_;
};

}  // namespace rubbersheet
