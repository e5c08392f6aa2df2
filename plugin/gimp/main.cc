// The plug-in, and its procedures.
#include <libgimp/gimp.h>

#include "align_procedure.h"
#include "arguments.h"
#include "common/option_values.h"
#include "dialog/dialog.h"
#include "follow_layer.h"
#include "layer_change.h"
#include "morph/procedure.h"
#include "redo_limits.h"
#include "repeats.h"
#include "requirements.h"
#include "rubbersheet/message.h"

namespace rubbersheet {
namespace {

Result<std::vector<std::string>> apply_arguments(GimpRunMode mode, GimpDrawable* drawable,
                                                 GimpProcedureConfig* config) {
  const Result<std::string> region = region_asked_for(config, drawable);
  if (!region) return region.error();
  if (is_on(config, "follow-layer"))
    return follow_layer(drawable, is_on(config, "merge-filter"), is_on(config, "warp-mask"),
                        *region);
  Result<WarpRequest> request = read_request(config, drawable);
  if (!request) return request.error();
  if (!region->empty()) request->document.options.region = *region;
  const bool spares = mode == GIMP_RUN_WITH_LAST_VALS && spare_present_warp(drawable, *request);
  const CatchUp others = catch_up(drawable, request->new_filter);
  request->document.followed = others.move;
  const std::string on_redo = spares && !request->merge ? redo_order_notice(drawable) : "";
  Result<std::vector<std::string>> notices = apply_warp(drawable, *request);
  if (!notices) return notices;
  if (spares)
    notices->push_back(message("The layer’s own warp was kept, and the repeated one was added."));
  notices->insert(notices->end(), {others.notice, on_redo});
  std::erase(*notices, "");
  return notices;
}

Result<GimpPDBStatusType> warp(GimpRunMode mode, GimpDrawable** drawables,
                               GimpProcedureConfig* config) {
  if (drawables == nullptr || drawables[0] == nullptr || drawables[1] != nullptr) {
    return Error{message("Select exactly one layer, mask or channel to warp.")};
  }
  GimpDrawable* drawable = drawables[0];
  if (const Status status = check_can_warp(drawable); !status) return status.error();
  std::optional<WarpRequest> edited;
  if (mode == GIMP_RUN_INTERACTIVE) {
    edited = run_dialog(drawable, read_options(G_OBJECT(config)));
    if (!edited) return GIMP_PDB_CANCEL;
    write_request(*edited, drawable, config);
  }
  const Result<std::vector<std::string>> notices =
      edited ? apply_warp(drawable, *edited) : apply_arguments(mode, drawable, config);
  if (!notices) return notices.error();
  for (const std::string& notice : *notices) gimp_message(notice.c_str());
  if (mode != GIMP_RUN_NONINTERACTIVE) gimp_displays_flush();
  return GIMP_PDB_SUCCESS;
}

// `work` gives the return values, or the reason for failing. No exception gets through to libgimp.
template <class Work>
GimpValueArray* answer(GimpProcedure* procedure, const Work& work) {
  gegl_init(nullptr, nullptr);
  std::string reason;
  try {
    const Result<GimpValueArray*> values = work();
    if (values) return *values;
    reason = values.error().message;
  } catch (const std::exception& error) {
    reason = message("Unexpected error: {0}", error.what());
  }
  return gimp_procedure_new_return_values(
      procedure, GIMP_PDB_EXECUTION_ERROR,
      g_error_new_literal(GIMP_PLUG_IN_ERROR, 0, reason.c_str()));
}

GimpValueArray* run_warp(GimpProcedure* procedure, GimpRunMode mode, GimpImage* /*image*/,
                         GimpDrawable** drawables, GimpProcedureConfig* config, gpointer /*data*/) {
  return answer(procedure, [&]() -> Result<GimpValueArray*> {
    const Result<GimpPDBStatusType> status = warp(mode, drawables, config);
    if (!status) return status.error();
    return gimp_procedure_new_return_values(procedure, *status, nullptr);
  });
}

GimpValueArray* run_align(GimpProcedure* procedure, GimpRunMode mode, GimpImage* image,
                          GimpDrawable** drawables, GimpProcedureConfig* config,
                          gpointer /*data*/) {
  return answer(procedure, [&]() -> Result<GimpValueArray*> {
    const auto report = run_align_procedure(mode, image, drawables, config);
    if (!report) return report.error();
    if (!*report) return gimp_procedure_new_return_values(procedure, GIMP_PDB_CANCEL, nullptr);
    GimpValueArray* values = gimp_procedure_new_return_values(procedure, GIMP_PDB_SUCCESS, nullptr);
    g_value_set_string(gimp_value_array_index(values, 1), (*report)->c_str());
    return values;
  });
}

GimpValueArray* run_morph(GimpProcedure* procedure, GimpRunMode mode, GimpImage* /*image*/,
                          GimpDrawable** drawables, GimpProcedureConfig* config,
                          gpointer /*data*/) {
  return answer(procedure, [&]() -> Result<GimpValueArray*> {
    const Result<GimpImage*> image = run_morph_procedure(mode, drawables, config);
    if (!image) return image.error();
    if (*image == nullptr)
      return gimp_procedure_new_return_values(procedure, GIMP_PDB_CANCEL, nullptr);
    GimpValueArray* values = gimp_procedure_new_return_values(procedure, GIMP_PDB_SUCCESS, nullptr);
    g_value_set_object(gimp_value_array_index(values, 1), *image);
    return values;
  });
}

void describe_warp_procedure(GimpProcedure* procedure) {
  gimp_procedure_set_sensitivity_mask(procedure, GIMP_PROCEDURE_SENSITIVE_DRAWABLE);
  gimp_procedure_set_menu_label(procedure, translate("R_ubber Sheet Warp…"));
  gimp_procedure_set_documentation(
      procedure, translate("Warp the image so that chosen points land on chosen places"),
      translate("Takes pairs of points from paths, from text or from a file, and adds a filter "
                "that moves each source to its target. The rest of the layer follows smoothly."),
      gimp_procedure_get_name(procedure));
  add_arguments(procedure);
}

struct ProcedureRow {
  const char* name;
  const char* menu;
  GimpRunImageFunc run;
  void (*describe)(GimpProcedure*);
};

constexpr auto kProcedures = std::to_array<ProcedureRow>({
    {"plug-in-rubbersheet", "<Image>/Filters/Distorts", run_warp, describe_warp_procedure},
    {"plug-in-rubbersheet-align", "<Image>/Filters/Distorts", run_align, describe_align_procedure},
    {"plug-in-rubbersheet-morph", "<Image>/Filters/Animation", run_morph, describe_morph_procedure},
});

GList* query_procedures(GimpPlugIn* /*plug_in*/) {
  GList* names = nullptr;
  for (const ProcedureRow& row : kProcedures) names = g_list_append(names, g_strdup(row.name));
  return names;
}

GimpProcedure* create_procedure(GimpPlugIn* plug_in, const char* name) {
  use_translations();
  const auto entry = std::ranges::find(kProcedures, std::string_view(name), &ProcedureRow::name);
  if (entry == kProcedures.end()) return nullptr;
  GimpProcedure* procedure = gimp_image_procedure_new(plug_in, name, GIMP_PDB_PROC_TYPE_PLUGIN,
                                                      entry->run, nullptr, nullptr);
  gimp_procedure_set_image_types(procedure, "*");
  entry->describe(procedure);
  gimp_procedure_add_menu_path(procedure, entry->menu);
  gimp_procedure_set_attribution(procedure, "The Rubbersheet project", "LGPL-3.0-or-later", "2026");
  return procedure;
}

// The core binds the catalogue, which the operation and the command share.
gboolean set_i18n(GimpPlugIn* /*plug_in*/, const char* /*procedure*/, char** /*domain*/,
                  char** /*folder*/) {
  return FALSE;
}

GType plug_in_type() {
  const auto class_init = [](gpointer klass, gpointer /*data*/) {
    GimpPlugInClass* plug_in = GIMP_PLUG_IN_CLASS(klass);
    plug_in->query_procedures = query_procedures;
    plug_in->create_procedure = create_procedure;
    plug_in->set_i18n = set_i18n;
  };
  return g_type_register_static_simple(GIMP_TYPE_PLUG_IN, "RubbersheetPlugIn",
                                       sizeof(GimpPlugInClass), class_init, sizeof(GimpPlugIn),
                                       nullptr, {});
}

}  // namespace
}  // namespace rubbersheet

GIMP_MAIN(rubbersheet::plug_in_type())
