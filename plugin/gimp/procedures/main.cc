// The plug-in's entry point. It registers the procedures, and turns their results into libgimp's.
#include <libgimp/gimp.h>

#include "editor/errors.h"
#include "procedures/procedures.h"
#include "ui/shared/callbacks.h"

namespace rubbersheet {
namespace {

// `work` gives the return values, or the reason for failing. What it throws is such a reason too.
template <class Work>
GimpValueArray* return_values_of(GimpProcedure* procedure, const Work& work) {
  gegl_init(nullptr, nullptr);
  Result<GimpValueArray*> values = nullptr;
  if (const Status status = caught([&] { values = work(); }); !status) values = status.error();
  if (values) return *values;
  return gimp_procedure_new_return_values(
      procedure, GIMP_PDB_EXECUTION_ERROR,
      g_error_new_literal(GIMP_PLUG_IN_ERROR, 0, values.error().message.c_str()));
}

GimpValueArray* run_warp(GimpProcedure* procedure, GimpRunMode mode, GimpImage* /*image*/,
                         GimpDrawable** drawables, GimpProcedureConfig* config, gpointer /*data*/) {
  return return_values_of(procedure, [&]() -> Result<GimpValueArray*> {
    const Result<GimpPDBStatusType> status = run_warp_procedure(mode, drawables, config);
    if (!status) return status.error();
    return gimp_procedure_new_return_values(procedure, *status, nullptr);
  });
}

GimpValueArray* run_align(GimpProcedure* procedure, GimpRunMode mode, GimpImage* image,
                          GimpDrawable** drawables, GimpProcedureConfig* config,
                          gpointer /*data*/) {
  return return_values_of(procedure, [&]() -> Result<GimpValueArray*> {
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
  return return_values_of(procedure, [&]() -> Result<GimpValueArray*> {
    const Result<GimpImage*> image = run_morph_procedure(mode, drawables, config);
    if (!image) return image.error();
    if (*image == nullptr)
      return gimp_procedure_new_return_values(procedure, GIMP_PDB_CANCEL, nullptr);
    GimpValueArray* values = gimp_procedure_new_return_values(procedure, GIMP_PDB_SUCCESS, nullptr);
    g_value_set_object(gimp_value_array_index(values, 1), *image);
    return values;
  });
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
    plug_in->create_procedure = [](GimpPlugIn* self, const char* name) {
      return shielded([&] { return create_procedure(self, name); });
    };
    plug_in->set_i18n = set_i18n;
  };
  return g_type_register_static_simple(GIMP_TYPE_PLUG_IN, "RubbersheetPlugIn",
                                       sizeof(GimpPlugInClass), class_init, sizeof(GimpPlugIn),
                                       nullptr, {});
}

}  // namespace
}  // namespace rubbersheet

GIMP_MAIN(rubbersheet::plug_in_type())
