gegl_dir = get_option('gegl_dir')
if gegl_dir == ''
  gegl_dir = gegl.get_variable('pluginsdir')
endif

# Alone in its folder, because GEGL tries to load every library that it finds beside it.
operation = shared_module('rubbersheet-warp',
  'align_operation.cc',
  'graph.cc',
  'job.cc',
  'module.cc',
  'operation.cc',
  'properties.cc',
  'warp_operation.cc',
  dependencies: [plugin_dep, dependency('gmodule-no-export-2.0', include_type: 'system')],
  cpp_args: '-DG_LOG_DOMAIN="Rubbersheet"',
  link_args: cpp.get_supported_link_arguments('-Wl,--exclude-libs,ALL'),
  gnu_symbol_visibility: 'inlineshidden',
  override_options: ['unity=on'],
  name_prefix: '',
  name_suffix: host_machine.system() == 'darwin' ? 'dylib' : [],
  install: true,
  install_dir: gegl_dir,
)
