core_parts += {'morph': files(
  'frame.cc',
  'morph.cc',
)}
