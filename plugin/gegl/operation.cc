// rubbersheet:warp as a GEGL filter: its regions, its formats, and the module around it.
#include <gegl-plugin.h>
#include <gmodule.h>

#include "common/buffers.h"
#include "common/option_values.h"
#include "common/owned.h"
#include "job.h"
#include "properties.h"
#include "rubbersheet/message.h"

namespace rubbersheet {
namespace {

struct Operation {
  GeglOperationFilter parent;
  JobCache* cache;
};

gpointer parent_class = nullptr;

JobCache& cache_of(gpointer operation) { return *static_cast<Operation*>(operation)->cache; }

void warn(const char* reason) { g_warning("%s: %s", kOperationName, reason); }

// No exception may reach GEGL, which runs beside the user's unsaved work.
template <class T, class Work>
T or_else(T fallback, const Work& work) noexcept {
  try {
    return work();
  } catch (const std::bad_alloc&) {
    warn(translate("There is not enough memory. Use fewer pairs or a smaller image."));
  } catch (const std::exception& error) {
    warn(error.what());
  }
  return fallback;
}

Rect input_of(GeglOperation* operation) {
  const GeglRectangle* box = gegl_operation_source_get_bounding_box(operation, "input");
  return box != nullptr ? to_rect(*box) : Rect{};
}

template <class Enum>
Enum choice_of(GeglOperation* operation, const char* name) {
  return static_cast<Enum>(std::get<int>(cache_of(operation).get(*find_option(name))));
}

const Babl* block_format(GeglOperation* operation, Render render) {
  const Babl* input = gegl_operation_get_source_format(operation, "input");
  return render == Render::image ? working_format(input) : babl_format("RGBA float");
}

// True if `node` feeds gegl:map-absolute's coordinates, directly or through a few other nodes.
bool feeds_map_absolute(GeglNode* node, int depth = 0) {
  constexpr int kDeepest = 4;
  if (depth == kDeepest || gegl_node_has_pad(node, "output") == FALSE) return false;
  GeglNode** nodes = nullptr;
  const char** pads = nullptr;
  const int count = gegl_node_get_consumers(node, "output", &nodes, &pads);
  const Owned<GeglNode*> owned_nodes(nodes);
  const Owned<const char*> owned_pads(pads);
  for (int i = 0; i < count; ++i) {
    const bool maps = g_strcmp0(gegl_node_get_operation(nodes[i]), "gegl:map-absolute") == 0;
    if (maps ? g_strcmp0(pads[i], "aux") == 0 : feeds_map_absolute(nodes[i], depth + 1))
      return true;
  }
  return false;
}

const Babl* output_format(GeglOperation* operation, const Babl* input, Render render) {
  if (render == Render::image) return result_format(input);
  // gegl:map-absolute takes a buffer's floats two at a time, so it misreads RGBA. File writers
  // take two channels for grey, so they must not get these.
  if (!feeds_map_absolute(operation->node)) return block_format(operation, render);
  static const Babl* const two_channels =
      babl_format_new("name", "rubbersheet RG float", babl_model("RGB"), babl_type("float"),
                      babl_component("R"), babl_component("G"), nullptr);
  return two_channels;
}

void prepare(GeglOperation* operation) {
  const Babl* input = gegl_operation_get_source_format(operation, "input");
  const auto render = choice_of<Render>(operation, "render");
  gegl_operation_set_format(operation, "input", input != nullptr ? input : working_format(input));
  gegl_operation_set_format(operation, "output", output_format(operation, input, render));
}

GeglRectangle get_bounding_box(GeglOperation* operation) {
  const Rect input = input_of(operation);
  if (input.empty() || choice_of<Extent>(operation, "extent") == Extent::input)
    return to_gegl(input);
  return to_gegl(or_else(input, [&] { return cache_of(operation).job_for(input)->output; }));
}

GeglRectangle get_required_for_output(GeglOperation* operation, const char* /*pad*/,
                                      const GeglRectangle* region) {
  const Rect input = input_of(operation);
  if (input.empty()) return to_gegl(input);
  return to_gegl(or_else(input, [&] {
    const auto job = cache_of(operation).job_for(input);
    if (!job->renderer) return to_rect(*region);
    const Result<Rect> needed =
        job->renderer->input_needed(intersection(to_rect(*region), job->output), gegl_threads());
    return needed ? *needed : input;
  }));
}

GeglRectangle get_invalidated_by_change(GeglOperation* operation, const char* /*pad*/,
                                        const GeglRectangle* changed) {
  const Rect input = input_of(operation);
  const auto job = cache_of(operation).finished_job_for(input);
  // Without a job the options or the input's extent have changed, and with them everything.
  if (!job) return to_gegl(hull(to_rect(get_bounding_box(operation)), to_rect(*changed)));
  if (!job->renderer) return *changed;
  const Result<Rect> affected =
      job->renderer->output_affected(to_rect(*changed), job->output, gegl_threads());
  return to_gegl(affected ? *affected : job->output);
}

// GEGL asks which input a region needs without saying at which level, so at reduced levels the
// samplers' margin can reach past what was computed. This view repeats the edge of that part.
Ref<GeglBuffer> computed_part(GeglBuffer* input, const Job& job, const Rect& region) {
  const Result<Rect> needed = job.renderer->input_needed(region, gegl_threads());
  const GeglRectangle rect = to_gegl(needed && !needed->empty() ? *needed : job.input);
  return Ref<GeglBuffer>(gegl_buffer_create_sub_buffer(input, &rect));
}

Status render(const Job& job, GeglBuffer* input, GeglBuffer* output, const Babl* format,
              const Rect& region, int level) {
  const double step = 1 << level;
  const Result<Renderer> renderer = job.renderer_at(level);
  if (!renderer) return renderer.error();
  const Ref<GeglBuffer> part = level == 0 ? nullptr : computed_part(input, job, region);
  const BufferSource source(part ? part.get() : input, format, step);
  BufferSink sink(output, format, level, source);
  return renderer->render(at_level(region, level), source, sink, gegl_threads());
}

gboolean process(GeglOperation* operation, GeglOperationContext* context, const char* /*pad*/,
                 const GeglRectangle* region, int level) {
  const Ref<GObject> input(gegl_operation_context_dup_object(context, "input"));
  const bool warped = or_else(false, [&] {
    const auto job = cache_of(operation).job_for(input_of(operation));
    cache_of(operation).report(*job);
    if (!job->renderer) return false;
    const Status status =
        render(*job, GEGL_BUFFER(input.get()), gegl_operation_context_get_target(context, "output"),
               block_format(operation, job->options.render), to_rect(*region), level);
    if (!status) warn(status.error().message.c_str());
    return static_cast<bool>(status);
  });
  if (!warped) gegl_operation_context_set_object(context, "output", input.get());
  return TRUE;
}

void set_property(GObject* object, guint id, const GValue* value, GParamSpec* /*property*/) {
  or_else(false, [&] {
    const OptionSpec& spec = option_table()[id - 1];
    cache_of(object).set(spec, from_gvalue(spec, value));
    return true;
  });
}

void get_property(GObject* object, guint id, GValue* value, GParamSpec* /*property*/) {
  or_else(false, [&] {
    const OptionSpec& spec = option_table()[id - 1];
    to_gvalue(spec, cache_of(object).get(spec), value);
    return true;
  });
}

void instance_init(GTypeInstance* instance, gpointer /*klass*/) {
  reinterpret_cast<Operation*>(instance)->cache = new JobCache;
}

void finalize(GObject* object) {
  delete &cache_of(object);
  G_OBJECT_CLASS(parent_class)->finalize(object);
}

void class_init(gpointer klass, gpointer /*data*/) {
  parent_class = g_type_class_peek_parent(klass);
  use_translations();

  GObjectClass* object = G_OBJECT_CLASS(klass);
  object->set_property = set_property;
  object->get_property = get_property;
  object->finalize = finalize;
  install_properties(object);

  GeglOperationClass* operation = GEGL_OPERATION_CLASS(klass);
  operation->prepare = prepare;
  operation->get_bounding_box = get_bounding_box;
  operation->get_required_for_output = get_required_for_output;
  operation->get_invalidated_by_change = get_invalidated_by_change;
  operation->process = process;
  operation->threaded = FALSE;  // The renderer shares out tiles itself.

  // GIMP hides the categories "transform" and "hidden". It drops a stored filter whose
  // "op-version" differs, so that key keeps GEGL's default for ever. GEGL hides an operation with
  // a "license" key unless that names the GPL.
  gegl_operation_class_set_keys(
      operation, "name", kOperationName, "title", translate("Rubber Sheet Warp"), "categories",
      "distort", "position-dependent", "true", "needs-alpha", "true", "rubbersheet-version",
      version(), "description",
      translate("Warp the image so that chosen points land on chosen places"), nullptr);
}

}  // namespace
}  // namespace rubbersheet

// Before GLib 2.76, G_MODULE_EXPORT does not override hidden visibility.
#ifdef _WIN32
#define RUBBERSHEET_MODULE_API G_MODULE_EXPORT
#else
#define RUBBERSHEET_MODULE_API RUBBERSHEET_API
#endif

extern "C" {

// The enum types point into this module, so it must never be unloaded.
RUBBERSHEET_MODULE_API const char* g_module_check_init(GModule* module) {
  g_module_make_resident(module);
  return nullptr;
}

RUBBERSHEET_MODULE_API const GeglModuleInfo* gegl_module_query(GTypeModule* /*module*/) {
  static const GeglModuleInfo info{GEGL_MODULE_ABI_VERSION};
  return &info;
}

RUBBERSHEET_MODULE_API gboolean gegl_module_register(GTypeModule* module) {
  GTypeInfo info{};
  info.class_size = sizeof(GeglOperationFilterClass);
  info.class_init = rubbersheet::class_init;
  info.instance_size = sizeof(rubbersheet::Operation);
  info.instance_init = rubbersheet::instance_init;
  g_type_module_register_type(module, GEGL_TYPE_OPERATION_FILTER, "RubbersheetWarp", &info, {});
  return TRUE;
}
}
