# shellcheck shell=bash
# Where the Windows build keeps things inside its Debian 13 root, and how it calls the compiler.
# shellcheck disable=SC2034  # The names are read by the scripts that source this file.

TRIPLET=x86_64-w64-mingw32ucrt
CACHE=/opt/windows
# GIMP and its libraries, to link against and to test with. None of it is shipped.
HOST=$CACHE/host
# What is linked into our files.
STATIC=$CACHE/static

# Prints a meson cross file that finds libraries in the prefixes that are named.
cross_file() {
  local prefix folders=
  for prefix in "$@"; do folders+="'$prefix/lib/pkgconfig', '$prefix/share/pkgconfig', "; done
  cat <<END
[binaries]
c = '$TRIPLET-gcc'
cpp = '$TRIPLET-g++'
ar = '$TRIPLET-ar'
strip = '$TRIPLET-strip'
windres = '$TRIPLET-windres'
pkg-config = 'pkg-config'

[properties]
pkg_config_libdir = [$folders]
needs_exe_wrapper = true

[host_machine]
system = 'windows'
cpu_family = 'x86_64'
cpu = 'x86_64'
endian = 'little'
END
}
