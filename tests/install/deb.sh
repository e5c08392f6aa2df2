#!/usr/bin/env bash
# Installs the .deb $1 where a user has a copy already, and tries it with and without that copy.
set -euo pipefail
deb=$(realpath "$1")
warps=$PWD/tests/install/warps.sh
. tests/install/clean_root.sh

dpkg-deb -x "$deb" /tmp/contents
as_user install -D -t .local/share/gegl-0.4/plug-ins /tmp/contents$libraries/gegl-0.4/rubbersheet-warp.so
as_user install -D -t .config/GIMP/3.0/plug-ins/rubbersheet-gimp \
  /tmp/contents$libraries/gimp/3.0/plug-ins/rubbersheet-gimp/rubbersheet-gimp
says "also installed in $home" apt_install "$deb"
as_user "$warps"
rm -r .local/share/gegl-0.4 .config/GIMP/3.0/plug-ins
as_user "$warps"
