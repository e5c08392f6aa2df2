# shellcheck shell=bash
# What the scripts in tools/ share. They run from the top of the checkout.
# shellcheck disable=SC2034  # The names are read by the scripts that source this file.

# ---- Debian's packages

OPERATION_PACKAGES=(g++ meson pkgconf gettext libeigen3-dev libhwy-dev libnanoflann-dev
  nlohmann-json3-dev libgegl-dev gegl)
BUILD_PACKAGES=("${OPERATION_PACKAGES[@]}" libvips-dev liblcms2-dev libcfitsio-dev)
PICTURE_PACKAGES=(python3 python3-numpy python3-pil fonts-dejavu-core)
TEST_PACKAGES=(libgtest-dev python3-pytest python3-scipy locales imagemagick python3-gdal
  libvips-tools abigail-tools)
GIMP_PACKAGES=(gimp python3-gi libgimp-3.0-dev xvfb xauth xdotool openbox dbus-x11 adwaita-icon-theme
  librsvg2-common)
LINT_PACKAGES=(clang-format clang-tidy-22 shellcheck flake8 mypy)
SANITIZER_PACKAGES=(clang libclang-rt-dev)
PEER_PACKAGES=(python3-opencv python3-astroalign libopenblas0-pthread gmic)

as_root() {
  if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi
}

# Installs those of the named packages that are missing, after saying which.
install_packages() {
  local package missing=()
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not a Debian system. Make sure you have the equivalents of: $*"
    return
  fi
  for package in "$@"; do
    if ! dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null | grep -x installed >/dev/null; then
      missing+=("$package")
    fi
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  echo "Installing with apt-get: ${missing[*]}"
  as_root apt-get update -qq
  as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -qq -y --no-install-recommends -o Dpkg::Use-Pty=0 "${missing[@]}" >/dev/null
}

# True where the system's own packages include GIMP 3.
system_has_gimp3() {
  pkg-config --exists gimp-3.0 2>/dev/null ||
    apt-cache show libgimp-3.0-dev 2>/dev/null | grep -q '^Package:'
}

# ---- Folders

# Where roots, downloads and the packages' builds are kept.
cache_folder() {
  echo "${XDG_CACHE_HOME:-$HOME/.cache}/rubbersheet"
}

# Where tools/in-debian13 keeps its root.
debian13_root() {
  echo "${RUBBERSHEET_ROOT:-$(cache_folder)/debian13}"
}

# gegl_path_for BUILD [FOLDER_IN_IT]. GEGL_PATH replaces GEGL's own folders, so it has to name them too.
gegl_path_for() {
  echo "$(pkg-config --variable=pluginsdir gegl-0.4):$(realpath "$1")/${2:-plugin/gegl}"
}

# A folder for this system, since one checkout is also built inside the Debian 13 root.
system_build_folder() {
  # shellcheck disable=SC1091
  (. /etc/os-release && echo "build/$ID${VERSION_ID:-}")
}

# ---- Building

# For GLIBC_TUNABLES. On a virtual machine, page faults are much of the cost of a compiler, and most
# of the cost of a short program.
FEWER_PAGE_FAULTS=glibc.malloc.hugetlb=1:glibc.malloc.top_pad=67108864:glibc.malloc.mmap_threshold=33554432

# Configures the folder $1 with the meson options that follow, and compiles it, or just $TARGETS.
build_in() {
  local folder=$1 again=()
  shift
  [ ! -e "$folder/build.ninja" ] || again=(--reconfigure)
  mkdir -p "$folder"
  echo "Building in $folder"
  # shellcheck disable=SC2086
  if ! { meson setup "${again[@]}" "$folder" "$@" &&
    GLIBC_TUNABLES=$FEWER_PAGE_FAULTS ninja -C "$folder" -j "$(nproc)" ${TARGETS:-}; } >"$folder/build.log" 2>&1; then
    cat "$folder/build.log" >&2
    return 1
  fi
}

# build_sanitized FOLDER COMPILER_FLAGS [MESON_OPTION...]: the core under AddressSanitizer and UBSan.
# Clang's run the tests in a third of the time of GCC's.
build_sanitized() {
  local flags="-fno-sanitize-recover=all -fsanitize-ignorelist=$PWD/tests/sanitizer-ignores.txt $2"
  CXX=clang++ build_in "$1" -Dtests=true -D{gegl,gimp,vips}=disabled -Db_sanitize=address,undefined \
    -Db_lundef=false -Db_ndebug=false -Doptimization=1 -Dnative_vectors=true -Dcpp_args="$flags" "${@:3}"
}

# For ASAN_OPTIONS. Clang's own symbolizer comes only with all of LLVM.
NAMED_STACKS=external_symbolizer_path=/usr/bin/addr2line

# stage_for_installer BUILD FOLDER: lays out a build as tools/lib/linux/install wants it.
stage_for_installer() {
  local language catalogue
  install -D -t "$2" tools/lib/linux/{install,appimage-launcher} \
    "$1/plugin/command/rubbersheet" "$1/plugin/gegl/rubbersheet-warp.so"
  install -m 644 data/rubbersheet.1 "$2"
  [ ! -e "$1/plugin/gimp/rubbersheet-gimp" ] || install "$1/plugin/gimp/rubbersheet-gimp" "$2"
  while read -r language; do
    catalogue=$language/LC_MESSAGES/rubbersheet.mo
    install -D -m 644 "$1/po/$catalogue" "$2/locale/$catalogue"
  done <po/LINGUAS
}
