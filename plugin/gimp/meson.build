editor_include = include_directories('.')
editor_sources = files(
  'editor/analysis.cc',
  'editor/background_fit.cc',
  'editor/document.cc',
  'editor/editor_state.cc',
  'editor/latest_worker.cc',
  'editor/page_mode.cc',
  'editor/path_pairing.cc',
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
  'layer/drawable.cc',
  'layer/edits.cc',
  'layer/neighbours.cc',
  'layer/overhang.cc',
  'layer/paths.cc',
  'layer/pixels.cc',
  'layer/selection.cc',
  'filter/apply.cc',
  'filter/growth.cc',
  'filter/notes.cc',
  'filter/stack.cc',
  'filter/warps.cc',
  'filter/workarounds.cc',
  'procedures/align.cc',
  'procedures/arguments.cc',
  'procedures/main.cc',
  'procedures/morph.cc',
  'procedures/warp.cc',
)
ui_sources = files(
  'ui/canvas/canvas.cc',
  'ui/canvas/loupe.cc',
  'ui/canvas/marks.cc',
  'ui/canvas/overlays.cc',
  'ui/canvas/pin_tool.cc',
  'ui/canvas/twin_finder.cc',
  'ui/dialogs/align_dialog.cc',
  'ui/dialogs/editor_window.cc',
  'ui/dialogs/morph_dialog.cc',
  'ui/dialogs/opening.cc',
  'ui/dialogs/warp_dialog.cc',
  'ui/import/files_section.cc',
  'ui/import/prompts.cc',
  'ui/panels/align_page.cc',
  'ui/panels/controls.cc',
  'ui/panels/output_page.cc',
  'ui/panels/pair_table.cc',
  'ui/panels/points_page.cc',
  'ui/panels/warp_page.cc',
  'ui/preview/context.cc',
  'ui/preview/frame.cc',
  'ui/preview/image.cc',
  'ui/preview/paint.cc',
  'ui/shared/widgets.cc',
  'ui/shared/workspace.cc',
)

# GIMP wants each plug-in in a folder of its own name.
gimp_plugin = executable('rubbersheet-gimp', plugin_sources, ui_sources,
  dependencies: [plugin_dep, editor_dep, gimpui],
  cpp_args: '-DRUBBERSHEET_MODULE_FILE="@0@"'.format(import('fs').name(operation.full_path())),
  override_options: ['unity=on', 'unity_size=20'],
  win_subsystem: 'windows',
  install: true,
  install_dir: gimp_dir / 'rubbersheet-gimp',
)
