core_parts += {'geometry': files(
  'delaunay.cc',
  'neighbours.cc',
  'statistics.cc',
)}
