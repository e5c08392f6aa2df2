subdir('command')

gegl = dependency('gegl-0.4', required: get_option('gegl'), include_type: 'system')
if not gegl.found()
  if get_option('gimp').enabled()
    error('The GIMP plug-in needs the GEGL operation.')
  endif
  subdir_done()
endif

plugin_include = include_directories('.')
plugin_common = static_library('rubbersheet-host',
  'common/buffers.cc',
  'common/option_values.cc',
  include_directories: plugin_include,
  dependencies: [core_dep, gegl],
  gnu_symbol_visibility: 'inlineshidden',
  pic: true,
)
plugin_dep = declare_dependency(
  include_directories: plugin_include,
  link_with: plugin_common,
  dependencies: [core_dep, gegl],
)

subdir('gegl')

gimpui = dependency('gimpui-3.0', required: get_option('gimp'), include_type: 'system')
if gimpui.found()
  subdir('gimp')
endif
summary({'GEGL operation': true, 'GIMP 3 plug-in': gimpui.found()}, bool_yn: true)
