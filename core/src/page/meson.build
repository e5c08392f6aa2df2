core_parts += {'page': files(
  'straighten.cc',
)}
