project('rubbersheet', 'cpp',
  version: '0.2.0',
  license: 'LGPL-3.0-or-later',
  meson_version: '>= 1.0',
  default_options: ['cpp_std=c++20', 'optimization=2', 'debug=false', 'warning_level=2', 'b_ndebug=true'],
)

cpp = meson.get_compiler('cpp')
locale_dir = get_option('prefix') / get_option('localedir')
add_project_arguments(
  cpp.get_supported_arguments('-Wshadow', '-Wno-psabi', '-Wno-subobject-linkage', '-fno-math-errno'),
  '-DRUBBERSHEET_VERSION="@0@"'.format(meson.project_version()),
  '-DRUBBERSHEET_LOCALE_DIR="@0@"'.format(locale_dir),
  language: 'cpp',
)

# Another project that embeds this one gets the library alone.
standalone = not meson.is_subproject()

subdir('core')
if standalone
  subdir('plugin')
  subdir('po')
  subdir('data')
endif
if get_option('tests')
  subdir('tests')
endif
