# shellcheck shell=bash
# For the checks that tools/check-packages runs in a throwaway root, which has GIMP and little else.

[ -e /.throwaway ] || { echo "This changes the system. Run tools/check-packages instead." >&2 && exit 2; }
home='/home/Zoë Müller (privé)'
# shellcheck disable=SC2034  # For the scripts that source this file.
libraries=/usr/lib/x86_64-linux-gnu
useradd --create-home --skel /dev/null --home-dir "$home" zoe 2>/dev/null
cd "$home" || exit

# With neither root nor a network. Settings of the environment may come first.
as_user() {
  unshare -n setpriv --reuid zoe --regid zoe --clear-groups \
    env -i HOME="$home" LANG=C.UTF-8 OPENBLAS_NUM_THREADS=1 PATH="$home/.local/bin:/usr/bin" "$@"
}

# says TEXT COMMAND...
says() {
  local said
  said=$("${@:2}" 2>&1) || true
  [[ $said == *"$1"* ]] || { printf 'Expected “%s” from %s, and got:\n%s\n' "$1" "${*:2}" "$said" >&2 && return 1; }
}

apt_install() {
  DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends -o Dpkg::Use-Pty=0 "$@"
}

if dpkg-query -W -f '${Package}\n' | grep -E -- '-dev$|^(g\+\+|gcc|libvips.*)$'; then
  echo "This root is not clean." >&2
  exit 1
fi
apt-get update -qq
