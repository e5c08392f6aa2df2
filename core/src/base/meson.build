core_parts += {'base': files(
  'c_numbers.cc',
  'message.cc',
  'parallel.cc',
  # Last, so that the macros of windows.h reach no other file of its translation unit.
  'translations.cc',
)}
