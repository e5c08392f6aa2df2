# shellcheck shell=bash
# How programs are cross-built for Windows, inside a Debian 13 root: the compiler, a step that builds
# one of Debian's source packages, and the build of Rubbersheet itself.
# shellcheck disable=SC2034  # The names are read by the scripts that source this file.

# ---- The compiler and its folders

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

# ---- Building one of Debian's source packages, once

# Lets apt fetch sources from where it fetches packages, for Debian 13 and 12.
enable_sources() {
  local list=/etc/apt/sources.list.d/sources.list
  [ ! -e $list ] || return 0
  sed -n 's/^deb \(.*\) trixie main$/deb-src \1 trixie main\ndeb-src \1 bookworm main/p' \
    /etc/apt/sources.list >$list
  apt-get update -qq
}

# Unpacks the upstream tarball of the source package $1 here. Debian's own patches are for Linux.
unpack() {
  local tarball="$CACHE/sources/${1%/*}_*.orig.tar.?z"
  mkdir -p "$CACHE/sources"
  compgen -G "$tarball" >/dev/null ||
    (cd "$CACHE/sources" && apt-get source -qq --download-only --tar-only "$1")
  tar -xf "$(compgen -G "$tarball" | tail -1)" --strip-components=1
}

# step NAME PACKAGE: runs build_NAME in that package's source, unless the same recipe has finished
# before. An interrupted step carries on where it stopped.
step() {
  local name=$1 package=${2:-} recipe folder=$CACHE/work/$1 status
  recipe=$(declare -f "build_$name")
  [ "$(cat "$CACHE/done/$name" 2>/dev/null)" != "$recipe" ] || return 0
  echo "Cross-building $name"
  mkdir -p "$folder" "$CACHE/done"
  set +e
  (
    set -e
    cd "$folder"
    if [ -n "$package" ] && [ ! -e .unpacked ]; then
      unpack "$package"
      touch .unpacked
    fi
    "build_$name"
  ) >"$folder.log" 2>&1
  status=$?
  set -e
  if [ $status -ne 0 ]; then
    tail -40 "$folder.log" >&2
    echo "Cross-building $name failed. The log is $folder.log, inside the root." >&2
    return 1
  fi
  echo "$recipe" >"$CACHE/done/$name"
}

# The host's libraries are never shipped, so they are built as cheaply as can be. The macro keeps
# the vector intrinsics out of windows.h, of which they are half.
CHEAP='-O0 -w -pipe -D_X86INTRIN_H_INCLUDED'

# Removes the named subdir() calls from the meson file $1.
drop_folders() {
  local file=$1 folder
  shift
  for folder in "$@"; do sed -i "\|^ *subdir('$folder')|d" "$file"; done
}

meson_configure() {
  local again=()
  [ ! -e _build/build.ninja ] || again=(--reconfigure --clearcache)
  cross_file "$HOST" >_cross.ini
  meson setup "${again[@]}" _build --cross-file _cross.ini --prefix "$HOST" --libdir lib \
    --buildtype plain --wrap-mode nodownload -Dauto_features=disabled \
    -Dc_args="$CHEAP -I$HOST/include" -Dcpp_args="$CHEAP -I$HOST/include" \
    -Dc_link_args="-L$HOST/lib" -Dcpp_link_args="-L$HOST/lib" "$@"
}

# precompile SOURCE HEADER...: reading other libraries' headers is most of the work at -O0. This has
# them read once, with the flags of the file SOURCE, and given to every C file.
precompile() {
  local flags includes
  printf '#include <%s>\n' "${@:2}" >_common.h
  flags=$(python3 -c '
import json, shlex, sys
entry = next(e for e in json.load(open("_build/compile_commands.json")) if e["file"].endswith(sys.argv[1]))
words = shlex.split(entry["command"])
print(shlex.join(words[1:words.index("-MD")]))' "$1")
  includes=$(grep -oE -- "-I$HOST/\S+" <<<"$flags" | tr '\n' ' ')
  [ -e _common.h.gch ] ||
    (cd _build && eval "$TRIPLET-gcc $flags -UG_LOG_DOMAIN -x c-header ../_common.h")
  # Each folder has its own log domain, which would make the compiler pass the header over.
  sed -i "/^rule c_COMPILER\$/,/^\$/ s|\$ARGS -MD|\$ARGS $includes -UG_LOG_DOMAIN -include ../_common.h -MD|" \
    _build/build.ninja
}

# Builds only what is installed, which leaves out most tests and examples.
meson_install() {
  meson introspect --installed _build |
    python3 -c 'import json, sys; print(*json.load(sys.stdin), sep="\n")' |
    sed -n "s|^$PWD/_build/||p" | grep -Fxf <(ninja -C _build -t targets all | cut -d: -f1) |
    xargs ninja -C _build -j "$(nproc)"
  meson install -C _build --no-rebuild --quiet
}

meson_build() {
  meson_configure "$@"
  meson_install
}

cmake_build() {
  cmake -S . -B _build -G Ninja -DCMAKE_SYSTEM_NAME=Windows -DCMAKE_SYSTEM_PROCESSOR=x86_64 \
    -DCMAKE_C_COMPILER="$TRIPLET-gcc" -DCMAKE_CXX_COMPILER="$TRIPLET-g++" \
    -DCMAKE_RC_COMPILER="$TRIPLET-windres" -DCMAKE_FIND_ROOT_PATH="$HOST" \
    -DCMAKE_FIND_ROOT_PATH_MODE_{INCLUDE,LIBRARY,PACKAGE}=ONLY -DCMAKE_PREFIX_PATH="$HOST" \
    -DCMAKE_INSTALL_PREFIX="$HOST" -DCMAKE_INSTALL_LIBDIR=lib -DCMAKE_BUILD_TYPE=None \
    -DCMAKE_{C,CXX}_FLAGS="$CHEAP" -DBUILD_SHARED_LIBS=ON -DBUILD_TESTING=OFF "$@"
  ninja -C _build -j "$(nproc)" install
}

autotools_build() {
  [ -e Makefile ] ||
    ./configure --host="$TRIPLET" --prefix="$HOST" --disable-dependency-tracking CFLAGS="$CHEAP" "$@"
  make -j "$(nproc)"
  make install
}

# Writes a pkg-config file: NAME VERSION [CFLAGS [LIBS]].
describe() {
  mkdir -p "$HOST/lib/pkgconfig"
  printf 'Name: %s\nDescription: %s\nVersion: %s\nCflags: %s\nLibs: %s\n' \
    "$1" "$1" "$2" "${3:-}" "${4:-}" >"$HOST/lib/pkgconfig/$1.pc"
}

# stand_in NAME DEVELOPMENT_PACKAGE LIBRARY_PACKAGE: for a library that GIMP or GEGL must link and
# that no check uses. It has the real headers, and each function stops the program with its name.
stand_in() {
  local name=$1 function folder
  apt-get download -qq "$2" "$3"
  for package in ./*.deb; do dpkg -x "$package" .; done
  {
    echo '#include <stdio.h>'
    echo '#include <stdlib.h>'
    echo 'static void stop(const char *name) { fprintf(stderr, "%s is a stand-in. ", name); abort(); }'
    for function in $(nm -D --defined-only -j --without-symbol-versions usr/lib/*/lib*.so | sort -u |
      grep -E '^[a-z_]\w+$'); do
      echo "void $function(void) { stop(\"$function\"); }"
    done
  } >stand_in.c
  "$TRIPLET-gcc" -c stand_in.c
  "$TRIPLET-ar" rcs "$HOST/lib/lib$name-stand-in.a" stand_in.o
  describe "$name" "$(sed -n 's/^Version: //p' usr/lib/*/pkgconfig/"$name.pc")" \
    "$(for folder in "$PWD"/usr/include{,/*/}; do printf -- '-I%s ' "$folder"; done)" \
    "-L$HOST/lib -l$name-stand-in -lgio-2.0 -lgobject-2.0"
}

# ---- Building Rubbersheet

BUILD=$CACHE/rubbersheet
COMMAND_FILE=plugin/command/rubbersheet.exe
OPERATION_FILE=plugin/gegl/rubbersheet-warp.dll
PLUG_IN_FILE=plugin/gimp/rubbersheet-gimp.exe

# The libraries that are all headers are Debian's own. Links keep the rest of /usr/include out of sight.
build_headers() {
  local name
  mkdir -p "$STATIC/include" "$STATIC/share/pkgconfig"
  ln -sf /usr/include/{eigen3,nlohmann,nanoflann.hpp} "$HOST/include/libintl.h" "$STATIC/include/"
  for name in eigen3 nlohmann_json; do
    sed "s|^prefix=.*|prefix=$STATIC|; s|/usr/include|$STATIC/include|" \
      "/usr/share/pkgconfig/$name.pc" >"$STATIC/share/pkgconfig/$name.pc"
  done
}

# Builds the targets that are named.
cross_build() {
  cross_file "$STATIC" "$HOST" >"$CACHE/cross.ini"
  TARGETS="$*" build_in "$BUILD" --cross-file "$CACHE/cross.ini" -Dwerror=true -Dtests=true \
    -Dvips=disabled -D{gegl,gimp}=enabled -Dcpp_args="-isystem $STATIC/include" \
    -Dcpp_link_args="-static -s -L$STATIC/lib -Wl,--no-insert-timestamp"
}
