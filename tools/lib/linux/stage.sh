# shellcheck shell=bash
# Lays out a build as the script `install` wants it. The archive and tools/install both use this.

# stage BUILD FOLDER
stage() {
  local language catalogue
  install -D -t "$2" tools/lib/linux/{install,appimage-launcher} \
    "$1/plugin/command/rubbersheet" "$1/plugin/gegl/rubbersheet-warp.so"
  install -m 644 data/rubbersheet.1 "$2"
  [ ! -e "$1/plugin/gimp/rubbersheet-gimp" ] || install "$1/plugin/gimp/rubbersheet-gimp" "$2"
  while read -r language; do
    catalogue=$language/LC_MESSAGES/rubbersheet.mo
    install -D -m 644 "$1/po/$catalogue" "$2/locale/$catalogue"
  done <po/LINGUAS
}
