gtest = dependency('gtest', main: true, include_type: 'system')

core_test_sources = files(
  'core/base/c_numbers_test.cc',
  'core/base/failure_test.cc',
  'core/base/parallel_test.cc',
  'core/fit/awkward_points_test.cc',
  'core/fit/bartoli_test.cc',
  'core/fit/codes_test.cc',
  'core/fit/combinations_test.cc',
  'core/fit/exact_pairs_test.cc',
  'core/fit/hostile_test.cc',
  'core/fit/kernels_test.cc',
  'core/fit/models_test.cc',
  'core/fit/reduced_test.cc',
  'core/fit/selection_test.cc',
  'core/fit/smoothing_test.cc',
  'core/fit/triangles_test.cc',
  'core/fit/unfold_test.cc',
  'core/inspect/extent_test.cc',
  'core/inspect/mapping_test.cc',
  'core/io/files_test.cc',
  'core/io/guessing_test.cc',
  'core/io/layouts_test.cc',
  'core/io/points_text_test.cc',
  'core/linear/linear_test.cc',
  'core/maps/accelerated_test.cc',
  'core/match/kept_test.cc',
  'core/match/pictures_test.cc',
  'core/match/stars_test.cc',
  'core/match/thumbnail_test.cc',
  'core/morph/morph_test.cc',
  'core/options/options_test.cc',
  'core/options/placement_test.cc',
  'core/page/straighten_test.cc',
  'core/region/confined_test.cc',
  'core/region/text_test.cc',
  'core/render/field_test.cc',
  'core/render/grid_inverse_test.cc',
  'core/render/memory_image_test.cc',
  'core/render/renderer_test.cc',
  'core/render/sample_test.cc',
  'core/render/workload_test.cc',
  'core/support/meaning.cc',
  'core/support/random_jobs.cc',
  'core/support/reference_renderer.cc',
  'core/support/reference_spline.cc',
  'core/support/samples.cc',
  'core/support/scenes.cc',
  'core/support/sky.cc',
  'core/support/vectors.cc',
)
core_tests = executable('core-tests', core_test_sources,
  include_directories: [core_private_include, include_directories('core')],
  dependencies: [core_dep, eigen, gtest],
  cpp_args: highway_args,
  # The least that a thread can expect in another's program there.
  link_args: on_windows ? ['-Wl,--stack,1048576'] : [],
  override_options: ['optimization=1', 'unity=on'],
)
test('core', core_tests, timeout: 600)

# Without libFuzzer these are still compiled, so that they cannot rot.
foreach name : ['read', 'warp']
  build_target(name + '-fuzzer', 'fuzz' / name + '_fuzzer.cc',
    target_type: get_option('fuzz') ? 'executable' : 'static_library',
    dependencies: core_dep,
    link_args: get_option('fuzz') ? ['-fsanitize=fuzzer'] : [],
    override_options: ['optimization=1'],
  )
endforeach

if is_variable('editor_dep')
  test('editor', executable('editor-tests',
    'plugin/editor/background_test.cc', 'plugin/editor/editor_test.cc',
    'plugin/editor/pending_pair_test.cc', 'plugin/editor/retouch_test.cc',
    dependencies: [editor_dep, gtest],
    override_options: ['optimization=0', 'unity=on'],
  ))
endif

if on_windows and is_variable('gimp_plugin')
  executable('rubbersheet-driver', 'windows/driver.cc',
    dependencies: [plugin_dep, gimpui],
    override_options: ['optimization=0'],
    win_subsystem: 'windows',
  )
endif

if is_variable('operation') and host_machine.system() == 'linux'
  subdir('threads')
endif

# tools/bench builds these.
executable('match-bench', 'bench/match_bench.cc', dependencies: core_dep, build_by_default: false)
executable('core-bench', 'bench/core_bench.cc', 'core/support/samples.cc',
  include_directories: [core_private_include, include_directories('core')],
  dependencies: core_dep,
  cpp_args: highway_args,
  build_by_default: false,
)
executable('linear-bench', 'bench/linear_bench.cc',
  include_directories: core_private_include,
  dependencies: [core_dep, eigen],
  cpp_args: highway_args,
  build_by_default: false,
)
if is_variable('editor_dep')
  executable('drag-bench', 'bench/drag_bench.cc',
    '../plugin/gimp/ui/preview/frame.cc', '../plugin/gimp/ui/preview/image.cc',
    dependencies: [editor_dep, plugin_dep, gimpui],
    build_by_default: false,
  )
endif
