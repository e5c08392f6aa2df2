// The entry points by which GEGL loads the operations.
#include <gmodule.h>

#include "operation.h"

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
  // A user's copy beside the system's: the first to load wins whole, and the other stays quiet.
  // GEGL also calls the winner again, whenever it is used anew.
  const GType taken = g_type_from_name(rubbersheet::kWarpTypeName);
  if (taken != 0 && g_type_get_plugin(taken) != G_TYPE_PLUGIN(module)) return TRUE;
  rubbersheet::register_warp_operation(module);
  rubbersheet::register_align_operation(module);
  return TRUE;
}
}
