editor_include = include_directories('.')
editor_sources = files(
  'editor/analysis.cc',
  'editor/document.cc',
  'editor/editor_state.cc',
  'editor/half_pair.cc',
  'editor/latest_worker.cc',
  'editor/local_numbers.cc',
  'editor/page_mode.cc',
  'editor/pairing.cc',
  'editor/pin_group.cc',
  'editor/presets.cc',
  'editor/stretch.cc',
)
# What the dialog edits, with no widgets, so that it is tested without a display.
editor_dep = declare_dependency(
  include_directories: editor_include,
  link_with: static_library('rubbersheet-editor', editor_sources,
    dependencies: core_dep,
    override_options: ['unity=on', 'unity_size=16'],
  ),
  dependencies: core_dep,
)

gimp_dir = get_option('gimp_dir')
if gimp_dir == ''
  gimp_dir = dependency('gimp-3.0').get_variable('gimplibdir') / 'plug-ins'
endif

plugin_sources = files(
  'align_layers.cc',
  'align_procedure.cc',
  'arguments.cc',
  'canvas_crop.cc',
  'filter.cc',
  'filter_stack.cc',
  'follow_layer.cc',
  'image_guards.cc',
  'layer_change.cc',
  'layer_context.cc',
  'layer_copy.cc',
  'layer_growth.cc',
  'layer_mask.cc',
  'layer_pixels.cc',
  'layer_traits.cc',
  'layer_warps.cc',
  'main.cc',
  'notes/notes.cc',
  'notes/parasites.cc',
  'overhang.cc',
  'pass_through.cc',
  'paths.cc',
  'redo_limits.cc',
  'repeats.cc',
  'requirements.cc',
  'selection.cc',
)
dialog_sources = files(
  'dialog/align_dialog.cc',
  'dialog/align_page.cc',
  'dialog/canvas.cc',
  'dialog/context.cc',
  'dialog/dialog.cc',
  'dialog/editor_window.cc',
  'dialog/files_section.cc',
  'dialog/find_section.cc',
  'dialog/frame.cc',
  'dialog/help.cc',
  'dialog/loupe.cc',
  'dialog/opening.cc',
  'dialog/option_control.cc',
  'dialog/output_page.cc',
  'dialog/page_section.cc',
  'dialog/painter.cc',
  'dialog/pair_table.cc',
  'dialog/paths_section.cc',
  'dialog/picture_painter.cc',
  'dialog/pin_tool.cc',
  'dialog/pins.cc',
  'dialog/preview_image.cc',
  'dialog/selection_section.cc',
  'dialog/status_line.cc',
  'dialog/toolbar.cc',
  'dialog/twin_finder.cc',
  'dialog/warp_page.cc',
  'dialog/widgets.cc',
  'dialog/workspace.cc',
)

# GIMP wants each plug-in in a folder of its own name.
gimp_plugin = executable('rubbersheet-gimp', plugin_sources, dialog_sources,
  dependencies: [plugin_dep, editor_dep, gimpui],
  cpp_args: '-DRUBBERSHEET_MODULE_FILE="@0@"'.format(import('fs').name(operation.full_path())),
  override_options: ['unity=on', 'unity_size=12'],
  win_subsystem: 'windows',
  install: true,
  install_dir: gimp_dir / 'rubbersheet-gimp',
)
