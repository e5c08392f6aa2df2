core_include = include_directories('include')
core_private_include = include_directories('src')

core_links = [
  dependency('libhwy', include_type: 'system'),
  dependency('threads'),
  dependency('intl'),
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

vector_sources = files(
  'src/linear/product_hwy.cc',
  'src/maps/kernels_hwy.cc',
  'src/maps/mls_sums_hwy.cc',
  'src/maps/patch_hwy.cc',
  'src/maps/shepard_sums_hwy.cc',
  'src/maps/sums_hwy.cc',
  'src/render/plan_hwy.cc',
  'src/render/sample_hwy.cc',
)
core_sources = files(
  'src/fit/folds/probes.cc',
  'src/fit/folds/search.cc',
  'src/fit/folds/smoothing.cc',
  'src/fit/folds/steps.cc',
  'src/fit/folds/unfold.cc',
  'src/fit/matches/border_pins.cc',
  'src/fit/matches/degenerate.cc',
  'src/fit/matches/duplicates.cc',
  'src/fit/matches/flat_fit.cc',
  'src/fit/matches/from_pairs.cc',
  'src/fit/matches/misses.cc',
  'src/fit/matches/samples.cc',
  'src/fit/matches/scale.cc',
  'src/fit/matches/weights.cc',
  'src/fit/models/b_spline.cc',
  'src/fit/models/flat.cc',
  'src/fit/models/mls.cc',
  'src/fit/models/models.cc',
  'src/fit/models/perspective.cc',
  'src/fit/models/polynomial.cc',
  'src/fit/models/reduced_spline.cc',
  'src/fit/models/shepard.cc',
  'src/fit/models/spline.cc',
  'src/fit/models/spline_perspective.cc',
  'src/fit/models/surface.cc',
  'src/fit/models/triangles.cc',
  'src/fit/projective/depth.cc',
  'src/fit/projective/frames.cc',
  'src/fit/projective/homography.cc',
  'src/fit/projective/poles.cc',
  'src/fit/projective/surface_problem.cc',
  'src/fit/projective/transfer.cc',
  'src/fit/projective/two_views.cc',
  'src/fit/robust/hypotheses.cc',
  'src/fit/robust/local_spline.cc',
  'src/fit/robust/neighbour_vote.cc',
  'src/fit/robust/outliers.cc',
  'src/fit/robust/ransac.cc',
  'src/fit/spline/centres.cc',
  'src/fit/spline/dense_solver.cc',
  'src/fit/spline/feature_basis.cc',
  'src/fit/spline/lattice_system.cc',
  'src/fit/spline/problem.cc',
  'src/fit/spline/reduced_direct.cc',
  'src/fit/spline/reduced_iterative.cc',
  'src/fit/spline/repair.cc',
  'src/fit/spline/sparse_solver.cc',
  'src/fit/spline/system.cc',
  'src/fit/spline/tune.cc',
  'src/fit/swing.cc',
  'src/fit/validation/leave_one_out.cc',
  'src/fit/validation/selection.cc',
  'src/fit/validation/tuning.cc',
  'src/fit/warp.cc',
  'src/follow/area_sums.cc',
  'src/follow/cells.cc',
  'src/follow/comparison.cc',
  'src/follow/contrasts.cc',
  'src/follow/descent.cc',
  'src/follow/find_change.cc',
  'src/follow/thumbnail.cc',
  'src/inspect/bounds.cc',
  'src/inspect/extent.cc',
  'src/inspect/folds.cc',
  'src/inspect/pairs.cc',
  'src/linear/cholesky.cc',
  'src/linear/dissection.cc',
  'src/linear/least_squares.cc',
  'src/linear/multifrontal.cc',
  'src/maps/composed_map.cc',
  'src/maps/continued_map.cc',
  'src/maps/followed_inverse.cc',
  'src/maps/inverse_map.cc',
  'src/maps/kernel_tree.cc',
  'src/maps/lattice_map.cc',
  'src/maps/mls_map.cc',
  'src/maps/newton.cc',
  'src/maps/patch.cc',
  'src/maps/piece_tree.cc',
  'src/maps/piecewise_affine.cc',
  'src/maps/polynomial_map.cc',
  'src/maps/radial_sum.cc',
  'src/maps/ratio_map.cc',
  'src/maps/root_search.cc',
  'src/maps/shepard_map.cc',
  'src/maps/sum_tree.cc',
  'src/match/match.cc',
  'src/match/plane.cc',
  'src/match/predictor.cc',
  'src/match/spread.cc',
  'src/match/stars/bad_lines.cc',
  'src/match/stars/catalogue.cc',
  'src/match/stars/centroid.cc',
  'src/match/stars/detect.cc',
  'src/match/stars/growth.cc',
  'src/match/stars/noise.cc',
  'src/match/stars/peaks.cc',
  'src/match/stars/rivals.cc',
  'src/match/stars/seeds.cc',
  'src/match/stars/skies.cc',
  'src/match/stars/spikes.cc',
  'src/match/stars/still.cc',
  'src/options/options.cc',
  'src/options/placement.cc',
  'src/options/table.cc',
  'src/options/unused.cc',
  'src/points/curves.cc',
  'src/points/decode.cc',
  'src/points/export.cc',
  'src/points/formats/counted_lists.cc',
  'src/points/formats/hugin.cc',
  'src/points/formats/qgis.cc',
  'src/points/formats/records.cc',
  'src/points/formats/tpsdig.cc',
  'src/points/lines.cc',
  'src/points/load.cc',
  'src/points/points_text.cc',
  'src/points/reading.cc',
  'src/points/table/header.cc',
  'src/points/table/headless.cc',
  'src/points/table/numbers.cc',
  'src/points/table/rows.cc',
  'src/points/table/split.cc',
  'src/points/words.cc',
  'src/render/adaptive_field.cc',
  'src/render/field.cc',
  'src/render/footprint.cc',
  'src/render/input_cache.cc',
  'src/render/memory_image.cc',
  'src/render/renderer.cc',
  'src/render/sum_field.cc',
  'src/render/tile_worker.cc',
  'src/render/window.cc',
  'src/render/workload.cc',
  'src/support/autocorrelation.cc',
  'src/support/delaunay.cc',
  'src/support/limits.cc',
  'src/support/message.cc',
  'src/support/neighbours.cc',
  'src/support/parallel.cc',
  'src/support/spread.cc',
)

core_settings = {
  'include_directories': [core_include, core_private_include],
  'dependencies': [core_links, eigen],
  'cpp_args': [highway_args, '-DRUBBERSHEET_BUILDING_SHARED'],
  'gnu_symbol_visibility': 'inlineshidden',
  'pic': true,
}
# Highway compiles each of these files several times over, so they cannot share a translation unit.
core_vector = static_library('rubbersheet-vector', vector_sources, kwargs: core_settings)
# The rest do, which spares parsing Eigen for each. File-local names must therefore be distinct.
# The hosts link this copy, so that what loads into GIMP needs no library of ours.
core_static = static_library('rubbersheet-core', core_sources,
  link_whole: core_vector,
  override_options: ['unity=on', 'unity_size=12'],
  kwargs: core_settings,
)
core_dep = declare_dependency(
  include_directories: core_include,
  link_with: core_static,
  dependencies: core_links,
)

# Raise this when a public type's layout changes after a release. docs/development.md has the rule.
soversion = '1'
symbols = meson.current_source_dir() / 'symbols.map'
core_shared = shared_library('rubbersheet',
  link_whole: core_static,
  dependencies: core_links,
  link_args: cpp.get_supported_link_arguments('-Wl,--version-script=' + symbols),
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
