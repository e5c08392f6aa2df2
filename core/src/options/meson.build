core_parts += {'options': files(
  'options.cc',
  'placement.cc',
  'table.cc',
)}
