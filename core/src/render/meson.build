core_parts += {'render': files(
  'field/field.cc',
  'plan_cache.cc',
  'renderer.cc',
  'resample/input_cache.cc',
  'resample/window.cc',
  'tile_worker.cc',
)}
vector_sources += files(
  'field/grid_inverse_hwy.cc',
  'memory_image_hwy.cc',
  'resample/antialias_hwy.cc',
  'resample/plan_hwy.cc',
  'resample/sample_hwy.cc',
)
