#!/bin/sh
# Fetches Debian's static BusyBox for little-endian MIPS as FOLDER/busybox, unless it is there. It installs nothing.
set -eu
mkdir -p "${1:?usage: busybox.sh FOLDER}"
cd "$1"
[ -f busybox ] && exit

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
mkdir -p "$scratch/lists/partial" "$scratch/cache/archives/partial"
apt_for_mips() {
    apt-get -qq -o Dir::State::Lists="$scratch/lists" -o Dir::Cache="$scratch/cache" -o Dir::State::status=/dev/null \
        -o APT::Architecture=mipsel -o APT::Architectures=mipsel -o APT::Sandbox::User="$(id -un)" "$@"
}
apt_for_mips update
(cd "$scratch" && apt_for_mips download busybox-static && dpkg-deb -x busybox-static_*.deb package)
find "$scratch/package" -type f -path '*bin/busybox' -exec cp {} busybox \;
