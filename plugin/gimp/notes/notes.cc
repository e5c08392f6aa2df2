// A GLib key file, with the groups "layer", "children", "warp 0", "mask 0", "warp 1" and so on.
#include "notes/notes.h"

#include <array>

#include "common/owned.h"
#include "rubbersheet/message.h"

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
    const Value like = spec.default_value();
    if (std::holds_alternative<std::string>(like)) {
      spec.set(options, take_string(g_key_file_get_string(file, group, spec.name, nullptr)));
    } else if (std::holds_alternative<bool>(like)) {
      spec.set(options, g_key_file_get_boolean(file, group, spec.name, nullptr) != FALSE);
    } else if (std::holds_alternative<int>(like)) {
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

}  // namespace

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

}  // namespace rubbersheet
