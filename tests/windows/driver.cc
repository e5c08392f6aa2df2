// A batch interpreter for the cross-built gimp-console, which has neither Python nor Script-Fu.
// Its script is a file with a step on each line, and tabs between the words. Each step's answer is
// a line of SCRIPT.answers.
#include <libgimp/gimp.h>

#include <sstream>
#include <string>
#include <vector>

#include "common/owned.h"

namespace rubbersheet {
namespace {

using Words = std::vector<std::string>;

Words split(const std::string& text, char separator) {
  Words words;
  std::istringstream stream(text);
  for (std::string word; std::getline(stream, word, separator);) words.push_back(word);
  return words;
}

GeglNode* add_file_node(GeglNode* graph, const char* operation, const std::string& path) {
  return gegl_node_new_child(graph, "operation", operation, "path", path.c_str(), nullptr);
}

class Driver {
 public:
  std::string step(const Words& words) {
    const std::string& verb = words.at(0);
    const std::string& first = words.at(1);
    if (verb == "new") return open_pictures(words);
    if (verb == "open") return open_xcf(first);
    if (verb == "save") return save_xcf(first);
    if (verb == "export") return export_view(first);
    if (verb == "call") return call(first, {words.begin() + 2, words.end()});
    if (verb == "filters") return filters();
    return "no such step";
  }

 private:
  static GimpProcedure* procedure(const std::string& name) {
    return gimp_pdb_lookup_procedure(gimp_get_pdb(), name.c_str());
  }

  GimpLayer* layer(int index) const { return take_array(gimp_image_get_layers(image_)).at(index); }

  // The first picture is the top layer, and the only one that shows.
  std::string open_pictures(const Words& words) {
    for (std::size_t i = 1; i < words.size(); ++i) {
      const Ref<GeglNode> graph(gegl_node_new());
      GeglNode* load = add_file_node(graph.get(), "gegl:png-load", words[i]);
      const GeglRectangle box = gegl_node_get_bounding_box(load);
      if (i == 1) image_ = gimp_image_new(box.width, box.height, GIMP_RGB);
      GimpLayer* added = gimp_layer_new(image_, "picture", box.width, box.height, GIMP_RGBA_IMAGE,
                                        100, GIMP_LAYER_MODE_NORMAL);
      gimp_image_insert_layer(image_, added, nullptr, static_cast<int>(i) - 1);
      gimp_item_set_visible(GIMP_ITEM(added), static_cast<gboolean>(i == 1));
      const Ref<GeglBuffer> buffer(gimp_drawable_get_buffer(GIMP_DRAWABLE(added)));
      gegl_node_blit_buffer(load, buffer.get(), &box, 0, GEGL_ABYSS_NONE);
      gegl_buffer_flush(buffer.get());
    }
    return "done";
  }

  std::string open_xcf(const std::string& path) {
    const Ref<GFile> file(g_file_new_for_path(path.c_str()));
    image_ = gimp_file_load(GIMP_RUN_NONINTERACTIVE, file.get());
    return image_ != nullptr ? "done" : "failed";
  }

  std::string save_xcf(const std::string& path) const {
    const Ref<GFile> file(g_file_new_for_path(path.c_str()));
    const gboolean saved = gimp_file_save(GIMP_RUN_NONINTERACTIVE, image_, file.get(), nullptr);
    return saved != FALSE ? "done" : "failed";
  }

  std::string export_view(const std::string& path) const {
    GimpLayer* view = gimp_layer_new_from_visible(image_, image_, "view");
    const Ref<GeglBuffer> buffer(gimp_drawable_get_buffer(GIMP_DRAWABLE(view)));
    const Ref<GeglNode> graph(gegl_node_new());
    GeglNode* save = add_file_node(graph.get(), "gegl:png-save", path);
    gegl_node_link(gegl_node_new_child(graph.get(), "operation", "gegl:buffer-source", "buffer",
                                       buffer.get(), nullptr),
                   save);
    gegl_node_process(save);
    return "done";
  }

  // A layer is given by its place in the stack, and a run mode by its number.
  void set(GObject* config, const std::string& name, const std::string& value) const {
    const GType type =
        g_object_class_find_property(G_OBJECT_GET_CLASS(config), name.c_str())->value_type;
    if (type == G_TYPE_STRING)
      g_object_set(config, name.c_str(), value.c_str(), nullptr);
    else if (type == GIMP_TYPE_LAYER)
      g_object_set(config, name.c_str(), layer(std::stoi(value)), nullptr);
    else
      g_object_set(config, name.c_str(), std::stoi(value), nullptr);
  }

  // It works on the top layer. A new image that it returns becomes the present one.
  std::string call(const std::string& name, const Words& settings) {
    GimpProcedure* called = procedure(name);
    if (called == nullptr) return "no such procedure";
    const Ref<GimpProcedureConfig> config(gimp_procedure_create_config(called));
    const std::vector<GimpDrawable*> drawables{GIMP_DRAWABLE(layer(0)), nullptr};
    g_object_set(config.get(), "run-mode", GIMP_RUN_NONINTERACTIVE, "image", image_, "drawables",
                 drawables.data(), nullptr);
    for (const std::string& setting : settings) {
      const std::size_t equals = setting.find('=');
      set(G_OBJECT(config.get()), setting.substr(0, equals), setting.substr(equals + 1));
    }
    GimpValueArray* results = gimp_procedure_run_config(called, config.get());
    const bool done = GIMP_VALUES_GET_ENUM(results, 0) == GIMP_PDB_SUCCESS;
    if (done && gimp_value_array_length(results) > 1 &&
        GIMP_VALUE_HOLDS_IMAGE(gimp_value_array_index(results, 1))) {
      image_ = GIMP_IMAGE(GIMP_VALUES_GET_IMAGE(results, 1));
    }
    gimp_value_array_unref(results);
    return done ? "done" : gimp_pdb_get_last_error(gimp_get_pdb());
  }

  std::string filters() const {
    std::string names;
    for (GimpDrawableFilter* filter :
         take_array(gimp_drawable_get_filters(GIMP_DRAWABLE(layer(0)))))
      names += take_string(gimp_drawable_filter_get_operation_name(filter)) + ';';
    return names;
  }

  GimpImage* image_ = nullptr;
};

GimpValueArray* run(GimpProcedure* procedure, GimpRunMode /*mode*/, const char* script,
                    GimpProcedureConfig* /*config*/, gpointer /*data*/) {
  gegl_init(nullptr, nullptr);
  gimp_plug_in_set_pdb_error_handler(gimp_get_plug_in(), GIMP_PDB_ERROR_HANDLER_PLUGIN);
  char* text = nullptr;
  g_file_get_contents(script, &text, nullptr, nullptr);
  Driver driver;
  std::string answers;
  for (const std::string& line : split(take_string(text), '\n'))
    answers += driver.step(split(line, '\t')) + '\n';
  g_file_set_contents((std::string(script) + ".answers").c_str(), answers.c_str(), -1, nullptr);
  return gimp_procedure_new_return_values(procedure, GIMP_PDB_SUCCESS, nullptr);
}

GType driver_type() {
  const auto class_init = [](gpointer klass, gpointer /*data*/) {
    GimpPlugInClass* plug_in = GIMP_PLUG_IN_CLASS(klass);
    plug_in->query_procedures = [](GimpPlugIn*) {
      return g_list_append(nullptr, g_strdup("rubbersheet-driver"));
    };
    plug_in->create_procedure = [](GimpPlugIn* self, const char* name) {
      return gimp_batch_procedure_new(self, name, "Driver", GIMP_PDB_PROC_TYPE_PLUGIN, run, nullptr,
                                      nullptr);
    };
    plug_in->set_i18n = [](GimpPlugIn*, const char*, char**, char**) { return FALSE; };
  };
  return g_type_register_static_simple(GIMP_TYPE_PLUG_IN, "RubbersheetDriver",
                                       sizeof(GimpPlugInClass), class_init, sizeof(GimpPlugIn),
                                       nullptr, {});
}

}  // namespace
}  // namespace rubbersheet

GIMP_MAIN(rubbersheet::driver_type())
