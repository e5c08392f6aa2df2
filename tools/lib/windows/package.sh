#!/usr/bin/env bash
# Makes the zip and the installer for Windows. tools/package runs it from the top of the checkout.
set -euo pipefail
. tools/lib/common.sh

if [ "${1:-}" != --in-root ]; then
  exec tools/lib/in-debian trixie "$(cache_folder)/windows" tools/lib/windows/package.sh --in-root
fi

. tools/lib/windows/toolchain.sh
. tools/lib/windows/recipes.sh

windows_lines() { sed 's/$/\r/'; }

# Ours, and those of all that is linked into our files.
licences() {
  local package
  notice() { printf '\n======== %s ========\n\n' "$1" && cat "${@:2}"; }
  notice Rubbersheet LICENSE COPYING
  notice Highway "$CACHE"/work/highway/LICENSE*
  notice 'libintl, from GNU gettext' "$CACHE/work/intl/gettext-runtime/intl/COPYING.LIB"
  for package in libeigen3-dev libnanoflann-dev nlohmann-json3-dev mingw-w64-common \
    gcc-mingw-w64-base; do
    notice "$package, from Debian" "/usr/share/doc/$package/copyright"
  done
  notice 'The Mozilla Public License, for Eigen' /usr/share/common-licenses/MPL-2.0
}

# Fills the folder $1 for the version $2.
stage() {
  local folder=$1 language part
  install -D -t "$folder/rubbersheet" "$BUILD/$COMMAND_FILE"
  install -D -t "$folder/gegl-0.4/plug-ins" "$BUILD/$OPERATION_FILE"
  install -D -t "$folder/rubbersheet-gimp" "$BUILD/$PLUG_IN_FILE"
  # The operation shares the command's translations.
  for part in rubbersheet rubbersheet-gimp; do
    while read -r language; do
      mkdir -p "$folder/$part/locale/$language/LC_MESSAGES"
      msgfmt -o "$folder/$part/locale/$language/LC_MESSAGES/rubbersheet.mo" "po/$language.po"
    done <po/LINGUAS
  done
  licences | windows_lines >"$folder/rubbersheet/licenses.txt"
  sed "s/@VERSION@/$2/g" packaging/windows/README.txt | windows_lines >"$folder/README.txt"
}

install_packages g++-mingw-w64-ucrt64 gcc libc6-dev meson cmake make autoconf automake libtool \
  libltdl-dev pkgconf dpkg-dev gettext gperf xsltproc libxml2-utils libglib2.0-dev-bin \
  libgio-2.0-dev-bin libglib2.0-bin libgdk-pixbuf2.0-bin python3 python3-packaging libeigen3-dev \
  libnanoflann-dev nlohmann-json3-dev nsis zip
enable_sources
mkdir -p "$HOST"/{bin,include,lib}

# Each step, and Debian's source package for it. The three from Debian 12 are beneath libgimp, and
# our files import nothing from them.
for recipe in intl:gettext highway:highway googletest:googletest headers: \
  zlib:zlib ffi:libffi pcre2:pcre2 glib:glib2.0 png:libpng1.6 jpeg:libjpeg-turbo pixman:pixman \
  expat:expat/bookworm freetype:freetype fontconfig:fontconfig cairo:cairo harfbuzz:harfbuzz \
  fribidi:fribidi pango:pango1.0 pixbuf:gdk-pixbuf atk:at-spi2-core epoxy:libepoxy gtk:gtk+3.0 \
  json: babl:babl gegl:gegl lcms:lcms2 exiv2:exiv2/bookworm gexiv2:gexiv2/bookworm \
  mypaint: appstream: archive: gimp:gimp; do
  step "${recipe%:*}" "${recipe#*:}"
done

cross_build "$COMMAND_FILE" "$OPERATION_FILE" "$PLUG_IN_FILE"
version=$(meson introspect --projectinfo "$BUILD" | python3 -c 'import json, sys; print(json.load(sys.stdin)["version"])')
name=rubbersheet-$version-windows-x86_64
rm -rf "$CACHE/stage" build/packages/rubbersheet-*-windows-*
stage "$CACHE/stage/$name" "$version"
python3 tools/lib/windows/audit.py "$TRIPLET-objdump" "$CACHE/work/gimp" "$HOST" "$CACHE/stage/$name"

mkdir -p build/packages
out=$PWD/build/packages/$name
(cd "$CACHE/stage" && zip -qr9X "$out.zip" "$name")
makensis -V2 -WX -INPUTCHARSET UTF8 -DVERSION="$version" -DFILES="$CACHE/stage/$name" \
  -DOUTPUT="$out-setup.exe" packaging/windows/installer.nsi
ls build/packages/"$name"*
