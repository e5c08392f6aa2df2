# The tests that run under ThreadSanitizer. `tools/test build threads` builds and runs them.
#
# Only the folders with tables that threads build on demand are compiled again for it. The linker
# takes the others from the ordinary library. That leaves out the parallel loops of fit, linear and
# inspect: add those folders here while you change one.
watched_folders = ['base', 'geometry', 'maps', 'region', 'render', 'match']

sanitized = {
  'include_directories': [core_include, core_private_include, include_directories('../core')],
  'cpp_args': ['-fsanitize=thread', '-g1', '-w', core_args],
  'gnu_symbol_visibility': 'inlineshidden',
  'override_options': one_unit + ['optimization=1'],
  'build_by_default': false,
}
watched_sources = []
foreach folder : watched_folders
  watched_sources += core_parts[folder]
endforeach
watched_core = declare_dependency(
  link_whole: [
    static_library('watched', watched_sources, dependencies: [core_links, eigen], kwargs: sanitized),
    static_library('watched-vector', vector_unit, dependencies: [core_links, eigen], kwargs: sanitized + {
      'cpp_args': [sanitized['cpp_args'], native_vector_args],
      'override_options': ['optimization=1'],
    }),
  ],
  link_args: '-fsanitize=thread',
  dependencies: core_dep,
)

# The thread pool's own tests are among those of the core's folder base.
pool_tests = []
foreach source : core_test_sources
  if fs.name(fs.parent(source)) == 'base'
    pool_tests += source
  endif
endforeach
executable('threads-tests', pool_tests, 'operation_test.cc', 'sharing_test.cc', '../core/support/samples.cc',
  dependencies: [watched_core, gegl, gtest],
  kwargs: sanitized,
)

shared_module('rubbersheet-warp',
  run_command('find', meson.project_source_root() / 'plugin/gegl', '-name', '*.cc', check: true).stdout().strip().split('\n'),
  dependencies: [watched_core, plugin_dep, dependency('gmodule-no-export-2.0')],
  link_args: '-Wl,--exclude-libs,ALL',
  name_prefix: '',
  kwargs: sanitized,
)
