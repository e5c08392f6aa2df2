# shellcheck shell=bash
# The recipes for the libraries that our files link, and for those beneath them.

build_highway() {
  cmake_build -DCMAKE_INSTALL_PREFIX="$STATIC" -DBUILD_SHARED_LIBS=OFF -DCMAKE_CXX_FLAGS='-O2 -DNDEBUG' \
    -DHWY_ENABLE_{CONTRIB,EXAMPLES,TESTS}=OFF
  cp -r --parents hwy/contrib/math "$STATIC/include/"
}

build_googletest() {
  cmake_build -DCMAKE_INSTALL_PREFIX="$STATIC" -DBUILD_SHARED_LIBS=OFF -DBUILD_GMOCK=OFF
}

# The command runs without GIMP, so it needs a copy of its own.
build_intl() {
  cd gettext-runtime/intl || return
  touch ../config.h # Its makefile wants this, which only the rest of gettext reads.
  autotools_build --enable-shared --enable-static --enable-threads=windows CFLAGS='-O1 -w'
  mkdir -p "$STATIC/lib"
  mv "$HOST/lib/libintl.a" "$STATIC/lib/"
}

build_zlib() {
  "$TRIPLET-gcc" -O1 -w -shared ./*.c -o "$HOST/bin/zlib1.dll" -Wl,--out-implib,"$HOST/lib/libz.dll.a"
  cp zlib.h zconf.h "$HOST/include/"
  describe zlib "$(sed -n 's/^#define ZLIB_VERSION "\(.*\)"/\1/p' zlib.h)" "-I$HOST/include" "-L$HOST/lib -lz"
}

build_ffi() {
  [ -e configure ] || autoreconf -i
  autotools_build --disable-static --disable-docs --disable-multi-os-directory --disable-symvers --disable-builddir
}

build_pcre2() { cmake_build -DPCRE2_BUILD_{TESTS,PCRE2GREP}=OFF -DBUILD_STATIC_LIBS=OFF; }

build_glib() {
  meson_build -Dtests=false -Dglib_debug=disabled
  # The tools that GLib's pkg-config files name must run here.
  sed -i -E 's#^(glib_compile_\w+)=.*/([a-z-]+)(\.exe)?$#\1=/usr/bin/\2#' "$HOST/lib/pkgconfig/gio-2.0.pc"
}

build_png() { cmake_build -DPNG_{STATIC,TESTS,TOOLS,HARDWARE_OPTIMIZATIONS}=OFF; }

build_jpeg() { cmake_build -DENABLE_STATIC=OFF -DWITH_{SIMD,TURBOJPEG}=OFF -DCMAKE_INSTALL_LIBDIR="$HOST/lib"; }

build_json() { stand_in json-glib-1.0 libjson-glib-dev libjson-glib-1.0-0; }

build_babl() {
  CHEAP+=' -DWIN32_LEAN_AND_MEAN'
  meson_build -Dwith-docs=false -Denable-{gir,vapi,mmx,sse,sse2,sse4_1,avx2,f16c}=false -Dwith-lcms=false
}

build_pixman() { meson_build; }

build_expat() {
  [ ! -d expat ] || cd expat || return
  cmake_build -DEXPAT_BUILD_{TOOLS,EXAMPLES,TESTS,DOCS}=OFF
}

build_freetype() { meson_build -Dzlib=none; }

build_fontconfig() { meson_build; }

build_cairo() { meson_build -D{fontconfig,freetype,png,glib,zlib,dwrite}=enabled; }

# As one translation unit, it compiles several times faster.
build_harfbuzz() {
  "$TRIPLET-g++" -O0 -w -shared -fno-exceptions -fno-rtti -Wa,-mbig-obj src/harfbuzz.cc \
    -DHAVE_{FREETYPE,GDI,GLIB} '-DHB_EXTERN=__declspec(dllexport) extern' \
    -I"$HOST"/{include/freetype2,include/glib-2.0,lib/glib-2.0/include} \
    -L"$HOST/lib" -lfreetype -lglib-2.0 -lgdi32 \
    -o "$HOST/bin/libharfbuzz-0.dll" -Wl,--out-implib,"$HOST/lib/libharfbuzz.dll.a"
  install -D -t "$HOST/include/harfbuzz" src/hb*.h
  describe harfbuzz "$(sed -n 's/^#define HB_VERSION_STRING "\(.*\)"/\1/p' src/hb-version.h)" \
    "-I$HOST/include/harfbuzz" "-L$HOST/lib -lharfbuzz"
}

build_fribidi() { meson_build -D{docs,bin,tests}=false; }

build_pango() { meson_build -D{cairo,freetype,fontconfig}=enabled -Dbuild-{testsuite,examples}=false; }

build_pixbuf() {
  meson_build -Dpng=enabled -D{jpeg,gif}=disabled -Dbuiltin_loaders=png -D{tests,installed_tests,man,gio_sniffing}=false
  sed -i -E 's#^(gdk_pixbuf_(csource|pixdata))=.*/([a-z-]+)(\.exe)?$#\1=/usr/bin/\3#' \
    "$HOST/lib/pkgconfig/gdk-pixbuf-2.0.pc"
}

build_atk() {
  # Only the rest of at-spi2-core uses it.
  sed -i '/^libxml_dep = /d' meson.build
  meson_build -Datk_only=true
}

build_epoxy() { meson_build -Dtests=false -Degl=no; }

build_gtk() {
  drop_folders meson.build libgail-util 'po[-a-z]*'
  # GTK insists on a print backend, and none links on Windows.
  sed -i -E 's/install *: *true/install: false/' modules/printbackends/meson.build
  meson_configure -D{introspection,demos,examples,tests}=false -Dbuiltin_immodules=backend -Dprint_backends=file
  precompile gtk/gtkbutton.c gio/gio.h pango/pangocairo.h gdk-pixbuf/gdk-pixbuf.h atk/atk.h
  meson_install
}

build_lcms() { meson_build; }

build_exiv2() {
  CHEAP+=' -DWIN32_LEAN_AND_MEAN'
  cmake_build -DEXIV2_BUILD_{SAMPLES,EXIV2_COMMAND}=OFF -DEXIV2_ENABLE_{XMP,PNG}=OFF \
    -DEXIV2_ENABLE_{NLS,VIDEO,WEBREADY,CURL,BMFF,BROTLI,INIH,LENSDATA}=OFF
}

build_gexiv2() {
  drop_folders meson.build test
  meson_build -D{introspection,vapi,tools,python3}=false
  # It exports pieces of the C++ library too, which our files must not take for their own.
  { echo EXPORTS && "$TRIPLET-nm" -j "$HOST/lib/libgexiv2.dll.a" | grep '^gexiv2_' | sort -u; } >_exports.def
  "$TRIPLET-dlltool" -d _exports.def -D libgexiv2-2.dll -l "$HOST/lib/libgexiv2.dll.a"
}
