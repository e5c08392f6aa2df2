#!/usr/bin/env bash
# Makes the .deb of the last commit, for Debian 13. tools/package runs it from the top of the checkout.
set -euo pipefail
. tools/lib/common.sh

if [ "${1:-}" != --in-root ]; then
  git archive HEAD | tools/in-debian13 tools/lib/deb/package.sh --in-root
  exit
fi

# The folder's name is in the compiler's flags, so ccache needs it to stay the same.
work=/var/cache/rubbersheet/deb
rm -rf "$work"
mkdir -p "$work/source"
tar -x -C "$work/source"
install_packages "${BUILD_PACKAGES[@]}" libgimp-3.0-dev debhelper build-essential ccache
echo "Building the .deb"
(cd "$work/source" && CCACHE_DIR=$work-ccache DEB_BUILD_OPTIONS=noautodbgsym DEB_CXXFLAGS_STRIP=-g \
  dpkg-buildpackage -b -uc -us) >"$work/log" 2>&1 || { cat "$work/log" >&2 && exit 1; }
rm -rf "$work/source" build/packages/rubbersheet_*.deb
cp "$work"/rubbersheet_*.deb build/packages/
ls build/packages/rubbersheet_*.deb
