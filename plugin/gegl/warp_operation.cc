// rubbersheet:warp, whose pairs are among its options.
#include "common/option_values.h"
#include "operation.h"
#include "properties.h"
#include "rubbersheet/message.h"

namespace rubbersheet {
namespace {

class PointsWarper final : public Warper {
 public:
  explicit PointsWarper(GeglOperation* operation) : Warper(operation, {}) {}

  // Only `points-size` needs the layer's own rectangle. Without it, the input is taken as it comes.
  Rect input() override {
    const bool sized = !std::get<std::string>(cache().get(*find_option("points-size"))).empty();
    const std::optional<GimpLayerPlace> layer = sized ? gimp_layer_of(operation()) : std::nullopt;
    cache().set_layer(layer);
    return layer ? layer->input : rect_at("input");
  }

  Rect output() override {
    const auto extent = static_cast<Extent>(std::get<int>(cache().get(*find_option("extent"))));
    return extent == Extent::input ? input() : job()->output;
  }

  Rect invalidated_by(const char* /*pad*/, const Rect& changed) override {
    const Rect input = this->input();
    const auto finished = cache().finished_job_for(input);
    // Without a job the options or the input's extent have changed, and with them everything.
    if (!finished) return input.empty() ? changed : hull(output(), changed);
    if (!finished->renderer) return changed;
    const Result<Rect> affected =
        finished->renderer->output_affected(changed, finished->output, gegl_threads());
    return affected ? *affected : finished->output;
  }
};

void init_warp_instance(GTypeInstance* instance, gpointer /*klass*/) {
  auto* operation = reinterpret_cast<Operation*>(instance);
  operation->warper = new PointsWarper(&operation->parent);
}

// GIMP's own dialog shows no description, but takes a control's label from the key that "label"
// names.
void point_to_editor(GParamSpec* points) {
  gegl_param_spec_set_property_key(points, "label", "editor-hint");
  gegl_param_spec_set_property_key(
      points, "editor-hint",
      translate("To drag these points on the picture, cancel and choose\n"
                "Filters > Distorts > Rubber Sheet Warp…"));
}

void init_warp_class(gpointer klass, gpointer /*data*/) {
  init_operation_class(klass);
  for (const OptionSpec& spec : option_table()) {
    GParamSpec* property = option_property(spec, spec.default_value());
    if (&spec == find_option("points")) point_to_editor(property);
    g_object_class_install_property(G_OBJECT_CLASS(klass), id_of(spec), property);
  }

  // GIMP hides the categories "transform" and "hidden". It drops a stored filter whose
  // "op-version" differs, so that key keeps GEGL's default for ever. GEGL hides an operation with
  // a "license" key unless that names the GPL. GIMP's search ranks labels above descriptions, and
  // equal matches in no fixed order, so the title must not say "Rubber Sheet".
  gegl_operation_class_set_keys(
      GEGL_OPERATION_CLASS(klass), "name", kOperationName, "title",
      translate("Settings of a Point Warp"), "categories", "distort", "position-dependent", "true",
      "needs-alpha", "true", "rubbersheet-version", version(), "description",
      translate("Warp the image so that chosen points land on chosen places. In GIMP, the editor "
                "is under Filters > Distorts > Rubber Sheet Warp"),
      nullptr);
}

}  // namespace

void register_warp_operation(GTypeModule* module) {
  GTypeInfo info{};
  info.class_size = sizeof(GeglOperationFilterClass);
  info.class_init = init_warp_class;
  info.instance_size = sizeof(Operation);
  info.instance_init = init_warp_instance;
  g_type_module_register_type(module, GEGL_TYPE_OPERATION_FILTER, kWarpTypeName, &info, {});
}

}  // namespace rubbersheet
