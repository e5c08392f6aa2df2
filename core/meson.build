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

# Vector code is compiled for each of the remaining instruction sets and chosen at run time. The
# others add nothing for floats, or have vectors whose size is unknown when compiling.
kept_targets = ['HWY_SCALAR', 'HWY_EMU128', 'HWY_SSE4', 'HWY_AVX2', 'HWY_AVX3', 'HWY_NEON']
if core_links[0].version().version_compare('>= 1.0.5')
  kept_targets += 'HWY_NEON_WITHOUT_AES'
endif
highway_args = ['-DHWY_DISABLED_TARGETS=(~(@0@))'.format('|'.join(kept_targets))]

core_parts = {}
vector_sources = []
foreach folder : ['base', 'geometry', 'linear', 'options', 'io', 'maps', 'render', 'fit', 'region',
                  'warp', 'inspect', 'match', 'page', 'morph']
  subdir('src' / folder)
endforeach

core_settings = {
  'include_directories': [core_include, core_private_include],
  'dependencies': [core_links, eigen],
  'cpp_args': [highway_args, '-DRUBBERSHEET_BUILDING_SHARED'],
  'gnu_symbol_visibility': 'inlineshidden',
  'pic': true,
}
# Highway compiles each of these files several times over, so they cannot share a translation unit.
core_vector = static_library('rubbersheet-vector', vector_sources, kwargs: core_settings)
# nlohmann-json is all headers, and slow to compile, so its users are one translation unit.
core_json = static_library('rubbersheet-json', json_sources,
  include_directories: [core_include, core_private_include],
  dependencies: dependency('nlohmann_json', include_type: 'system'),
  cpp_args: '-DRUBBERSHEET_BUILDING_SHARED',
  gnu_symbol_visibility: 'inlineshidden',
  pic: true,
  override_options: ['optimization=1', 'unity=on', 'unity_size=16'],
)
# A folder's other files share units too, which spares parsing Eigen for each. File-local names must
# therefore be distinct.
core_archives = [core_vector, core_json]
foreach folder, sources : core_parts
  core_archives += static_library('rubbersheet-' + folder, sources,
    override_options: ['unity=on'] + (standalone ? [] : ['unity_size=12']),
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
