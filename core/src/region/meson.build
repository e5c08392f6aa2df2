core_parts += {'region': files(
  'text.cc',
  'trace.cc',
)}
