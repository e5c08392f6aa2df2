project('rubbersheet', 'cpp',
  version: '0.3.0',
  license: 'LGPL-3.0-or-later',
  meson_version: '>= 1.0',
  default_options: ['cpp_std=c++20', 'optimization=2', 'debug=false', 'warning_level=2', 'b_ndebug=true',
                    'unity_size=12'],
)

cpp = meson.get_compiler('cpp')
fs = import('fs')
on_windows = host_machine.system() == 'windows'
locale_dir = get_option('prefix') / get_option('localedir')
add_project_arguments(
  cpp.get_supported_arguments('-Wshadow', '-Wno-psabi', '-Wno-subobject-linkage', '-fno-math-errno'),
  '-DRUBBERSHEET_VERSION="@0@"'.format(meson.project_version()),
  '-DRUBBERSHEET_LOCALE_DIR="@0@"'.format(locale_dir),
  language: 'cpp',
)
# GCC cannot align the stack for AVX on Windows, yet spills as if it had (its bug 54412). The
# assembler can make those moves unaligned. A shared translation unit also has too many sections for
# the usual object format.
if on_windows and cpp.get_id() == 'gcc' and host_machine.cpu_family() == 'x86_64'
  add_project_arguments('-Wa,-muse-unaligned-vector-move', '-Wa,-mbig-obj', language: 'cpp')
endif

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
