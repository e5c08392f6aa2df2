# shellcheck shell=bash
# Building, for the scripts in tools/. They run from the top of the checkout.

# Configures the folder $1 with the meson options that follow, and compiles it, or just $TARGETS.
build_in() {
  local folder=$1 again=()
  shift
  [ ! -e "$folder/build.ninja" ] || again=(--reconfigure)
  mkdir -p "$folder"
  echo "Building in $folder"
  # shellcheck disable=SC2086
  if ! { meson setup "${again[@]}" "$folder" "$@" && ninja -C "$folder" -j "$(nproc)" ${TARGETS:-}; } \
    >"$folder/build.log" 2>&1; then
    cat "$folder/build.log" >&2
    return 1
  fi
}

# For ASAN_OPTIONS. Clang's own symbolizer comes only with all of LLVM.
# shellcheck disable=SC2034
NAMED_STACKS=external_symbolizer_path=/usr/bin/addr2line

# For Clang, beside meson's b_sanitize.
sanitizer_flags() {
  echo "-fno-sanitize-recover=all -fsanitize-ignorelist=$PWD/tests/sanitizer-ignores.txt"
}

# GEGL_PATH replaces GEGL's own folders, so it has to name them too.
gegl_path_for() {
  echo "$(pkg-config --variable=pluginsdir gegl-0.4):$(realpath "$1")/plugin/gegl"
}

# A folder for this system, since one checkout is also built inside the Debian 13 root.
system_build_folder() {
  # shellcheck disable=SC1091
  (. /etc/os-release && echo "build/$ID${VERSION_ID:-}")
}
