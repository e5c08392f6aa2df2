# shellcheck shell=bash
# The recipes for all that our Windows files link against or are tested with. toolchain.sh's `step`
# runs each in its package's source.

# ---- The libraries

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

# ---- GEGL and GIMP, cut down to what our files link and what the checks run

build_gegl() {
  drop_folders meson.build seamless-clone examples tests perf po docs
  sed -i "s|^subdir('tools')|gen_loader = find_program('tools/gen-loader.py')|" meson.build
  drop_folders operations/meson.build common-gpl3+ common-cxx json seamless-clone
  # One copy of each operation is enough.
  sed -i "s/^host_cpu_family = .*/host_cpu_family = 'any'/; s/^pdb_support = .*/pdb_support = false/" meson.build
  # Operations written in JSON are all that GEGL has json-glib for.
  sed -i "/'json.c',/d" operations/core/meson.build
  meson_configure -Dintrospection=false -Ddocs=false
  precompile operations/common/opacity.c gio/gio.h babl/babl.h
  meson_install
}

build_mypaint() { stand_in libmypaint libmypaint-dev libmypaint-1.5-1; }
build_appstream() { stand_in appstream-glib libappstream-glib-dev libappstream-glib8; }
build_archive() {
  stand_in libarchive libarchive-dev libarchive13t64
  # Parts of GIMP expect these in the usual place.
  cp usr/include/*.h "$HOST/include/"
}

# The libraries. It is configured for gimp-console too, without plug-ins or scripting.
build_gimp() {
  drop_folders meson.build tools 'po[-a-z]*' desktop menus themes extensions modules plug-ins app-tools \
    gimp-data/images/ libgimp/tests docs devel-docs
  drop_folders app/meson.build tests
  drop_folders data/meson.build tags tips
  # Drawing the icons takes librsvg. One small picture serves for them all.
  printf '%s\n' '#!/bin/sh' "cp $PWD/gimp-data/cursors/cursor-none.png \"\$2\"" >gimp-data/any-icon
  chmod +x gimp-data/any-icon
  sed -i "s/^subdir('tools')/colorsvg2png = find_program('any-icon')/" gimp-data/meson.build
  # What only the dropped folders need.
  sed -i -E "s/^( *(gi|mypaint_brushes|rsvg|libtiff|bz2|liblzma|poppler|native_glib|native_rsvg)) *= .*\)$/\1 = no_dep/
    s/^  dependency\('poppler.*//
    s/mypaint_brushes.get_variable.*/'none'/
    s/^( *)error\('(PyGObject is required|When cross-compiling).*/\1message('not needed')/
    /native_gimp_exe.full_path/d
    s/^pdb_support = .*/pdb_support = false/" meson.build gimp-data/meson.build
  sed -i 's/install: true/install: false/' app/meson.build app/config/meson.build
  # GIMP refuses to start without every operation in its menus.
  sed -i 's/= sanity_check_gegl_ops ();/= NULL;/' app/sanity.c
  meson_configure -Dcheck-update=no -Drelocatable-bundle=yes -D{print,libunwind,libbacktrace}=false
  precompile app/core/gimpimage.c gio/gio.h pango/pangocairo.h gdk-pixbuf/gdk-pixbuf.h gegl.h
  meson_install
}

build_console() {
  ninja -C ../gimp/_build -j "$(nproc)" app/gimp-console-3.0.exe
  cp ../gimp/_build/app/gimp-console-3.0.exe "$HOST/bin/"
  # The compiler's own libraries, which the host's DLLs import.
  for name in libgcc_s_seh-1 libstdc++-6 libwinpthread-1; do
    cp "$("$TRIPLET-gcc" -print-file-name="$name.dll")" "$HOST/bin/"
  done
}
