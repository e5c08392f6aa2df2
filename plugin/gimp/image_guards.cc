#include "image_guards.h"

#include "common/owned.h"

namespace rubbersheet {
namespace {

// Adding or removing a channel changes which layers or channels are selected.
template <class Change>
void keeping_selected_items(GimpImage* image, const Change& change) {
  const Owned<GimpLayer*> layers(gimp_image_get_selected_layers(image));
  const Owned<GimpChannel*> channels(gimp_image_get_selected_channels(image));
  change();
  if (channels && *channels != nullptr) {
    gimp_image_set_selected_channels(image, const_cast<const GimpChannel**>(channels.get()));
  } else if (layers) {
    gimp_image_set_selected_layers(image, const_cast<const GimpLayer**>(layers.get()));
  }
}

}  // namespace

SelectionSetAside::SelectionSetAside(GimpImage* image) : image_(image) {
  if (gimp_selection_is_empty(image_) != FALSE) return;
  keeping_selected_items(image_, [&] { saved_ = gimp_selection_save(image_); });
  gimp_selection_none(image_);
}

SelectionSetAside::~SelectionSetAside() {
  if (saved_ == nullptr) return;
  gimp_context_push();
  gimp_context_set_feather(FALSE);
  gimp_image_select_item(image_, GIMP_CHANNEL_OP_REPLACE, GIMP_ITEM(saved_));
  gimp_context_pop();
  keeping_selected_items(image_, [&] { gimp_image_remove_channel(image_, saved_); });
}

SelectedLayersKept::SelectedLayersKept(GimpImage* image)
    : image_(image), channels_(take_array(gimp_image_get_selected_channels(image))) {
  for (GimpLayer* layer : take_array(gimp_image_get_selected_layers(image_)))
    tattoos_.push_back(gimp_item_get_tattoo(GIMP_ITEM(layer)));
}

SelectedLayersKept::~SelectedLayersKept() {
  if (!channels_.empty()) {
    channels_.push_back(nullptr);
    gimp_image_set_selected_channels(image_, const_cast<const GimpChannel**>(channels_.data()));
  }
  if (tattoos_.empty()) return;
  std::vector<const GimpLayer*> layers;
  for (const guint tattoo : tattoos_) {
    if (const GimpLayer* layer = gimp_image_get_layer_by_tattoo(image_, tattoo))
      layers.push_back(layer);
  }
  layers.push_back(nullptr);
  gimp_image_set_selected_layers(image_, layers.data());
}

}  // namespace rubbersheet
