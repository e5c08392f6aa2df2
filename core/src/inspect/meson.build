core_parts += {'inspect': files(
  'extent.cc',
  'folds.cc',
  'mapping.cc',
  'pairs.cc',
)}
