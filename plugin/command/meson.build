# Only the command links these. Nothing that loads into GIMP may.
vips = dependency('vips', version: '>= 8.14', required: get_option('vips'), include_type: 'system')
lcms = dependency('lcms2', required: get_option('vips'), include_type: 'system')
cfitsio = dependency('cfitsio', required: get_option('vips'), include_type: 'system')
reads_pictures = vips.found() and lcms.found() and cfitsio.found()

command_sources = files(
  'arguments.cc',
  'commands/check.cc',
  'commands/commands.cc',
  'commands/convert.cc',
  'commands/map.cc',
  'program.cc',
)
picture_sources = files(
  'commands/align.cc',
  'commands/match.cc',
  'commands/morph.cc',
  'commands/warp.cc',
  'output/file_format.cc',
  'output/files.cc',
  'output/metadata.cc',
  'output/warped_image.cc',
  'output/write.cc',
  'pictures/fits.cc',
  'pictures/libvips.cc',
  'pictures/picture.cc',
  'pictures/pixels.cc',
  'pictures/tone_curve.cc',
)
command_links = [core_dep, dependency('nlohmann_json', include_type: 'system')]
in_units = ['unity=on', 'unity_size=16']
command_parts = [static_library('rubbersheet-command', command_sources,
  dependencies: command_links,
  override_options: in_units,
)]
# windows.h stays out of that unit, for its macros.
if on_windows
  command_parts += static_library('rubbersheet-platform', 'platform_windows.cc')
endif
without_pictures = declare_dependency(link_whole: command_parts, dependencies: command_links)
if reads_pictures
  picture_links = command_links + [vips, lcms, cfitsio.partial_dependency(compile_args: true, includes: true)]
  picture_part = static_library('rubbersheet-picture-commands', picture_sources,
    dependencies: picture_links,
    override_options: in_units,
  )
  with_pictures = declare_dependency(link_whole: command_parts + picture_part, dependencies: picture_links)
  command = executable('rubbersheet', 'main.cc', dependencies: [with_pictures, cfitsio], install: true)
  # So that the other build cannot rot.
  if get_option('tests')
    executable('rubbersheet-without-vips', 'main_without_vips.cc', dependencies: without_pictures)
  endif
else
  command = executable('rubbersheet', 'main_without_vips.cc', dependencies: without_pictures, install: true)
endif

# The Linux archive's command, which uses libvips only where that is installed.
if reads_pictures and host_machine.system() == 'linux'
  executable('rubbersheet-loader', 'main_without_vips.cc',
    cpp_args: '-DRUBBERSHEET_LOADER',
    dependencies: without_pictures,
    build_by_default: get_option('tests'),
  )
  shared_module('rubbersheet-pictures', 'main.cc',
    dependencies: with_pictures,
    link_args: ['-Wl,--exclude-libs,ALL', '-Wl,-z,lazy'],
    name_prefix: '',
    build_by_default: get_option('tests'),
  )
endif
summary({'Pictures in the command (libvips)': reads_pictures}, bool_yn: true)
