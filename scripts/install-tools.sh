#!/bin/sh
# Installs those of the named Debian packages that this machine lacks.
set -eu

present() {
  case $1 in
    opensta) command -v sta ;;
    qflow-tech-osu018) test -f /usr/share/qflow/tech/osu018/osu018_stdcells.lib ;;
    *) command -v "$1" ;;
  esac >/dev/null
}

missing=
for package in "$@"; do present "$package" || missing="$missing $package"; done
[ -n "$missing" ] || exit 0

if ! command -v apt-get >/dev/null; then
  echo "Install these with your package manager, then try again:$missing" >&2
  exit 2
fi
sudo=
[ "$(id -u)" -eq 0 ] || sudo=sudo
$sudo apt-get update -qq
# shellcheck disable=SC2086 # a list of words
$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing
