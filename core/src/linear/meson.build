core_parts += {'linear': files(
  'cholesky.cc',
  'least_squares.cc',
  'multifrontal.cc',
)}
vector_sources += files('product_hwy.cc')
