#!/usr/bin/env bash
# Makes the Linux archive of the working tree. tools/package runs it from the top of the checkout.
set -euo pipefail
. tools/lib/packages.sh
. tools/lib/build.sh
. tools/lib/linux/stage.sh
. tools/lib/linux/toolchain.sh

[ "${1:-}" = --in-root ] ||
  exec tools/lib/in-debian bookworm "$(cache_folder)/debian12" tools/lib/linux/package.sh --in-root
[ "$(uname -m)" = x86_64 ] || { echo "The archive is made on x86-64, and for it." >&2 && exit 1; }

# Each library that a file names must be the C library's, or match the pattern $2.
check_needs() {
  local others
  others=$(objdump -p "$1" | awk '$1 == "NEEDED" { print $2 }' | grep -vE "^(ld-linux-x86-64|lib(c|m|$2))\.so") || true
  [ -z "$others" ] || { echo "${1##*/} must not need: $others" >&2 && return 1; }
}

add_licences() {
  local package
  install -D -m 644 -t "$1" LICENSE COPYING
  install -m 644 "$BORROWED/highway/debian/copyright" "$1/highway.txt"
  for package in libeigen3-dev libnanoflann-dev libcli11-dev nlohmann-json3-dev libstdc++6; do
    install -m 644 "/usr/share/doc/$package/copyright" "$1/${package%-dev}.txt"
  done
  install -m 644 -t "$1" /usr/share/common-licenses/{Apache-2.0,MPL-2.0}
}

prepare_toolchain
build=$ARCHIVE_CACHE/build
# Debian 13's libgimp names symbols of libraries that are newer than this root's.
links="-static-libstdc++ -static-libgcc -s -Wl,--exclude-libs,ALL,--gc-sections,--allow-shlib-undefined"
links+=" -Wl,--version-script=$PWD/tools/lib/linux/exports.map"
TARGETS='all plugin/command/rubbersheet-loader plugin/command/rubbersheet-pictures.so' \
  build_in "$build" -D{gegl,gimp,vips}=enabled -Dwerror=true "-Dcpp_link_args=$links"

name=rubbersheet-$("$build/plugin/command/rubbersheet-loader" --version | cut -d' ' -f2)-linux-x86_64
folder=$ARCHIVE_CACHE/archive/$name
rm -rf "${folder%/*}"
stage "$build" "$folder"
install "$build/plugin/command/rubbersheet-loader" "$folder/rubbersheet"
install "$build/plugin/command/rubbersheet-pictures.so" "$folder"
install -m 644 tools/lib/linux/README.txt "$folder"
cp -r docs examples "$folder"
add_licences "$folder/licences"
# The build's search path for Debian 13's libgimp means nothing on a user's machine.
patchelf --remove-rpath "$folder"/rubbersheet{,-gimp,-*.so}

glib='g(lib|object|module|io)-2\.0'
gegl="$glib|gegl-0\.4|babl-0\.1"
check_needs "$folder/rubbersheet" c
check_needs "$folder/rubbersheet-pictures.so" "$glib|vips|lcms2"
check_needs "$folder/rubbersheet-warp.so" "$gegl"
check_needs "$folder/rubbersheet-gimp" "$gegl|gimp[a-z]*-3\.0|g[dt]k-3|gdk_pixbuf-2\.0|atk-1\.0|cairo|pango(cairo)?-1\.0"

rm -f build/packages/rubbersheet-*-linux-x86_64.tar.gz
tar -czf "build/packages/$name.tar.gz" -C "${folder%/*}" --sort=name --owner=0 --group=0 --mode=go=rX "$name"
echo "build/packages/$name.tar.gz"
