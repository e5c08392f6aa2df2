core_include = include_directories('include')
core_private_include = include_directories('src')

core_links = [
  dependency('libhwy', include_type: 'system'),
  dependency('threads'),
  dependency('intl'),
  dependency('dl', required: false),
]
eigen = dependency('eigen3', version: '>= 3.4', include_type: 'system')
cpp.has_header('nanoflann.hpp', required: true)

# Vector code is compiled for each of these instruction sets and chosen at run time. The others add
# nothing for floats, or have vectors whose size is unknown when compiling.
kept_targets = ['HWY_SCALAR', 'HWY_EMU128', 'HWY_SSE4', 'HWY_AVX2', 'HWY_AVX3', 'HWY_NEON']
if core_links[0].version().version_compare('>= 1.0.5')
  kept_targets += 'HWY_NEON_WITHOUT_AES'
endif
highway_args = ['-DHWY_DISABLED_TARGETS=(~(@0@))'.format('|'.join(kept_targets))]

# For the best of them that this processor has, and no other. Compiling with -march=native would do
# that too, but would give Eigen another alignment in that unit than in the rest.
native_vector_args = ['-DHWY_COMPILE_ONLY_STATIC']
if host_machine.cpu_family() == 'x86_64' and not meson.is_cross_build()
  foreach macro, target : {'__AVX512BW__': 'HWY_AVX3', '__AVX2__': 'HWY_AVX2'}
    if cpp.get_define(macro, args: '-march=native') != ''
      native_vector_args += '-DHWY_BASELINE_TARGETS=' + target
      break
    endif
  endforeach
endif

# Each folder adds its files to these.
core_parts = {}
vector_sources = []
foreach folder : ['base', 'geometry', 'linear', 'options', 'io', 'maps', 'render', 'fit', 'region',
                  'warp', 'inspect', 'match', 'page', 'morph']
  subdir('src' / folder)
endforeach

# Most of the compiler's time goes on the headers and templates of Eigen, Highway and nlohmann-json,
# once for each translation unit that uses them. So each folder is one unit, all vector code is one,
# and all that reads JSON is one. File-local names must therefore be distinct.
one_unit = ['unity=on', 'unity_size=1000']
core_settings = {
  'include_directories': [core_include, core_private_include],
  'dependencies': [core_links, eigen],
  'gnu_symbol_visibility': 'inlineshidden',
  'pic': true,
}
core_args = [highway_args, '-DRUBBERSHEET_BUILDING_SHARED']

# Highway includes a unit again for each instruction set, which meson's own units do not allow.
vector_includes = []
foreach source : vector_sources
  vector_includes += '#include "@0@"'.format(meson.global_source_root() / fs.parent(source) / fs.name(source))
endforeach
vector_unit = configure_file(input: 'vector_unit.cc.in', output: 'vector_unit.cc',
  configuration: {'INCLUDES': '\n'.join(vector_includes)},
)
# One file's local alias may have the name of another file's global one.
vector_args = core_args + cpp.get_supported_arguments('-Wno-shadow', '-Wshadow=local')

core_archives = [
  static_library('rubbersheet-vector', vector_unit,
    cpp_args: [vector_args, get_option('native_vectors') ? native_vector_args : []],
    kwargs: core_settings,
  ),
  static_library('rubbersheet-json', json_sources,
    cpp_args: core_args,
    override_options: one_unit + ['optimization=1'],
    kwargs: core_settings + {'dependencies': dependency('nlohmann_json', include_type: 'system')},
  ),
]
foreach folder, sources : core_parts
  core_archives += static_library('rubbersheet-' + folder, sources,
    cpp_args: core_args,
    override_options: one_unit,
    kwargs: core_settings,
  )
endforeach
# The hosts link this copy, so that what loads into GIMP needs no library of ours.
core_static = static_library('rubbersheet-core', link_whole: core_archives, pic: true)
core_dep = declare_dependency(
  include_directories: core_include,
  link_with: core_static,
  dependencies: core_links,
)

# Raise this when a public type's layout changes after a release. docs/development.md has the rule.
soversion = '2'
symbols = meson.current_source_dir() / 'symbols.map'
core_shared = shared_library('rubbersheet',
  link_whole: core_static,
  dependencies: core_links,
  link_args: cpp.get_supported_link_arguments('-Wl,--version-script=' + symbols,
    '-Wl,-z,nodelete'),  # Its threads outlive a call.
  link_depends: symbols,
  soversion: soversion,
  build_by_default: standalone,
  install: standalone,
)
rubbersheet_dep = core_dep
meson.override_dependency('rubbersheet', rubbersheet_dep)
if not standalone
  subdir_done()
endif

install_subdir('include/rubbersheet', install_dir: get_option('includedir'))
import('pkgconfig').generate(
  name: 'rubbersheet',
  description: 'Control-point image warping (C++20)',
  libraries: ['-L${libdir}', '-lrubbersheet'],
)
