# shellcheck shell=bash
# Building, for the scripts in tools/. They run from the top of the checkout.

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
# shellcheck disable=SC2034
NAMED_STACKS=external_symbolizer_path=/usr/bin/addr2line

# gegl_path_for BUILD [FOLDER_IN_IT]. GEGL_PATH replaces GEGL's own folders, so it has to name them too.
gegl_path_for() {
  echo "$(pkg-config --variable=pluginsdir gegl-0.4):$(realpath "$1")/${2:-plugin/gegl}"
}

# A folder for this system, since one checkout is also built inside the Debian 13 root.
system_build_folder() {
  # shellcheck disable=SC1091
  (. /etc/os-release && echo "build/$ID${VERSION_ID:-}")
}
