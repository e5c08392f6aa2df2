# shellcheck shell=bash
# What the archive is built with, in a Debian 12 root: that system's compiler, C library, GLib, GTK and
# GEGL, so that any later ones will do, and the two things that it lacks, from Debian 13.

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
