# shellcheck shell=bash
# Cross-building Rubbersheet itself.
# shellcheck disable=SC2034  # The names are read by the scripts that source this file.

BUILD=$CACHE/rubbersheet
COMMAND_FILE=plugin/command/rubbersheet.exe
OPERATION_FILE=plugin/gegl/rubbersheet-warp.dll
PLUG_IN_FILE=plugin/gimp/rubbersheet-gimp.exe

# The libraries that are all headers are Debian's own. Links keep the rest of /usr/include out of sight.
build_headers() {
  local name
  mkdir -p "$STATIC/include" "$STATIC/share/pkgconfig"
  ln -sf /usr/include/{eigen3,CLI,nlohmann,nanoflann.hpp} "$HOST/include/libintl.h" "$STATIC/include/"
  for name in eigen3 CLI11 nlohmann_json; do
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
