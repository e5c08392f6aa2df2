core_parts += {'base': files(
  'c_numbers.cc',
  'catalogues.cc',
  'crew.cc',
  'limits.cc',
  'message.cc',
  'parallel.cc',
  # Last, so that the macros of windows.h reach no other file of its translation unit.
  on_windows ? 'own_file_windows.cc' : 'own_file.cc',
)}
