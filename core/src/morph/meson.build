core_parts += {'morph': files(
  'morph.cc',
)}
