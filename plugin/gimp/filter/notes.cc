// The notes are a GLib key file, with the groups "layer", "children", "warp 0", "mask 0", "warp 1"
// and so on. That text is in users' files, so keys may only be added.
//
// They are kept in a parasite, which is GIMP's name for attached data. Undoing a change to a
// layer's own parasite makes GIMP 3.0 show an error, so ours belong to the image. Each is named
// "rubbersheet-layer TATTOO NAME", because either of the two can change: a layer may be renamed,
// and a duplicated image has new tattoos.
#include "filter/notes.h"

#include <array>
#include <set>

#include "common/owned.h"
#include "filter/stack.h"
#include "layer/drawable.h"

namespace rubbersheet {
namespace {

using KeyFile = std::unique_ptr<GKeyFile, decltype([](GKeyFile* f) { g_key_file_unref(f); })>;

void put_rect(GKeyFile* file, const std::string& group, const std::string& key, const Rect& rect) {
  std::array numbers{rect.x, rect.y, rect.width, rect.height};
  g_key_file_set_integer_list(file, group.c_str(), key.c_str(), numbers.data(), numbers.size());
}

std::optional<Rect> get_rect(GKeyFile* file, const std::string& group, const char* key) {
  gsize count = 0;
  const Owned<int> list(g_key_file_get_integer_list(file, group.c_str(), key, &count, nullptr));
  const std::span numbers(list.get(), count);
  const auto is_sane = [](int n) { return n > -(1 << 24) && n < 1 << 24; };
  if (count != 4 || !std::ranges::all_of(numbers, is_sane)) return std::nullopt;
  const Rect rect{numbers[0], numbers[1], numbers[2], numbers[3]};
  return rect.empty() ? std::nullopt : std::optional(rect);
}

void put_options(GKeyFile* file, const std::string& group, const Options& options) {
  for (const OptionSpec& spec : option_table()) {
    const Value value = spec.get(options);
    // The group has to exist even if all is at its default.
    if (value == spec.default_value() && &spec != find_option("points")) continue;
    if (const std::string* text = std::get_if<std::string>(&value)) {
      g_key_file_set_string(file, group.c_str(), spec.name, text->c_str());
    } else if (const bool* on = std::get_if<bool>(&value)) {
      g_key_file_set_boolean(file, group.c_str(), spec.name, static_cast<gboolean>(*on));
    } else if (const int* whole = std::get_if<int>(&value)) {
      g_key_file_set_integer(file, group.c_str(), spec.name, *whole);
    } else {
      g_key_file_set_double(file, group.c_str(), spec.name, std::get<double>(value));
    }
  }
}

std::optional<Options> get_options(GKeyFile* file, const std::string& name) {
  const char* group = name.c_str();
  if (g_key_file_has_group(file, group) == FALSE) return std::nullopt;
  Options options;
  for (const OptionSpec& spec : option_table()) {
    if (g_key_file_has_key(file, group, spec.name, nullptr) == FALSE) continue;
    const Value initial = spec.default_value();
    if (std::holds_alternative<std::string>(initial)) {
      spec.set(options, take_string(g_key_file_get_string(file, group, spec.name, nullptr)));
    } else if (std::holds_alternative<bool>(initial)) {
      spec.set(options, g_key_file_get_boolean(file, group, spec.name, nullptr) != FALSE);
    } else if (std::holds_alternative<int>(initial)) {
      spec.set(options, g_key_file_get_integer(file, group, spec.name, nullptr));
    } else {
      spec.set(options, g_key_file_get_double(file, group, spec.name, nullptr));
    }
  }
  return validate(options) ? std::optional(options) : std::nullopt;
}

std::map<guint, Rect> get_children(GKeyFile* file) {
  std::map<guint, Rect> children;
  for (char* key : take_array(g_key_file_get_keys(file, "children", nullptr, nullptr))) {
    const Owned<char> owned(key);
    if (const std::optional<Rect> rect = get_rect(file, "children", key))
      children[g_ascii_strtoull(key, nullptr, 10)] = *rect;
  }
  return children;
}

std::string notes_text(const LayerNotes& notes) {
  const KeyFile owned(g_key_file_new());
  GKeyFile* file = owned.get();
  put_rect(file, "layer", "rect", notes.layer);
  const std::string thumbnail = take_string(g_base64_encode(
      reinterpret_cast<const guchar*>(notes.thumbnail.data()), notes.thumbnail.size()));
  g_key_file_set_string(file, "layer", "thumbnail", thumbnail.c_str());
  for (const auto& [tattoo, rect] : notes.children)
    put_rect(file, "children", std::to_string(tattoo), rect);
  for (std::size_t i = 0; i < notes.warps.size(); ++i) {
    const WarpNote& warp = notes.warps[i];
    const std::string number = std::to_string(i);
    put_options(file, "warp " + number, warp.options);
    if (warp.before_growth) put_rect(file, "warp " + number, "before-growth", *warp.before_growth);
    if (warp.of_mask) put_options(file, "mask " + number, *warp.of_mask);
  }
  return take_string(g_key_file_to_data(file, nullptr, nullptr));
}

std::optional<LayerNotes> parse_notes(std::string_view text) {
  const KeyFile owned(g_key_file_new());
  GKeyFile* file = owned.get();
  if (text.empty() ||
      g_key_file_load_from_data(file, text.data(), text.size(), G_KEY_FILE_NONE, nullptr) == FALSE)
    return std::nullopt;
  const std::optional<Rect> layer = get_rect(file, "layer", "rect");
  if (!layer) return std::nullopt;
  gsize size = 0;
  const Owned<guchar> thumbnail(g_base64_decode(
      take_string(g_key_file_get_string(file, "layer", "thumbnail", nullptr)).c_str(), &size));
  LayerNotes notes{*layer, {thumbnail.get(), thumbnail.get() + size}, get_children(file)};
  for (;;) {
    const std::string number = std::to_string(notes.warps.size());
    const std::optional<Options> options = get_options(file, "warp " + number);
    if (!options) return notes;
    notes.warps.push_back({*options, get_rect(file, "warp " + number, "before-growth"),
                           get_options(file, "mask " + number)});
  }
}

constexpr std::string_view kParasitePrefix = "rubbersheet-layer ";

std::string tattoo_part(gpointer layer) {
  return std::string(kParasitePrefix) + std::to_string(gimp_item_get_tattoo(GIMP_ITEM(layer))) +
         ' ';
}

std::string key_of(gpointer layer) { return tattoo_part(layer) + name_of(layer); }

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

// The key that has the layer's name, or else the key that has its tattoo and a name that no layer
// has.
std::optional<std::string> own_key(GimpImage* image, GimpDrawable* layer) {
  const std::set<std::string> keys = keys_in(image);
  if (std::string exact = key_of(layer); keys.contains(exact)) return exact;
  const std::string own_name = name_of(layer);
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

// The notes of any open layer that has one of this layer's filters, without their other warps.
std::optional<LayerNotes> notes_of_same_filter(GimpDrawable* layer) {
  std::set<std::string> texts;
  for (const std::size_t position : our_filter_positions(layer)) {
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
