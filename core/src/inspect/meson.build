core_parts += {'inspect': files(
  'bounds.cc',
  'extent.cc',
  'folds.cc',
  'mapping.cc',
  'pairs.cc',
)}
