# shellcheck shell=bash
# Laying out the files that the zip and the installer hold.

windows_lines() { sed 's/$/\r/'; }

# Ours, and those of all that is linked into our files.
licences() {
  local package
  notice() { printf '\n======== %s ========\n\n' "$1" && cat "${@:2}"; }
  notice Rubbersheet LICENSE COPYING
  notice Highway "$CACHE"/work/highway/LICENSE*
  notice 'libintl, from GNU gettext' "$CACHE/work/intl/gettext-runtime/intl/COPYING.LIB"
  for package in libeigen3-dev libnanoflann-dev libcli11-dev nlohmann-json3-dev mingw-w64-common \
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
