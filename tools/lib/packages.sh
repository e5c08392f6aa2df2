# shellcheck shell=bash
# The Debian packages that each job needs, and the one function that installs them.
# shellcheck disable=SC2034  # The lists are read by the scripts that source this file.

OPERATION_PACKAGES=(g++ meson pkgconf gettext libeigen3-dev libhwy-dev libnanoflann-dev
  nlohmann-json3-dev libcli11-dev libgegl-dev gegl)
BUILD_PACKAGES=("${OPERATION_PACKAGES[@]}" libvips-dev liblcms2-dev libcfitsio-dev)
PICTURE_PACKAGES=(python3 python3-numpy python3-pil fonts-dejavu-core)
TEST_PACKAGES=(libgtest-dev python3-pytest python3-scipy locales imagemagick python3-gdal
  libvips-tools abigail-tools)
GIMP_PACKAGES=(gimp python3-gi libgimp-3.0-dev xvfb xauth xdotool openbox dbus-x11 adwaita-icon-theme
  librsvg2-common)
LINT_PACKAGES=(clang-format clang-tidy shellcheck flake8 mypy)
SANITIZER_PACKAGES=(clang libclang-rt-dev)
PEER_PACKAGES=(python3-opencv python3-astroalign libopenblas0-pthread gmic)

as_root() {
  if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi
}

# Installs those of the named packages that are missing, after saying which.
install_packages() {
  local package missing=()
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not a Debian system. Make sure you have the equivalents of: $*"
    return
  fi
  for package in "$@"; do
    if ! dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null | grep -x installed >/dev/null; then
      missing+=("$package")
    fi
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  echo "Installing with apt-get: ${missing[*]}"
  as_root apt-get update -qq
  as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -qq -y --no-install-recommends -o Dpkg::Use-Pty=0 "${missing[@]}" >/dev/null
}

# True where the system's own packages include GIMP 3.
system_has_gimp3() {
  pkg-config --exists gimp-3.0 2>/dev/null ||
    apt-cache show libgimp-3.0-dev 2>/dev/null | grep -q '^Package:'
}

# Where roots, downloads and the packages' builds are kept.
cache_folder() {
  echo "${XDG_CACHE_HOME:-$HOME/.cache}/rubbersheet"
}

# Where tools/in-debian13 keeps its root.
debian13_root() {
  echo "${RUBBERSHEET_ROOT:-$(cache_folder)/debian13}"
}
