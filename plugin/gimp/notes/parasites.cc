// Undoing a change to a layer's own parasite makes GIMP 3.0 show an error, so these are the
// image's. Each is named "rubbersheet-layer TATTOO NAME". Either of the two can change: a layer is
// renamed, and a duplicated image has new tattoos.
#include "notes/parasites.h"

#include <set>

#include "common/owned.h"
#include "filter_stack.h"

namespace rubbersheet {
namespace {

constexpr std::string_view kParasitePrefix = "rubbersheet-layer ";

std::string tattoo_part(gpointer layer) {
  return std::string(kParasitePrefix) + std::to_string(gimp_item_get_tattoo(GIMP_ITEM(layer))) +
         ' ';
}

std::string key_of(gpointer layer) {
  return tattoo_part(layer) + take_string(gimp_item_get_name(GIMP_ITEM(layer)));
}

std::set<std::string> keys_in(GimpImage* image) {
  std::set<std::string> keys;
  for (char* name : take_array(gimp_image_get_parasite_list(image))) {
    if (std::string key = take_string(name); key.starts_with(kParasitePrefix))
      keys.insert(std::move(key));
  }
  return keys;
}

std::optional<LayerNotes> notes_at(GimpImage* image, const std::string& key) {
  GimpParasite* parasite = gimp_image_get_parasite(image, key.c_str());
  if (parasite == nullptr) return std::nullopt;
  guint32 size = 0;
  const auto* data = static_cast<const char*>(gimp_parasite_get_data(parasite, &size));
  const std::string text(data, size);
  gimp_parasite_free(parasite);
  return parse_notes(text);
}

void attach_notes(GimpImage* image, const std::string& key, const LayerNotes& notes) {
  const std::string text = notes_text(notes);
  GimpParasite* parasite = gimp_parasite_new(
      key.c_str(), GIMP_PARASITE_PERSISTENT | GIMP_PARASITE_UNDOABLE, text.size(), text.data());
  gimp_image_attach_parasite(image, parasite);
  gimp_parasite_free(parasite);
}

// The one with the layer's name, or else the one with its tattoo and a name that no layer has.
std::optional<std::string> own_key(GimpImage* image, GimpDrawable* layer) {
  const std::set<std::string> keys = keys_in(image);
  if (std::string exact = key_of(layer); keys.contains(exact)) return exact;
  const std::string own_name = take_string(gimp_item_get_name(GIMP_ITEM(layer)));
  const std::string own_tattoo = tattoo_part(layer);
  std::optional<std::string> renamed;
  for (const std::string& key : keys) {
    const std::string name = key.substr(key.find(' ', kParasitePrefix.size()) + 1);
    if (name == own_name) return key;
    if (key.starts_with(own_tattoo) && gimp_image_get_layer_by_name(image, name.c_str()) == nullptr)
      renamed = key;
  }
  return renamed;
}

// Without the warps that the layer was not given.
std::optional<LayerNotes> notes_of_same_filter(GimpDrawable* layer) {
  std::set<std::string> texts;
  for (const std::size_t position : positions_of_ours(layer)) {
    Options options = options_of_filter(layer, position);
    if (!options.points_size.empty()) texts.insert(std::move(options.points));
  }
  if (texts.empty()) return std::nullopt;
  std::vector<GimpImage*> images = take_array(gimp_get_images());
  std::ranges::stable_partition(images, [own = gimp_item_get_image(GIMP_ITEM(layer))](
                                            const GimpImage* image) { return image == own; });
  for (GimpImage* image : images) {
    for (const std::string& key : keys_in(image)) {
      std::optional<LayerNotes> notes = notes_at(image, key);
      if (!notes) continue;
      std::erase_if(notes->warps,
                    [&](const WarpNote& warp) { return !texts.contains(warp.options.points); });
      if (!notes->warps.empty()) return notes;
    }
  }
  return std::nullopt;
}

std::vector<GimpItem*> all_layers(GimpImage* image) {
  std::vector<GimpItem*> layers;
  for (GimpLayer* layer : take_array(gimp_image_get_layers(image)))
    layers.push_back(GIMP_ITEM(layer));
  for (std::size_t i = 0; i < layers.size(); ++i) {
    if (!GIMP_IS_GROUP_LAYER(layers[i])) continue;
    for (GimpItem* child : take_array(gimp_item_get_children(layers[i]))) layers.push_back(child);
  }
  return layers;
}

}  // namespace

std::optional<LayerNotes> load_notes(GimpDrawable* layer) {
  if (gimp_item_is_layer(GIMP_ITEM(layer)) == FALSE) return std::nullopt;
  GimpImage* image = gimp_item_get_image(GIMP_ITEM(layer));
  const std::optional<std::string> key = own_key(image, layer);
  return key ? notes_at(image, *key) : notes_of_same_filter(layer);
}

// Layers that rely on notes under another key get their own, before those are replaced or dropped.
void save_notes(GimpDrawable* layer, const LayerNotes& notes) {
  GimpImage* image = gimp_item_get_image(GIMP_ITEM(layer));
  std::set<std::string> unclaimed = keys_in(image);
  std::vector<GimpItem*> without_key;
  for (GimpItem* other : all_layers(image)) {
    if (other != GIMP_ITEM(layer) && unclaimed.erase(key_of(other)) == 0)
      without_key.push_back(other);
  }
  if (unclaimed.empty()) without_key.clear();
  std::map<std::string, LayerNotes> written;
  for (GimpItem* other : without_key) {
    if (std::optional<LayerNotes> found = load_notes(GIMP_DRAWABLE(other)))
      written.emplace(key_of(other), std::move(*found));
  }
  if (!notes.warps.empty()) written.emplace(key_of(layer), notes);
  for (const std::string& key : unclaimed) {
    if (!written.contains(key)) gimp_image_detach_parasite(image, key.c_str());
  }
  for (const auto& [key, kept] : written) attach_notes(image, key, kept);
}

}  // namespace rubbersheet
