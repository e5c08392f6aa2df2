# shellcheck shell=bash
# The recipes for GEGL and GIMP, cut down to what our files link and what the checks run.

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
