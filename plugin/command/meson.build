# Only the command links these. Nothing that loads into GIMP may.
vips = dependency('vips', version: '>= 8.14', required: get_option('vips'), include_type: 'system')
lcms = dependency('lcms2', required: get_option('vips'), include_type: 'system')
cfitsio = dependency('cfitsio', required: get_option('vips'), include_type: 'system')
reads_pictures = vips.found() and lcms.found() and cfitsio.found()

# CLI11 is slow to compile, so its one user stays out of the command's translation unit.
command_parser = static_library('rubbersheet-arguments', 'arguments.cc',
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
  'main.cc',
  'map.cc',
  'option_text.cc',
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
command = executable('rubbersheet', command_sources,
  reads_pictures ? picture_sources : 'without_vips.cc',
  dependencies: command_links + (reads_pictures ? [vips, lcms, cfitsio] : []),
  link_with: command_parser,
  override_options: ['unity=on', 'unity_size=16'],
  install: true,
)
# So that the other build cannot rot.
if get_option('tests') and reads_pictures
  executable('rubbersheet-without-vips', command_sources, 'without_vips.cc',
    dependencies: command_links,
    link_with: command_parser,
    override_options: ['optimization=0', 'unity=on', 'unity_size=16'],
  )
endif
summary({'Pictures in the command (libvips)': reads_pictures}, bool_yn: true)
