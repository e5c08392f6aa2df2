#!/usr/bin/env bash
# Makes the Linux archive of the working tree. tools/package runs it from the top of the checkout.
#
# It is built in a Debian 12 root, with that system's compiler, C library, GLib, GTK and GEGL, so that
# any later ones will do. The two things that Debian 12 lacks come from Debian 13.
set -euo pipefail
. tools/lib/common.sh

[ "${1:-}" = --in-root ] ||
  exec tools/lib/in-debian bookworm "$(cache_folder)/debian12" tools/lib/linux/package.sh --in-root
[ "$(uname -m)" = x86_64 ] || { echo "The archive is made on x86-64, and for it." >&2 && exit 1; }

# ---- The toolchain

ARCHIVE_CACHE=/var/cache/rubbersheet
BORROWED=$ARCHIVE_CACHE/borrowed

# apt-get for Debian 13, with lists of its own, so that the root's packages stay Debian 12's.
apt_13() {
  apt-get -qq -o Dir::Etc::SourceList="$ARCHIVE_CACHE/apt/sources.list" -o Dir::Etc::SourceParts=- \
    -o Dir::State::Lists="$ARCHIVE_CACHE/apt/lists" -o Dir::Cache="$ARCHIVE_CACHE/apt" "$@"
}

download_from_13() {
  mkdir -p "$ARCHIVE_CACHE/apt/lists/partial"
  sed -n 's/^deb \(.*\) bookworm main$/deb \1 trixie main\ndeb-src \1 trixie main/p' /etc/apt/sources.list \
    >"$ARCHIVE_CACHE/apt/sources.list"
  apt_13 update
  chown _apt .
  apt_13 download libgimp-3.0-dev libgimp-3.0-0
  apt_13 source --download-only highway
}

# Only to compile and link against: the user's GIMP brings its own.
unpack_libgimp() {
  local package libraries
  for package in libgimp-3.0-*.deb; do dpkg-deb -x "$package" gimp; done
  libraries=$(echo "$PWD"/gimp/usr/lib/*-linux-gnu)
  # The plug-in uses nothing of GEGL's that Debian 12's lacks, or it would not link.
  for package in gimp-3.0 gimpui-3.0; do
    sed "s|^prefix=.*|prefix=$PWD/gimp/usr|; /^Requires.private/d; s/gegl-0.4 >= [0-9.]*/gegl-0.4/" \
      "$libraries/pkgconfig/$package.pc" >"lib/pkgconfig/$package.pc"
  done
}

# Debian has Highway only as a shared library, which not every GIMP brings.
build_static_highway() {
  dpkg-source -x highway_*.dsc highway
  cmake -S highway -B highway/build -G Ninja -DCMAKE_BUILD_TYPE=Release -DBUILD_SHARED_LIBS=OFF \
    -DCMAKE_POSITION_INDEPENDENT_CODE=ON -DCMAKE_INSTALL_PREFIX="$PWD" -DCMAKE_INSTALL_LIBDIR=lib \
    -DHWY_ENABLE_{CONTRIB,EXAMPLES,TESTS}=OFF -DBUILD_TESTING=OFF
  ninja -C highway/build install
}

prepare_toolchain() {
  local package wanted=()
  for package in "${BUILD_PACKAGES[@]}"; do [ "$package" = libhwy-dev ] || wanted+=("$package"); done
  install_packages "${wanted[@]}" libgtk-3-dev libgexiv2-dev cmake dpkg-dev ccache patchelf
  export PKG_CONFIG_PATH=$BORROWED/lib/pkgconfig
  [ ! -e "$BORROWED/.complete" ] || return 0
  echo "Fetching libgimp and Highway from Debian 13"
  rm -rf "$BORROWED"
  mkdir -p "$PKG_CONFIG_PATH"
  (
    cd "$BORROWED" || exit
    download_from_13
    unpack_libgimp
    build_static_highway >/dev/null
    touch .complete
  )
}

# ---- The archive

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
  for package in libeigen3-dev libnanoflann-dev nlohmann-json3-dev libstdc++6; do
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
stage_for_installer "$build" "$folder"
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
