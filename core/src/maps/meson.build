core_parts += {'maps': files(
  'inverse/continuation.cc',
  'inverse/inverse_map.cc',
  'inverse/newton.cc',
  'summation/treecode.cc',
  'types/composed_map.cc',
  'types/continued_map.cc',
  'types/lattice_map.cc',
  'types/mls_map.cc',
  'types/piecewise_affine.cc',
  'types/polynomial_map.cc',
  'types/radial_sum.cc',
  'types/radial_sum_field.cc',
  'types/radial_sum_treecode.cc',
  'types/ratio_map.cc',
  'types/shepard_map.cc',
)}
vector_sources += files(
  'summation/chebyshev_hwy.cc',
  'summation/kernels_hwy.cc',
  'summation/sums_hwy.cc',
  'types/mls_sums_hwy.cc',
  'types/shepard_sums_hwy.cc',
)
