core_parts += {'region': files(
  'confined_map.cc',
  'fade.cc',
  'fitting.cc',
  'outline.cc',
  'text.cc',
  'trace.cc',
)}
