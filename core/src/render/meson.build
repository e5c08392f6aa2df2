core_parts += {'render': files(
  'adaptive_field.cc',
  'faded_field.cc',
  'field.cc',
  'fold_census.cc',
  'footprint.cc',
  'grid_inverse.cc',
  'input_cache.cc',
  'kept_plans.cc',
  'memory_image.cc',
  'renderer.cc',
  'sum_field.cc',
  'tile_worker.cc',
  'window.cc',
  'workload.cc',
)}
vector_sources += files(
  'filter_hwy.cc',
  'grid_slopes_hwy.cc',
  'plan_hwy.cc',
  'sample_hwy.cc',
  'stream_hwy.cc',
)
