core_parts += {'geometry': files(
  'autocorrelation.cc',
  'delaunay.cc',
  'neighbours.cc',
  'spread.cc',
)}
