// The functions of GeglOperationClass, for both operations: formats, regions and rendering.
#include "operation.h"

#include "common/buffers.h"
#include "common/option_values.h"
#include "common/owned.h"
#include "graph.h"
#include "properties.h"
#include "rubbersheet/message.h"

namespace rubbersheet {
namespace {

Warper& warper_of(gpointer operation) { return *static_cast<Operation*>(operation)->warper; }

// GLib prints a question mark for whatever the console's character set lacks. The gegl command sets
// no locale, so there that is all but ASCII.
std::string for_console(const std::string& text) {
  const char* charset = nullptr;
  if (g_get_console_charset(&charset) != FALSE) return text;
  std::string shown;
  for (const char* at = text.c_str(); *at != 0; at = g_utf8_next_char(at)) {
    const std::string letter(at, static_cast<const char*>(g_utf8_next_char(at)));
    const std::string converted =
        take_string(g_convert(letter.c_str(), -1, charset, "UTF-8", nullptr, nullptr, nullptr));
    shown += !converted.empty() ? letter
             : letter == "±"    ? "+/-"
                                : take_string(g_str_to_ascii(letter.c_str(), "C"));
  }
  return shown;
}

// Logs `text`, which need not be valid UTF-8, under the operation's name.
void log_for(gpointer operation, GLogLevelFlags level, const std::string& text) {
  g_log(G_LOG_DOMAIN, level, "%s: %s", gegl_operation_get_name(GEGL_OPERATION(operation)),
        for_console(take_string(g_utf8_make_valid(text.c_str(), -1))).c_str());
}

void warn(gpointer operation, const char* reason) {
  log_for(operation, G_LOG_LEVEL_WARNING, reason);
}

// The result of `work`, or `fallback` and a warning if it throws. No exception may reach GEGL,
// which runs beside the user's unsaved work.
template <class T, class Work>
T catching(gpointer operation, T fallback, const Work& work) noexcept {
  try {
    return work();
  } catch (const std::bad_alloc&) {
    warn(operation, translate("There is not enough memory. Use fewer pairs or a smaller image."));
  } catch (const std::exception& error) {
    warn(operation, error.what());
  }
  return fallback;
}

Rect input_of(GeglOperation* operation) { return warper_of(operation).rect_at("input"); }

const Babl* numbers_format() { return babl_format("RGBA float"); }

const Babl* block_format(GeglOperation* operation, const Options& options) {
  const Babl* input = gegl_operation_get_source_format(operation, "input");
  return options.render == Render::image ? mixing_format(input, options) : numbers_format();
}

const Babl* output_format(GeglOperation* operation, const Babl* input, Render render) {
  if (render == Render::image) return result_format(input);
  // gegl:map-absolute takes a buffer's floats two at a time, so it misreads RGBA. File writers
  // take two channels for grey, so they must not get these.
  if (!feeds_map_absolute(operation)) return numbers_format();
  static const Babl* const two_channels =
      babl_format_new("name", "rubbersheet RG float", babl_model("RGB"), babl_type("float"),
                      babl_component("R"), babl_component("G"), nullptr);
  return two_channels;
}

void prepare(GeglOperation* operation) {
  const Babl* input = gegl_operation_get_source_format(operation, "input");
  const auto render =
      static_cast<Render>(std::get<int>(warper_of(operation).cache().get(*find_option("render"))));
  gegl_operation_set_format(operation, "input", input != nullptr ? input : working_format(input));
  gegl_operation_set_format(operation, "output", output_format(operation, input, render));
}

GeglRectangle get_bounding_box(GeglOperation* operation) {
  const Rect input = input_of(operation);
  if (input.empty()) return to_gegl(input);
  return to_gegl(catching(operation, input, [&] { return warper_of(operation).output(); }));
}

GeglRectangle get_required_for_output(GeglOperation* operation, const char* pad,
                                      const GeglRectangle* region) {
  if (g_strcmp0(pad, "input") != 0) return {};  // No pixel of a reference reaches the output.
  const Rect input = input_of(operation);
  if (input.empty() || input_is_ready(operation)) return to_gegl(input);
  return to_gegl(catching(operation, input, [&] {
    const auto job = warper_of(operation).job();
    if (!job->renderer) return to_rect(*region);
    const Result<Rect> needed =
        job->renderer->input_needed(intersection(to_rect(*region), job->output), gegl_threads());
    return needed ? *needed : input;
  }));
}

GeglRectangle get_invalidated_by_change(GeglOperation* operation, const char* pad,
                                        const GeglRectangle* changed) {
  return to_gegl(catching(operation, to_rect(*changed), [&] {
    return warper_of(operation).invalidated_by(pad, to_rect(*changed));
  }));
}

// GEGL asks which input a region needs without saying at which level, so at reduced levels the
// samplers' margin can reach past what was computed. This view repeats the edge of that part.
Ref<GeglBuffer> computed_part(GeglBuffer* input, const Job& job, const Rect& region) {
  const Result<Rect> needed = job.renderer->input_needed(region, gegl_threads());
  const GeglRectangle rect = to_gegl(needed && !needed->empty() ? *needed : job.input);
  Ref<GeglBuffer> part(gegl_buffer_create_sub_buffer(input, &rect));
  gegl_buffer_set_format(part.get(), gegl_buffer_get_format(input));  // The input may be cast.
  return part;
}

Status render(const Job& job, GeglBuffer* input, GeglBuffer* output, const Babl* format,
              const Rect& region, int level) {
  const double step = 1 << level;
  const Result<Renderer> renderer = job.renderer_at(level);
  if (!renderer) return renderer.error();
  const BufferSource source(input, format, step);
  BufferSink sink(output, format, level, source);
  return renderer->render(at_level(region, level), source, sink, gegl_threads());
}

Status render_as_asked(GeglOperation* operation, const Job& job, GeglBuffer* input,
                       GeglBuffer* output, const Rect& region, int level) {
  const Ref<GeglBuffer> part =
      level == 0 || input_is_ready(operation) ? nullptr : computed_part(input, job, region);
  if (part) input = part.get();
  const Babl* format = gegl_buffer_get_format(input);
  if (!job.options.linear_light && job.options.render == Render::image &&
      result_format(format) == gegl_buffer_get_format(output)) {
    const Ref<GeglBuffer> from = as_if_linear(input);
    const Ref<GeglBuffer> to = as_if_linear(output);
    if (from && to) return render(job, from.get(), to.get(), working_format(format), region, level);
  }
  return render(job, input, output, block_format(operation, job.options), region, level);
}

gboolean process(GeglOperation* operation, GeglOperationContext* context, const char* /*pad*/,
                 const GeglRectangle* region, int level) {
  const Ref<GObject> input(gegl_operation_context_dup_object(context, "input"));
  const bool warped = catching(operation, false, [&] {
    const auto job = warper_of(operation).job();
    if (const std::string report = warper_of(operation).cache().new_report(*job); !report.empty())
      log_for(operation, job->error ? G_LOG_LEVEL_WARNING : G_LOG_LEVEL_MESSAGE, report);
    if (!job->renderer) return false;
    const Status status = render_as_asked(operation, *job, GEGL_BUFFER(input.get()),
                                          gegl_operation_context_get_target(context, "output"),
                                          to_rect(*region), level);
    if (!status) warn(operation, status.error().message.c_str());
    return static_cast<bool>(status);
  });
  if (!warped) gegl_operation_context_set_object(context, "output", input.get());
  return TRUE;
}

void set_any_property(GObject* object, guint id, const GValue* value, GParamSpec* /*property*/) {
  catching(object, false, [&] {
    warper_of(object).set_property(id, value);
    return true;
  });
}

void get_any_property(GObject* object, guint id, GValue* value, GParamSpec* /*property*/) {
  catching(object, false, [&] {
    warper_of(object).get_property(id, value);
    return true;
  });
}

void finalize(GObject* object) {
  delete &warper_of(object);
  // Neither operation has a subclass, so this is GEGL's filter or composer.
  G_OBJECT_CLASS(g_type_class_peek_parent(G_OBJECT_GET_CLASS(object)))->finalize(object);
}

}  // namespace

Rect Warper::rect_at(const char* pad) const {
  const GeglRectangle* box = gegl_operation_source_get_bounding_box(operation_, pad);
  return box != nullptr ? to_rect(*box) : Rect{};
}

void Warper::set_property(guint id, const GValue* value) {
  const OptionSpec& spec = option_with_id(id);
  cache_.set(spec, from_gvalue(spec, value));
}

void Warper::get_property(guint id, GValue* value) {
  const OptionSpec& spec = option_with_id(id);
  to_gvalue(spec, cache_.get(spec), value);
}

void init_operation_class(gpointer klass) {
  use_translations();

  GObjectClass* object = G_OBJECT_CLASS(klass);
  object->set_property = set_any_property;
  object->get_property = get_any_property;
  object->finalize = finalize;

  GeglOperationClass* operation = GEGL_OPERATION_CLASS(klass);
  operation->prepare = prepare;
  operation->get_bounding_box = get_bounding_box;
  operation->get_required_for_output = get_required_for_output;
  operation->get_invalidated_by_change = get_invalidated_by_change;
  operation->process = process;
  operation->threaded = FALSE;  // The renderer shares out tiles itself.
}

}  // namespace rubbersheet
