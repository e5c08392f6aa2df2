# Only the command links these. Nothing that loads into GIMP may.
vips = dependency('vips', version: '>= 8.14', required: get_option('vips'), include_type: 'system')
lcms = dependency('lcms2', required: get_option('vips'), include_type: 'system')
cfitsio = dependency('cfitsio', required: get_option('vips'), include_type: 'system')
reads_pictures = vips.found() and lcms.found() and cfitsio.found()

# CLI11 is slow to compile, so its one user stays out of the command's translation unit. So does
# windows.h, for its macros.
command_parser = static_library('rubbersheet-arguments', 'arguments.cc',
  on_windows ? 'process_windows.cc' : 'process.cc',
  include_directories: core_include,
  dependencies: dependency('CLI11', version: '>= 2.1', include_type: 'system'),
)
command_sources = files(
  'check.cc',
  'check_json.cc',
  'check_table.cc',
  'commands.cc',
  'convert.cc',
  'help.cc',
  'map.cc',
  'option_text.cc',
  'program.cc',
)
picture_sources = files(
  'align.cc',
  'align_report.cc',
  'files/frame_names.cc',
  'files/inputs.cc',
  'files/output_names.cc',
  'files/pending_file.cc',
  'files/world_file.cc',
  'match.cc',
  'morph.cc',
  'warp.cc',
  'pictures/alike.cc',
  'pictures/coding.cc',
  'pictures/coverage.cc',
  'pictures/features.cc',
  'pictures/file_format.cc',
  'pictures/fits_header.cc',
  'pictures/fits_writer.cc',
  'pictures/library.cc',
  'pictures/metadata.cc',
  'pictures/netpbm.cc',
  'pictures/picture.cc',
  'pictures/png_colour.cc',
  'pictures/reader.cc',
  'pictures/tiff_tags.cc',
  'pictures/tone_curve.cc',
  'pictures/warped_image.cc',
  'pictures/write_morph.cc',
  'pictures/write_warped.cc',
)
command_links = [core_dep, dependency('nlohmann_json', include_type: 'system')]
in_units = ['unity=on', 'unity_size=16']
command_parts = [command_parser, static_library('rubbersheet-command', command_sources,
  dependencies: command_links,
  override_options: in_units,
)]
without_pictures = declare_dependency(
  link_whole: command_parts + static_library('rubbersheet-stand-ins', 'without_vips.cc', dependencies: command_links),
  dependencies: command_links,
)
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
  executable('rubbersheet-loader', 'module/loader.cc',
    dependencies: without_pictures,
    build_by_default: get_option('tests'),
  )
  shared_module('rubbersheet-pictures', 'module/entry.cc',
    dependencies: with_pictures,
    link_args: ['-Wl,--exclude-libs,ALL', '-Wl,-z,lazy'],
    name_prefix: '',
    build_by_default: get_option('tests'),
  )
endif
summary({'Pictures in the command (libvips)': reads_pictures}, bool_yn: true)
